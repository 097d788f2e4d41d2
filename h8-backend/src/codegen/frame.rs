//! Lays spill slots out on the stack, and opens and closes the frame.

use std::collections::BTreeMap;

use h8_asm::isa::{Memory, Reg, StepOp, WordOp};

use super::instruction::{Constant, Op, Slot, access, is_store};
use super::machine::{Code, Exit, Instr};

/// How many words of the frame are searched for room before it grows.
const WORDS_SEARCHED: usize = 64;

#[derive(Debug)]
pub(super) struct Frame {
    /// The first and last position at which each slot is in use. Slots past these always are.
    spans: Vec<(u32, u32)>,
    pub bytes: u32,
}

impl Frame {
    pub fn new(spans: Vec<(u32, u32)>) -> Self {
        Self { spans, bytes: 0 }
    }

    /// Gives each slot a word. Slots that are never in use together share one, and the busiest come
    /// first, since the word at the stack pointer needs no displacement.
    fn arrange(&mut self, weights: BTreeMap<Slot, f32>) -> BTreeMap<Slot, u16> {
        let mut slots: Vec<_> = weights.into_iter().collect();
        slots.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut words: Vec<BTreeMap<u32, u32>> = Vec::new();
        let mut offsets = BTreeMap::new();
        for (slot, _) in slots {
            let (first, last) = self
                .spans
                .get(slot.0 as usize)
                .copied()
                .unwrap_or((0, u32::MAX));
            let has_room = |word: &BTreeMap<u32, u32>| {
                word.range(..=last)
                    .next_back()
                    .is_none_or(|span| *span.1 < first)
            };
            let word = words
                .iter()
                .take(WORDS_SEARCHED)
                .position(has_room)
                .unwrap_or_else(|| {
                    words.push(BTreeMap::new());
                    words.len() - 1
                });
            words[word].insert(first, last);
            offsets.insert(slot, (2 * word) as u16);
        }
        self.bytes = 2 * words.len() as u32;
        offsets
    }

    /// Moves the stack pointer. r6 carries no argument and no result.
    fn adjust(&self, step: StepOp, op: WordOp) -> Vec<Op> {
        match self.bytes {
            0..=6 => vec![Op::Step(step, Reg::R7); self.bytes as usize / 2],
            bytes => vec![
                Op::MovImmediate(Constant::Number(bytes as u16), Reg::R6),
                Op::Word(op, Reg::R6, Reg::R7),
            ],
        }
    }
}

pub(super) fn build_frame(code: &mut Code) {
    let mut weights = BTreeMap::new();
    for block in &code.blocks {
        for instr in &block.code {
            if let Some(&Constant::Frame(slot, _)) = instr.op.value() {
                *weights.entry(slot).or_default() += block.frequency + 4.0;
            }
        }
    }
    let offsets = code.frame.arrange(weights);
    for block in &mut code.blocks {
        for instr in &mut block.code {
            if let Some((place, Memory::Displaced(Constant::Frame(slot, within), base))) =
                access(instr.op)
            {
                let at = match offsets[&slot] + within {
                    0 => Memory::Indirect(base),
                    offset => Memory::Displaced(Constant::Number(offset), base),
                };
                instr.op = if is_store(instr.op) {
                    place.store(at)
                } else {
                    place.load(at)
                };
            }
        }
        if let Exit::Return(_) = block.exit {
            let closing = code.frame.adjust(StepOp::Adds2, WordOp::Add).into_iter();
            block
                .code
                .extend(closing.map(|op| Instr::new(op, block.exit_origin)));
        }
    }
    let entry = &mut code.blocks[0];
    let origin = entry
        .code
        .first()
        .map_or(entry.exit_origin, |instr| instr.origin);
    let opening = code.frame.adjust(StepOp::Subs2, WordOp::Sub).into_iter();
    entry
        .code
        .splice(0..0, opening.map(|op| Instr::new(op, origin)));
}
