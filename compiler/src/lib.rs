//! Compiles a graph of blocks to firmware for the LEGO RCX.
