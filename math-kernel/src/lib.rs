//! Float and long-integer routines in H8/300 assembly, with bit-exact models.
