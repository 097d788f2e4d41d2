//! One pass along a function that gives each operand a register and writes the instructions down.

use h8_asm::Origin;
use h8_asm::isa::{Condition, RegisterSet};

use super::Facts;
use super::homes::Homes;
use super::lines::{Line, Spills};
use super::liveness::Position;
use super::moves::{self, Location, Move};
use super::search::Lessons;
use super::state::{Held, State};
use crate::codegen::instruction::{Op, Place, Slot};
use crate::codegen::lir::{Backing, Exit, Source, Value};
use crate::codegen::machine::Instr;

pub(super) struct Outcome {
    pub lines: Vec<Line>,
    pub spills: Spills,
    pub labels: usize,
    pub cost: f64,
    /// How many instructions only move values about.
    pub overhead: usize,
    /// Each value that a register holds at the header of a loop.
    pub held_around: Vec<(usize, Value)>,
    pub lessons: Lessons,
}

pub(super) struct Walk<'a> {
    pub facts: &'a Facts<'a>,
    pub homes: &'a Homes,
    /// The homes, changed wherever a parameter has had to go elsewhere.
    pub favourites: Vec<Option<Place>>,
    pub lessons: &'a Lessons,
    pub learnt: Lessons,
    /// The state at the start and at the end of each block so far.
    pub entries: Vec<State>,
    pub exits: Vec<State>,
    pub state: State,
    pub block: usize,
    /// Where the current instruction reads.
    pub position: Position,
    pub origin: Option<Origin>,
    pub frequency: f32,
    is_detour: bool,
    pub lines: Vec<Line>,
    pub spills: Spills,
    /// Blocks have their own numbers as labels, and two edges each follow. These are all so far.
    pub labels: usize,
}

impl<'a> Walk<'a> {
    pub fn run(facts: &'a Facts<'a>, homes: &'a Homes, lessons: &'a Lessons) -> Outcome {
        let blocks = facts.function.blocks.len();
        let mut walk = Walk {
            facts,
            homes,
            favourites: homes.of_web.clone(),
            lessons,
            learnt: lessons.clone(),
            entries: Vec::with_capacity(blocks),
            exits: Vec::with_capacity(blocks),
            state: State::default(),
            block: 0,
            position: 0,
            origin: None,
            frequency: 0.0,
            is_detour: false,
            lines: Vec::new(),
            spills: Spills::new(facts.function.sizes.len(), facts.byte_cost),
            labels: 3 * blocks,
        };
        for block in 0..blocks {
            walk.pass_block(block);
        }
        for (from, block) in facts.function.blocks.iter().enumerate() {
            for side in 0..block.exit.edges().len() {
                walk.pass_edge(from, side);
            }
        }
        let headers = facts.function.loops.iter().map(|this| this.blocks.start);
        let held = |header: usize| {
            walk.entries[header]
                .iter()
                .map(move |held| (header, held.value))
        };
        Outcome {
            held_around: headers.flat_map(held).collect(),
            overhead: walk.lines.iter().filter(|line| line.is_overhead()).count(),
            cost: walk.spills.cost_with(&walk.lines),
            lines: walk.lines,
            spills: walk.spills,
            labels: walk.labels,
            lessons: walk.learnt,
        }
    }

    fn pass_block(&mut self, index: usize) {
        let block = &self.facts.function.blocks[index];
        self.block = index;
        self.position = self.facts.liveness.block_starts[index];
        self.origin = (block.insts.first()).map_or(block.exit_origin, |inst| inst.origin);
        self.start(index, block.frequency, block.innermost_loop, false);
        self.enter();
        self.entries.push(self.state);
        for inst in &block.insts {
            self.position += 2;
            self.origin = inst.origin;
            self.pass_inst(inst);
        }
        self.position += 2;
        self.origin = block.exit_origin;
        match &block.exit {
            Exit::Jump(_) => self.branch(Condition::Always, self.edge_label(index, 0)),
            Exit::Branch(test, condition, _) => {
                self.pass_template(test);
                self.branch(*condition, self.edge_label(index, 0));
                self.branch(Condition::Always, self.edge_label(index, 1));
            }
            Exit::Return(results) => {
                let places = results.iter().map(|result| result.1).collect();
                let moves = results.iter().map(|&(source, to)| self.fetch(source, to));
                self.shuffle(moves.collect(), places);
                self.lines.push(Line::Return(places, self.origin));
            }
            Exit::Stop => {}
        }
        self.exits.push(self.state);
    }

