//! Decides what the registers hold when a block starts, and makes each edge arrive that way.

use h8_asm::isa::{Condition, RegisterSet};

use super::choice::USUAL;
use super::moves::{Location, Move};
use super::state::{Held, State};
use super::walk::Walk;
use crate::codegen::instruction::{Part, Place, Size};
use crate::codegen::lir::{Backing, Edge, Value};

/// An edge into the current block from one that has been walked.
struct Arrival<'a> {
    edge: &'a Edge,
    state: State,
}

/// The bytes of r0 to r6.
const CAPACITY: usize = 14;

impl<'a> Walk<'a> {
    pub fn enter(&mut self) {
        let function = self.facts.function;
        let parameters = &function.blocks[self.block].parameters;
        let predecessors = self.facts.liveness.predecessors[self.block].iter();
        let mut arrivals: Vec<Arrival<'a>> = (predecessors.filter(|&&(from, _)| from < self.block))
            .map(|&(from, side)| Arrival {
                edge: &function.blocks[from].exit.edges()[side],
                state: self.exits[from],
            })
            .collect();
        arrivals.sort_by(|a, b| b.edge.frequency.total_cmp(&a.edge.frequency));
        self.state = State::default();
        if arrivals.is_empty() {
            for (&parameter, &place) in parameters.iter().zip(&function.parameter_places) {
                self.define(parameter, place);
            }
            return;
        }
        match function.loop_headed_by(self.block) {
            Some(index) => self.enter_loop(index, &arrivals),
            None => self.enter_join(&arrivals),
        }
        for &parameter in parameters {
            if let Some(held) = self.state.find(parameter) {
                self.offer_early_spill(parameter, held.place);
            }
        }
    }

    fn is_parameter_of(&self, value: Value, block: usize) -> bool {
        let liveness = &self.facts.liveness;
        liveness.definitions[value.index()].0 == liveness.block_starts[block] + 1
    }

    /// Whether a value from before `block` is still needed in it or after it.
    fn passes_into(&self, value: Value, block: usize) -> bool {
        let liveness = &self.facts.liveness;
        liveness.is_live(value, liveness.block_starts[block])
    }

    /// The register in which an edge brings a value, or the argument for it.
    fn brought_in(&self, value: Value, arrival: &Arrival) -> Option<Place> {
        let source = match self.is_parameter_of(value, self.block) {
            true => {
                let parameters = &self.facts.function.blocks[self.block].parameters;
                arrival.edge.arguments[parameters.binary_search(&value).ok()?]
            }
            false => value.whole(),
        };
        arrival.state.place_of(source)
    }

    fn hold(&mut self, value: Value, place: Place, arrivals: &[Arrival]) {
        let is_dirty = |arrival: &Arrival| arrival.state.find(value).is_some_and(|held| held.dirty);
        let dirty = self.is_parameter_of(value, self.block) || arrivals.iter().any(is_dirty);
        self.state.put(Held {
            value,
            place,
            dirty,
        });
    }

    /// Goes on from the most frequent arrival.
    fn enter_join(&mut self, arrivals: &[Arrival]) {
        let usual = arrivals[0].edge.frequency * USUAL;
        for Held { value, place, .. } in arrivals[0].state.iter() {
            let keep = if self.facts.function.is_constant(value) {
                let agree = arrivals
                    .iter()
                    .all(|other| self.brought_in(value, other) == Some(place));
                agree || self.is_held_around_a_loop(value)
            } else {
                let lacks = |other: &Arrival| {
                    other.edge.frequency > usual && other.state.find(value).is_none()
                };
                self.passes_into(value, self.block)
                    && (!arrivals.iter().any(lacks) || self.is_used_soon(value, place))
            };
            if keep {
                self.hold(value, place, arrivals);
            }
        }
        let function = self.facts.function;
        let mut parameters = function.blocks[self.block].parameters.clone();
        parameters.sort_by_key(|&value| self.next_use(value).map(|used| used.position));
        // Those that arrive in registers first, so that they can stay there.
        parameters.sort_by_key(|&value| self.brought_in(value, &arrivals[0]).is_none());
        for value in parameters.into_iter().take(2 * CAPACITY) {
            self.place_parameter(value, arrivals);
        }
    }

