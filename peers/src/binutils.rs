//! GNU `as`, `ld` and `objdump` for the H8/300.
