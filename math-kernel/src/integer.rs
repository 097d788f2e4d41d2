//! 32-bit integer multiplication and division.
