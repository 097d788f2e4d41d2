//! Blocks shrink on a bad line and grow on a good one.

/// The most data in a block, for the ROM and for the loader.
pub(super) const LARGEST: usize = 200;
const SMALLEST: usize = 8;

/// It settles where about two blocks in three arrive, which wastes the least time.
pub(super) struct BlockSize(usize);

impl BlockSize {
    pub(super) fn new() -> Self {
        Self(LARGEST)
    }

    pub(super) fn get(&self) -> usize {
        self.0
    }

    pub(super) fn record(&mut self, arrived: bool) {
        let tenths = if arrived { 12 } else { 7 };
        self.0 = (self.0 * tenths / 10).clamp(SMALLEST, LARGEST);
    }
}
