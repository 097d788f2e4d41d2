//! A typed IR, its optimiser and code generation for the H8/300.
