//! GCC for the H8/300, with brickOS's float library and newlib.
