//! What the registers hold at one point. A live value that none holds is in its backing.

use h8_asm::isa::{ByteReg, RegisterSet};

use crate::codegen::instruction::Place;
use crate::codegen::lir::{Source, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Held {
    pub value: Value,
    pub place: Place,
    /// Its backing does not have it yet.
    pub dirty: bool,
}

/// No value is held twice.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    /// A word stands at its high half.
    held: [Option<Held>; 16],
    occupied: RegisterSet,
}

fn index(place: Place) -> usize {
    let first = match place {
        Place::Byte(byte) => byte,
        Place::Word(word) => word.high(),
    };
    usize::from(first.number())
}

impl State {
    /// A snapshot: the state may change meanwhile.
    pub fn iter(&self) -> impl Iterator<Item = Held> + use<> {
        self.held.into_iter().flatten()
    }

    pub fn occupied(&self) -> RegisterSet {
        self.occupied
    }

    pub fn find(&self, value: Value) -> Option<Held> {
        let mut held = self.held.iter().flatten();
        held.find(|held| held.value == value).copied()
    }

    pub fn place_of(&self, source: Source) -> Option<Place> {
        Some(self.find(source.value)?.place.part(source.part))
    }

    /// What lies in any part of `place`.
    pub fn occupants(&self, place: Place) -> impl Iterator<Item = Held> + use<> {
        let word = place.word();
        let at = |byte: ByteReg| self.held[usize::from(byte.number())];
        let held = [at(word.high()), at(word.low())].into_iter().flatten();
        held.filter(move |held| held.place.set().overlaps(place))
    }

    pub fn put(&mut self, held: Held) {
        debug_assert!(!self.occupied.overlaps(held.place) && self.find(held.value).is_none());
        self.held[index(held.place)] = Some(held);
        self.occupied |= held.place;
    }

    pub fn remove(&mut self, held: Held) {
        self.held[index(held.place)] = None;
        self.occupied = self.occupied - held.place;
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Held) -> bool) {
        for held in self.iter().filter(|&held| !keep(held)) {
            self.remove(held);
        }
    }
}
