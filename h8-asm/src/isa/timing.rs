//! How long an instruction takes, from the cycle table of Hitachi's programming manual.

use super::{BitPlace, Instruction, Memory, Target};

/// A kind of memory, which sets the time of an access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    /// ROM and on-chip RAM: 2 states for a byte or a word.
    OnChip,
    /// The RCX's external RAM and the on-chip registers: 3 states a byte.
    External,
}

impl Bus {
    fn states(self, bytes: u32, words: u32) -> u32 {
        match self {
            Self::OnChip => 2 * (bytes + words),
            Self::External => 3 * (bytes + 2 * words),
        }
    }
}

impl<V> Instruction<V> {
    /// The states that it takes when it is fetched from `code`, with its operand and the stack in
    /// `data`. A branch takes the same time whether taken or not. `eepmov` counts as moving nothing.
    pub fn states(&self, code: Bus, data: Bus) -> u32 {
        use Instruction::*;
        let own_words = self.size() as u32 / 2;
        let step = |at: &Memory<V>| 2 * u32::from(matches!(at, Memory::Stepping(_)));
        let (fetches, bytes, words, internal) = match self {
            LoadByte(at, _) | StoreByte(_, at) => (own_words, 1, 0, step(at)),
            LoadWord(at, _) | StoreWord(_, at) => (own_words, 0, 1, step(at)),
            LoadShort(..) | StoreShort(..) | Movfpe(..) | Movtpe(..) => (own_words, 1, 0, 0),
            Bit(_, _, BitPlace::Register(_)) | IndexedBit(_, _, BitPlace::Register(_)) => {
                (1, 0, 0, 0)
            }
            Bit(op, ..) => (2, 1 + u32::from(op.writes()), 0, 0),
            IndexedBit(op, ..) => (2, 1 + u32::from(op.writes()), 0, 0),
            Mulxu(..) | Divxu(..) => (1, 0, 0, 12),
            Branch(..) | Jmp(Target::Register(_)) => (2, 0, 0, 0),
            Jmp(Target::Absolute(_)) => (2, 0, 0, 2),
            Bsr(_) | Jsr(Target::Register(_)) => (2, 0, 1, 0),
            Jsr(Target::Absolute(_)) | Rts => (2, 0, 1, 2),
            // The vector is in the ROM, which adds 2 states.
            Jmp(Target::Vector(_)) => (2, 0, 0, 4),
            Jsr(Target::Vector(_)) => (2, 0, 1, 2),
            Rte => (2, 0, 2, 2),
            Eepmov => (2, 2, 0, 1),
            _ => (own_words, 0, 0, 0),
        };
        code.states(0, fetches) + data.states(bytes, words) + internal
    }
}
