//! Turns the IR into H8/300 instructions.