    fn is_used_soon(&self, value: Value, place: Place) -> bool {
        self.urgency(value) > 0.25 && !self.is_destroyed_before_use(value, place)
    }

    fn place_parameter(&mut self, value: Value, arrivals: &[Arrival]) {
        let total: f32 = arrivals.iter().map(|arrival| arrival.edge.frequency).sum();
        let share = |matches: &dyn Fn(Option<Place>) -> bool| -> f32 {
            let matching = arrivals
                .iter()
                .filter(|a| matches(self.brought_in(value, a)));
            matching.map(|arrival| arrival.edge.frequency / total).sum()
        };
        let place = self.choose(value, RegisterSet::NONE, |p| {
            -3.5 * share(&|at| at == Some(p))
        });
        let is_loaded = |arrival: &Arrival| {
            let parameters = &self.facts.function.blocks[self.block].parameters;
            let source = parameters
                .binary_search(&value)
                .map(|n| arrival.edge.arguments[n]);
            source.is_ok_and(|s| {
                self.backing(s) == self.backing(value.whole())
                    && arrival.state.find(s.value).is_none()
            })
        };
        if arrivals.iter().any(is_loaded) && !self.is_used_soon(value, place) {
            return;
        }
        let dirty = true;
        let own_cost = self.eviction_cost(Held {
            value,
            place,
            dirty,
        });
        let others: f32 = self
            .state
            .occupants(place)
            .map(|held| self.eviction_cost(held))
            .sum();
        if others < own_cost {
            self.state.retain(|held| !held.place.set().overlaps(place));
            self.hold(value, place, arrivals);
        }
    }

    /// Holds what the loop uses most, and then what merely passes through.
    fn enter_loop(&mut self, index: usize, arrivals: &[Arrival]) {
        let function = self.facts.function;
        let header = self.block;
        let is_worth = |value: Value| !self.lessons.not_worth_holding.contains(&(header, value));
        let mut room = CAPACITY;
        let mut used = Vec::new();
        for &(value, weight) in &self.facts.loop_candidates[index] {
            let bytes = 1 + usize::from(function.sizes[value.index()] == Size::Word);
            let pays = weight > 1.5 * arrivals[0].edge.frequency;
            if is_worth(value) && pays && bytes <= room {
                room -= bytes;
                used.push(value);
            }
        }
        let parameters = function.blocks[header].parameters.iter().copied();
        let arriving = arrivals[0]
            .state
            .iter()
            .map(|held| held.value)
            .filter(|&value| {
                self.passes_into(value, header)
                    || function.is_constant(value) && self.is_held_around_a_loop(value)
            });
        let others: Vec<_> = parameters
            .take(CAPACITY)
            .chain(arriving)
            .filter(|&v| is_worth(v))
            .collect();
        for group in [used, others] {
            for by_wish in [true, false] {
                for &value in &group {
                    if self.state.find(value).is_none() {
                        self.hold_around(index, value, by_wish, arrivals);
                    }
                }
            }
        }
        for held in arrivals[0].state.iter() {
            if self.state.find(held.value).is_none() && self.passes_into(held.value, header) {
                self.note_loss(held.value);
            }
        }
    }

