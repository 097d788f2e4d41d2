//! What a running program shows on the canvas.

use std::collections::{BTreeSet, HashMap};

use compiler::BlockRef;

/// The views fill these in, and the canvas draws those of its sheet.
#[derive(Default)]
pub struct Marks {
    /// The block that each task is in.
    pub lit: Vec<BlockRef>,
    pub breakpoints: BTreeSet<BlockRef>,
    /// Each block's share of the time, from 0 to 1.
    pub heat: HashMap<BlockRef, f32>,
    /// A text to show at an output, by block and port.
    pub values: HashMap<(BlockRef, String), String>,
}
