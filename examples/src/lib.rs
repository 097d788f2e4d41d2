//! The example programs of rcxlab.