    /// Gives a value the register that it wishes for, or else the best one that is left.
    fn hold_around(&mut self, index: usize, value: Value, by_wish: bool, arrivals: &[Arrival]) {
        let (start, end) = self.span(index);
        let is_parameter = self.is_parameter_of(value, self.block);
        let destroyed = |&place: &Place| match is_parameter {
            true => self.is_destroyed_before_use(value, place),
            false => {
                self.facts.liveness.clobber_frequency(place, start, end) > USUAL * self.frequency
            }
        };
        let may_intrude = self.lessons.bold || is_parameter;
        let is_spoken_for =
            |place| !may_intrude && self.homes.is_reserved_within(place, start, end);
        let places = Place::all(self.facts.function.sizes[value.index()]);
        let place = if by_wish {
            let learnt = self.lessons.arrives_in.get(&(self.block, value)).copied();
            let wish = learnt.or(self.favourite(value));
            wish.filter(|place| !self.state.occupied().overlaps(*place) && !destroyed(place))
        } else {
            let avoid = self.state.occupied()
                | places
                    .iter()
                    .copied()
                    .filter(|place| destroyed(place) || is_spoken_for(*place))
                    .collect::<RegisterSet>();
            let brought_in = self.brought_in(value, &arrivals[0]);
            self.cheapest(value, avoid, |place| {
                let mut displaced = arrivals[0].state.occupants(place);
                let displaces = displaced
                    .any(|held| held.value != value && self.passes_into(held.value, self.block));
                2.0 * f32::from(self.homes.is_reserved(place, start, end))
                    + 4.0
                        * f32::from(self.facts.liveness.clobber_frequency(place, start, end) > 0.0)
                    + f32::from(displaces)
                    + f32::from(brought_in != Some(place))
            })
        };
        if let Some(place) = place {
            self.hold(value, place, arrivals);
            if !self.facts.function.is_constant(value) {
                self.favourites[self.facts.webs.leader(value)] = Some(place);
            }
        }
    }

    pub fn pass_edge(&mut self, from: usize, side: usize) {
        let function = self.facts.function;
        let edge = &function.blocks[from].exit.edges()[side];
        let (target, wanted) = (&function.blocks[edge.target], self.entries[edge.target]);
        let loops = [function.blocks[from].innermost_loop, target.innermost_loop];
        self.state = self.exits[from];
        self.origin = function.blocks[from].exit_origin;
        let arrivals = &self.facts.liveness.predecessors[edge.target];
        // Of several ways into a loop's header or a join, only one can fall through.
        let is_preheader =
            from < edge.target && arrivals.get(1).is_some_and(|it| it.0 >= edge.target);
        let is_detour =
            function.blocks[from].exit.edges().len() > 1 && arrivals.len() > 1 && !is_preheader;
        self.start(
            self.edge_label(from, side),
            edge.frequency,
            loops[0].min(loops[1]),
            is_detour,
        );
        for held in self.state.iter() {
            let stays_dirty = wanted.find(held.value).is_some_and(|held| held.dirty);
            if self.passes_into(held.value, edge.target) && !stays_dirty {
                self.save(held);
            }
        }
        let mut moves = Vec::new();
        for held in wanted.iter() {
            if !self.is_parameter_of(held.value, edge.target) {
                moves.push((held.value, self.fetch(held.value.whole(), held.place)));
            }
        }
        for (&parameter, &argument) in target.parameters.iter().zip(&edge.arguments) {
            let slot = self.backing(parameter.whole());
            if let Some(held) = wanted.find(parameter) {
                moves.push((parameter, self.fetch(argument, held.place)));
            } else if argument.part != Part::Whole || self.backing(argument) != slot {
                let (from, size) = (self.location(argument), function.size(argument));
                moves.push((
                    parameter,
                    Move {
                        from,
                        to: slot,
                        size,
                    },
                ));
            } else if let Some(held) = self.state.find(argument.value) {
                self.save(held);
            }
        }
        if edge.target <= from && edge.frequency >= USUAL * target.frequency {
            moves
                .iter()
                .for_each(|&(value, step)| self.learn(edge.target, value, step));
        }
        self.shuffle(
            moves.into_iter().map(|step| step.1).collect(),
            wanted.occupied(),
        );
        self.branch(Condition::Always, edge.target);
    }

    /// Learns from a move that a loop makes on each round.
    fn learn(&mut self, header: usize, value: Value, step: Move) {
        let is_constant = matches!(
            self.facts.function.backings[value.index()],
            Backing::Constant(_)
        );
        match (step.from, step.to) {
            (Location::Register(from), Location::Register(to)) if from != to => {
                // Dropping a value changes where the others end up, so that lesson comes first.
                if self.learnt.not_worth_holding.len() == self.lessons.not_worth_holding.len() {
                    self.learnt.arrives_in.insert((header, value), from);
                }
            }
            (Location::Constant(_), _) if !is_constant => {}
            (Location::Register(_), _) | (_, Location::Frame(..)) => {}
            _ => _ = self.learnt.not_worth_holding.insert((header, value)),
        }
    }
}
