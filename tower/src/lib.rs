//! The LEGO RCX's infrared protocol over serial, USB and TCP towers.
