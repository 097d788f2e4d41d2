//! Files as people save them.

mod disk;
mod json;
mod text;
