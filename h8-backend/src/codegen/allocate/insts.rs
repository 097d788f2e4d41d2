//! Gives registers to the operands of each kind of instruction.

use h8_asm::isa::{ByteReg, Condition, Memory, Reg, RegisterSet};

use super::lines::Line;
use super::liveness::Use;
use super::moves::{Location, Move};
use super::state::{Held, State};
use super::walk::Walk;
use crate::codegen::instruction::{Constant, Op, Part, Place, rename};
use crate::codegen::lir::{Backing, Call, Inst, Kind, Operand, Source, Step, Template, Value};
use crate::codegen::machine::Instr;

const NONE: RegisterSet = RegisterSet::NONE;

impl Walk<'_> {
    pub fn pass_inst(&mut self, inst: &Inst) {
        match &inst.kind {
            Kind::Template(template) => self.pass_template(template),
            Kind::Pack { high, low, result } => self.pass_pack(*high, *low, *result),
            Kind::Load(address, value) => self.pass_load(*address, *value),
            Kind::Store(source, address) => {
                let place = self.bring(*source, NONE).part(source.part);
                self.emit(place.store(Memory::Absolute(*address)));
                self.release(source.value);
            }
            Kind::Call(call) => self.pass_call(call),
        }
    }

    /// Makes sure that a register holds the whole of a source's value.
    fn bring(&mut self, Source { value, .. }: Source, locked: RegisterSet) -> Place {
        if let Some(held) = self.state.find(value) {
            return held.place;
        }
        let place = self.claim(value, locked, NONE);
        self.emit(self.backing(value.whole()).load_into(place));
        let dirty = false;
        self.state.put(Held {
            value,
            place,
            dirty,
        });
        place
    }

    fn pass_load(&mut self, address: Constant, value: Value) {
        if self.facts.function.backings[value.index()] == Backing::Frame {
            let place = self.claim(value, NONE, NONE);
            self.emit(place.load(Memory::Absolute(address)));
            return self.define(value, place);
        }
        // One load here is shorter than one on each of several paths.
        let uses = &self.facts.liveness.uses[value.index()];
        let is_on_edge = |used: &Use| used.position % 2 == 1;
        let scattered = uses
            .windows(2)
            .any(|pair| pair[0].block != pair[1].block || is_on_edge(&pair[0]));
        let has_room = self.favourite(value).is_some_and(|home| {
            !self.state.occupied().overlaps(home) && !self.is_destroyed_before_use(value, home)
        });
        if scattered && (uses[0].block != self.block || is_on_edge(&uses[0])) && has_room {
            self.bring(value.whole(), NONE);
        }
    }

    pub fn pass_template(&mut self, template: &Template) {
        let operands = &template.operands;
        let mut places = [None; 8];
        for (index, operand) in operands.iter().enumerate() {
            if let Operand::Read(source) = *operand {
                let locked = self.held_sources(operands);
                places[index] = Some(self.bring(source, locked).part(source.part));
            }
        }
        let mut code = &template.code;
        // Every register that the template has been given. A byte keeps its whole value there.
        let mut taken = NONE;
        for (index, operand) in operands.iter().enumerate() {
            if let Operand::Optional(constant) = *operand {
                places[index] = self.state.place_of(constant.whole());
                if places[index].is_none() {
                    code = &template.fallback;
                }
            }
            if let Operand::Read(Source { value, .. }) | Operand::Optional(value) = *operand {
                taken |= self.state.find(value).map_or(NONE, |held| held.place.set());
            }
        }
        let mut outputs = NONE;
        for (index, operand) in operands.iter().enumerate() {
            let later = &operands[index + 1..];
            let place = match *operand {
                Operand::Update(source, result) => {
                    self.prepare_update(source, result, taken, later)
                }
                Operand::Write(result) => {
                    self.claim(result, taken | self.held_sources(later), NONE)
                }
                _ => continue,
            };
            places[index] = Some(place);
            taken |= place;
            outputs |= place;
        }
        template.for_each_source(|source| self.release(source.value));
        for (index, operand) in operands.iter().enumerate() {
            if let Operand::WriteLast(result) = *operand {
                let place = self.claim(result, outputs, taken);
                places[index] = Some(place);
                outputs |= place;
            }
        }
        self.expand(code, &places);
        for (operand, place) in operands.iter().zip(places) {
            if let Operand::Update(_, result)
            | Operand::Write(result)
            | Operand::WriteLast(result) = *operand
            {
                self.define(result, place.expect("every result has a register"));
            }
        }
    }

    /// The registers that hold what `operands` must read.
    fn held_sources(&self, operands: &[Operand]) -> RegisterSet {
        let held = operands.iter().filter_map(|operand| match operand {
            Operand::Read(source) | Operand::Update(source, _) => self.state.find(source.value),
            _ => None,
        });
        held.map(|held| held.place).collect()
    }

    /// Gives a register that holds `source` and may be overwritten. The state counts it as free.
    fn prepare_update(
        &mut self,
        source: Source,
        result: Value,
        taken: RegisterSet,
        later: &[Operand],
    ) -> Place {
        let value = source.value;
        let is_constant = self.facts.function.is_constant(value);
        let mut locked = taken | self.held_sources(later);
        let read_later =
            |operand: &Operand| matches!(operand, Operand::Update(s, _) if s.value == value);
        if !is_constant && self.state.find(value).is_none() {
            let soon = self
                .next_use(value)
                .is_some_and(|used| used.block == self.block);
            if later.iter().any(read_later) || soon && self.free_place(value, locked).is_some() {
                self.bring(source, locked);
                locked |= self.held_sources(later);
            }
        }
        let Some(held) = self.state.find(value) else {
            let place = self.claim(result, locked, NONE);
            self.emit(self.backing(source).load_into(place));
            return place;
        };
        let here = held.place.part(source.part);
        let shared = locked.overlaps(held.place);
        let wanted = self.lives_on(value) || is_constant && self.urgency(value) > 0.1;
        if !shared && !wanted {
            self.state.remove(held);
            return here;
        }
        let place = match self.favourite(result) {
            Some(home) if home == here && !shared && !is_constant => here,
            _ => self.choose(result, locked, |place| -f32::from(place == here)),
        };
        self.vacate(place, locked | held.place);
        if place != here {
            self.emit(place.copy_from(here));
        }
        place
    }

    fn expand(&mut self, code: &[Step], places: &[Option<Place>; 8]) {
        let place = |operand: Reg| places[usize::from(operand.number())].expect("it is an operand");
        let byte = |name: ByteReg| match place(name.word()) {
            Place::Byte(byte) => byte,
            Place::Word(word) if name.is_low() => word.low(),
            Place::Word(word) => word.high(),
        };
        let first_label = self.labels;
        for &step in code {
            match step {
                Step::Op(op) => self.emit(rename(op, byte, |name| place(name).word())),
                Step::Label(number) => {
                    let label = first_label + usize::from(number);
                    self.labels = self.labels.max(label + 1);
                    self.lines.push(Line::Label(label));
                }
                Step::Branch(condition, number) => {
                    self.branch(condition, first_label + usize::from(number));
                }
                Step::Leave(condition, side) => {
                    debug_assert_ne!(condition, Condition::Always);
                    self.branch(condition, self.edge_label(self.block, side));
                }
            }
        }
    }

    fn pass_pack(&mut self, high: Option<Source>, low: Source, result: Value) {
        let halves = [(high, Part::High), (Some(low), Part::Low)];
        let halves =
            halves.map(|(source, part)| source.map(|source| (self.location(source), part)));
        let halves = || halves.into_iter().flatten();
        for source in high.into_iter().chain([low]) {
            self.release(source.value);
        }
        let copies = |place: Place| {
            let misplaced =
                halves().filter(|&(from, part)| from != Location::Register(place.part(part)));
            misplaced.count() as f32
        };
        let place = self.choose(result, NONE, copies);
        self.vacate(place, halves().map(|(from, _)| from.registers()).collect());
        let moves = halves().map(|(from, part)| Move::to_register(from, place.part(part)));
        self.shuffle(moves.collect(), self.state.occupied() | place);
        self.define(result, place);
    }

    fn pass_call(&mut self, call: &Call) {
        let arguments = self.arguments_in_best_order(call);
        let argument_places: RegisterSet = arguments.iter().map(|argument| argument.1).collect();
        let clobbers = call.clobbers | call.results.iter().map(|r| r.1).collect::<RegisterSet>();
        let mut moves: Vec<_> = arguments.iter().map(|&(s, to)| self.fetch(s, to)).collect();
        let before = std::mem::take(&mut self.state);
        let mut survivors: Vec<(f32, Held)> = (before.iter())
            .filter(|held| self.lives_on(held.value) || self.facts.function.is_constant(held.value))
            .map(|held| (self.eviction_cost(held), held))
            .collect();
        survivors.sort_by(|a, b| b.0.total_cmp(&a.0));
        let unsafe_places = clobbers | argument_places;
        for &(cost, held) in &survivors {
            let passed_in = arguments
                .iter()
                .find(|argument| argument.0 == held.value.whole());
            let passed_in = passed_in.map(|argument| argument.1);
            let place = if !unsafe_places.overlaps(held.place) {
                Some(held.place).filter(|&place| !self.state.occupied().overlaps(place))
            } else if passed_in.is_some_and(|place| !clobbers.overlaps(place)) {
                passed_in
            } else {
                self.refuge_from_call(held, cost, unsafe_places, &survivors)
            };
            match place {
                Some(place) => {
                    moves.push(Move::to_register(Location::Register(held.place), place));
                    self.state.put(Held { place, ..held });
                }
                None => {
                    self.save(held);
                    self.note_loss(held.value);
                }
            }
        }
        moves.sort_by_key(|step| step.to.registers().0);
        moves.dedup_by_key(|step| step.to);
        self.shuffle(moves, self.state.occupied() | argument_places);
        self.keep_surviving_arguments(&arguments, clobbers, &before);
        let op = Op::Bsr(Constant::Address(call.target, 0));
        self.lines.push(Line::Instr(Instr {
            passed: argument_places,
            clobbered: clobbers,
            ..Instr::new(op, self.origin)
        }));
        for &(result, place) in &call.results {
            self.define(result, place);
        }
    }

    fn arguments_in_best_order(&self, call: &Call) -> Vec<(Source, Place)> {
        let given = call.arguments.clone();
        if !call.commutative {
            return given;
        }
        let sources = given
            .iter()
            .map(|argument| argument.0)
            .cycle()
            .skip(given.len() / 2);
        let swapped: Vec<_> = sources
            .zip(given.iter().map(|argument| argument.1))
            .collect();
        let in_place = |arguments: &[(Source, Place)]| {
            let arguments = arguments.iter();
            arguments
                .filter(|&&(source, to)| self.state.place_of(source) == Some(to))
                .count()
        };
        if in_place(&swapped) > in_place(&given) {
            swapped
        } else {
            given
        }
    }

    /// A register that the call spares, if a copy to it pays. It may push out a less urgent value.
    fn refuge_from_call(
        &self,
        held: Held,
        cost: f32,
        unsafe_places: RegisterSet,
        survivors: &[(f32, Held)],
    ) -> Option<Place> {
        if self.facts.function.is_constant(held.value) {
            return None;
        }
        // Pushing out costs a copy more, and a store if the other value is dirty.
        let staying = survivors.iter().filter(|other| other.0 + 4.0 > cost);
        let avoid = unsafe_places | staying.map(|other| other.1.place).collect::<RegisterSet>();
        let occupied: RegisterSet = survivors.iter().map(|other| other.1.place).collect();
        let distaste =
            |place| self.distaste(held.value, place) + f32::from(occupied.overlaps(place));
        let refuge = self.cheapest(held.value, avoid | self.state.occupied(), distaste);
        refuge.filter(|&place| !self.is_destroyed_before_use(held.value, place))
    }

    /// An argument that was loaded into a register which the call spares is still there afterwards.
    fn keep_surviving_arguments(
        &mut self,
        arguments: &[(Source, Place)],
        clobbers: RegisterSet,
        before: &State,
    ) {
        for &(Source { value, part }, place) in arguments {
            let wanted = self.lives_on(value) || self.facts.function.is_constant(value);
            let loaded = before.find(value).is_none() && self.state.find(value).is_none();
            if wanted && loaded && part == Part::Whole && !clobbers.overlaps(place) {
                let dirty = false;
                self.state.put(Held {
                    value,
                    place,
                    dirty,
                });
            }
        }
    }
}
