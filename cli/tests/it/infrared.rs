//! The commands that talk to a brick over infrared.
