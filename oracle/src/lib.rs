//! A plain interpreter of graphs and a generator of programs, to check the compiler.