    pub fn edge_label(&self, from: usize, side: usize) -> usize {
        self.facts.function.blocks.len() + 2 * from + side
    }

    pub fn start(
        &mut self,
        label: usize,
        frequency: f32,
        innermost_loop: Option<usize>,
        is_detour: bool,
    ) {
        (self.frequency, self.is_detour) = (frequency, is_detour);
        self.lines.push(Line::Start {
            label,
            frequency,
            innermost_loop,
            is_detour,
        });
    }

    pub fn emit(&mut self, op: Op) {
        self.lines.push(Line::Instr(Instr::new(op, self.origin)));
    }

    pub fn branch(&mut self, condition: Condition, label: usize) {
        self.lines.push(Line::Branch(condition, label, self.origin));
    }

    pub fn slot(&self, value: Value) -> Slot {
        Slot(self.facts.webs.leader(value) as u32)
    }

    pub fn backing(&self, Source { value, part }: Source) -> Location {
        match self.facts.function.backings[value.index()] {
            Backing::Frame => Location::Frame(self.slot(value), part.offset()),
            Backing::Constant(constant) => Location::Constant(constant.part(part)),
            Backing::Variable(address) => Location::Variable(address.plus(part.offset())),
        }
    }

    pub fn location(&self, source: Source) -> Location {
        match (self.state.place_of(source), self.backing(source)) {
            (Some(place), _) => Location::Register(place),
            (None, backing) => backing,
        }
    }

    pub fn fetch(&self, source: Source, to: Place) -> Move {
        Move::to_register(self.location(source), to)
    }

    /// Makes all of `moves` at once. `keep` is what matters afterwards.
    pub fn shuffle(&mut self, moves: Vec<Move>, keep: RegisterSet) {
        if moves.iter().any(|step| step.from != step.to) {
            let spare = Slot(self.facts.function.sizes.len() as u32);
            for op in moves::sequence(moves, keep, spare) {
                self.emit(op);
            }
        }
    }

    /// Makes sure that a value's backing has it.
    pub fn save(&mut self, held: Held) {
        if held.dirty {
            let store = held.place.store(self.backing(held.value.whole()).memory());
            self.spills
                .note_eviction(held.value, self.frequency, self.is_detour);
            (self.lines).push(Line::Spill(held.value, Instr::new(store, self.origin)));
        }
    }

    /// Records a new value, unless nothing needs it. The instruction has been written.
    pub fn define(&mut self, value: Value, place: Place) {
        if self.facts.liveness.uses[value.index()].is_empty() {
            return;
        }
        let dirty = self.facts.function.backings[value.index()] == Backing::Frame;
        self.state.put(Held {
            value,
            place,
            dirty,
        });
        self.offer_early_spill(value, place);
    }

    pub fn offer_early_spill(&mut self, value: Value, place: Place) {
        let line = self.lines.len();
        (self.spills).note_definition(value, line, place, self.frequency, self.origin);
    }

    /// Whether a value is needed after the current instruction. Constants never are.
    pub fn lives_on(&self, value: Value) -> bool {
        self.facts.liveness.is_live(value, self.position + 1)
    }

    /// Frees the register of a value that the current instruction reads for the last time.
    pub fn release(&mut self, value: Value) {
        if !self.facts.function.is_constant(value)
            && !self.lives_on(value)
            && let Some(held) = self.state.find(value)
        {
            self.state.remove(held);
        }
    }
}
