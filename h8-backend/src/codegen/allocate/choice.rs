//! Which register a value should get, and who has to leave it.

use h8_asm::isa::RegisterSet;

use super::liveness::{Position, Use};
use super::state::Held;
use super::walk::Walk;
use crate::codegen::instruction::{Constant, Place, Size};
use crate::codegen::lir::{Backing, Value};

// Costs, roughly in copies.
const EVICTION: f32 = 6.0;
const AT_HOME: f32 = -3.0;
const WHERE_WANTED_NEXT: f32 = -2.0;
const DESTROYED_BEFORE_USE: f32 = 3.5;
const ANOTHERS_HOME: f32 = 1.0;

/// A block is part of a loop's usual round if it runs this often for each run of the header.
pub(super) const USUAL: f32 = 0.3;

impl Walk<'_> {
    /// The positions of a loop.
    pub fn span(&self, index: usize) -> (Position, Position) {
        let blocks = &self.facts.function.loops[index].blocks;
        let starts = &self.facts.liveness.block_starts;
        (starts[blocks.start], starts[blocks.end])
    }

    pub fn current_loop(&self) -> Option<usize> {
        self.facts.function.blocks[self.block].innermost_loop
    }

    /// The innermost loops around the current block, as far out as it pays to look.
    fn near_loops(&self) -> impl Iterator<Item = usize> {
        let loops = &self.facts.function.loops;
        std::iter::successors(self.current_loop(), |&index| loops[index].parent).take(3)
    }

    /// Whether a loop expects a register to hold `value` at the start of each round.
    fn is_held_around(&self, index: usize, value: Value) -> bool {
        let header = self.facts.function.loops[index].blocks.start;
        (self.entries.get(header)).is_some_and(|entry| entry.find(value).is_some())
    }

    pub fn is_held_around_a_loop(&self, value: Value) -> bool {
        self.near_loops()
            .any(|index| self.is_held_around(index, value))
    }

    pub fn next_use(&self, value: Value) -> Option<&Use> {
        self.facts
            .liveness
            .uses_from(value, self.position + 1)
            .first()
    }

    /// From 0 to 1: how soon and how surely a value is used again.
    pub fn urgency(&self, value: Value) -> f32 {
        let liveness = &self.facts.liveness;
        let rate = |used: &Use, distance: Position| {
            (used.frequency / self.frequency).min(1.0) / (1.0 + distance as f32 / 8.0)
        };
        let ahead = liveness.uses_from(value, self.position + 1).iter().take(4);
        let mut urgency =
            (ahead.map(|used| rate(used, used.position - self.position))).fold(0.0, f32::max);
        let is_constant = self.facts.function.is_constant(value);
        for index in self.near_loops() {
            let (start, end) = self.span(index);
            let comes_round = liveness.definitions[value.index()].0 < start;
            if comes_round && (!is_constant || self.is_held_around(index, value)) {
                let behind = liveness.uses_from(value, start).iter().take(4);
                for used in behind.take_while(|used| used.position <= self.position) {
                    urgency = urgency.max(rate(used, end - self.position + used.position - start));
                }
            }
        }
        urgency
    }

    /// What it costs to take a value out of its register.
    pub fn eviction_cost(&self, held: Held) -> f32 {
        let function = self.facts.function;
        let urgency = self.urgency(held.value);
        if let Backing::Constant(constant) = function.backings[held.value.index()] {
            let short = constant == Constant::ZERO || held.place.size() == Size::Byte;
            let reload = urgency * if short { 1.0 } else { 2.0 };
            return match self.is_held_around_a_loop(held.value) {
                true => EVICTION + 4.0 * reload,
                false => 0.4 * reload,
            };
        }
        let defined_in = self.facts.liveness.definitions[held.value.index()].1;
        let store = (function.blocks[defined_in].frequency / self.frequency).min(1.0);
        EVICTION + 12.0 * urgency + if held.dirty { 3.0 * store } else { 0.0 }
    }

    pub fn favourite(&self, value: Value) -> Option<Place> {
        self.favourites[self.facts.webs.leader(value)]
    }

    /// Whether a call destroys `place` before `value` is next used.
    pub fn is_destroyed_before_use(&self, value: Value, place: Place) -> bool {
        let until = self.next_use(value).map(|used| used.position + 1);
        let destroyed = |end| {
            self.facts
                .liveness
                .clobber_frequency(place, self.position + 1, end)
        };
        until.is_some_and(|end| destroyed(end) > USUAL * self.frequency)
    }

    /// How badly a register suits a value, leaving aside what it holds now.
    pub fn distaste(&self, value: Value, place: Place) -> f32 {
        let mut cost = 0.0;
        if self.favourite(value) == Some(place) {
            cost += AT_HOME;
        } else {
            let range = self.facts.liveness.ranges[value.index()].reaching(self.position + 1);
            let end = range.map_or(self.position + 2, |range| range.1);
            if self.homes.is_reserved(place, self.position + 1, end) {
                cost += ANOTHERS_HOME;
            }
        }
        if self.is_destroyed_before_use(value, place) {
            cost += DESTROYED_BEFORE_USE;
        } else if self
            .next_use(value)
            .is_some_and(|used| used.wanted_in == Some(place))
        {
            cost += WHERE_WANTED_NEXT;
        }
        if place.size() == Size::Byte && !self.state.occupied().overlaps(place.word()) {
            cost += 0.05;
        }
        cost
    }

    /// The cheapest register outside `avoid` for a value, by `cost`.
    pub fn cheapest(
        &self,
        value: Value,
        avoid: RegisterSet,
        cost: impl Fn(Place) -> f32,
    ) -> Option<Place> {
        let places = Place::all(self.facts.function.sizes[value.index()]).iter();
        let costs = places
            .filter(|&&place| !avoid.overlaps(place))
            .map(|&p| (cost(p), p));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// The best register for a value that nothing occupies.
    pub fn free_place(&self, value: Value, avoid: RegisterSet) -> Option<Place> {
        let avoid = avoid | self.state.occupied();
        self.cheapest(value, avoid, |place| self.distaste(value, place))
    }

    /// The best register outside `avoid` for a value, counting what must leave it and `extra`.
    pub fn choose(&self, value: Value, avoid: RegisterSet, extra: impl Fn(Place) -> f32) -> Place {
        let cost = |place| {
            let evictions = self
                .state
                .occupants(place)
                .map(|held| self.eviction_cost(held));
            self.distaste(value, place) + evictions.sum::<f32>() + extra(place)
        };
        (self.cheapest(value, avoid, cost)).expect("no instruction needs all the registers")
    }

    /// Chooses a register and empties it. Nothing is moved into `busy`.
    pub fn claim(&mut self, value: Value, avoid: RegisterSet, busy: RegisterSet) -> Place {
        let taken = avoid | self.state.occupied();
        let favourite = self
            .favourite(value)
            .filter(|&place| !taken.overlaps(place));
        let place = favourite.unwrap_or_else(|| self.choose(value, avoid, |_| 0.0));
        self.vacate(place, avoid | busy);
        place
    }

    /// Moves what `place` holds to a free register outside `busy`, or else to its backing. The
    /// register keeps its bits.
    pub fn vacate(&mut self, place: Place, busy: RegisterSet) {
        for held in self.state.occupants(place) {
            self.state.remove(held);
            let is_constant = self.facts.function.is_constant(held.value);
            let refuge = match is_constant {
                true => None,
                false => self.free_place(held.value, busy | place),
            };
            match refuge.filter(|&refuge| !self.is_destroyed_before_use(held.value, refuge)) {
                Some(refuge) => {
                    self.emit(refuge.copy_from(held.place));
                    self.state.put(Held {
                        place: refuge,
                        ..held
                    });
                }
                None => {
                    self.save(held);
                    self.note_loss(held.value);
                }
            }
        }
    }

    /// Learns not to hold a value around a loop that drops it before using it.
    pub fn note_loss(&mut self, value: Value) {
        let near: Vec<usize> = self.near_loops().collect();
        for index in near {
            let header = self.facts.function.loops[index].blocks.start;
            let usual = self.frequency >= USUAL * self.facts.function.blocks[header].frequency;
            let first_use = self
                .facts
                .liveness
                .uses_from(value, self.span(index).0)
                .first();
            let unused = first_use.is_none_or(|used| used.position > self.position);
            if usual && unused && self.is_held_around(index, value) {
                self.learnt.not_worth_holding.insert((header, value));
            }
        }
    }
}
