//! Where the CPU's time went.

use std::ops::Range;

use h8_asm::Address;

use crate::States;

/// What one instruction cost in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// How often it ran.
    pub runs: u64,
    /// The states that those runs took.
    pub states: States,
}

/// Runs and states by instruction address. Sleep and the CPU's interrupt entry belong to no address.
#[derive(Clone)]
pub struct Profile {
    by_word: Box<[Cost]>,
}

impl Profile {
    pub(crate) fn new() -> Self {
        Self {
            by_word: vec![Cost::default(); 0x8000].into(),
        }
    }

    pub(crate) fn record(&mut self, address: u16, states: u64) {
        let cost = &mut self.by_word[usize::from(address / 2)];
        cost.runs += 1;
        cost.states.0 += states;
    }

    /// The cost of the instruction at `address`.
    pub fn at(&self, address: Address) -> Cost {
        self.by_word[usize::from(address.0 / 2)]
    }

    /// The states of all instructions that start in `range`.
    pub fn states_in(&self, range: Range<Address>) -> States {
        let addresses = (range.start.0..range.end.0).filter(|address| address % 2 == 0);
        States(addresses.map(|a| self.at(Address(a)).states.0).sum())
    }

    /// Every instruction that ran, by rising address.
    pub fn iter(&self) -> impl Iterator<Item = (Address, Cost)> + '_ {
        let addresses = (0..=u16::MAX).step_by(2).map(Address);
        let costs = addresses.zip(self.by_word.iter().copied());
        costs.filter(|(_, cost)| cost.runs > 0)
    }
}
