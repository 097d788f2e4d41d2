//! The `rcxlab` command.

fn main() {}
