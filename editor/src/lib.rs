//! The desktop editor of rcxlab.
