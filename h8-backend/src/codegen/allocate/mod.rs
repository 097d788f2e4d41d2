//! Register allocation.
//!
//! Values that copies join form *webs*, and colouring gives each web a *home* register if it can.
//! A *walk* along the function then hands out the registers for real: it follows the homes, evicts
//! what is needed least soon when it must, and mends the differences between blocks on the edges.
//! A walk always succeeds, so homes are only advice. Each walk reports what it regrets holding
//! around a loop, and the next does better. Small functions get several colourings; the cheapest
//! walk wins.

mod boundaries;
mod choice;
mod commute;
mod homes;
mod insts;
mod lines;
mod liveness;
mod moves;
mod state;
mod variables;
mod walk;
mod webs;

use std::collections::{BTreeMap, BTreeSet};

use super::context::Tuning;
use super::frame::Spans;
use super::instruction::Place;
use super::lir::{Function, Value};
use super::machine::Code;
use homes::Homes;
use liveness::Liveness;
use walk::{Outcome, Walk};
use webs::Webs;

/// How many instructions the search for one module may walk over, beyond the first walks.
const SEARCH_BUDGET: usize = 12_000;
const MOST_COLOURINGS: usize = 12;
const WALKS_PER_COLOURING: usize = 4;
/// A loop remembers this many of the values that it uses most.
const LOOP_CANDIDATES: usize = 16;

/// What holds for every walk over a function.
struct Facts<'a> {
    function: &'a Function,
    liveness: Liveness,
    webs: Webs,
    byte_cost: f32,
    /// For each loop, the values that might stay in registers around it, most used first.
    loop_candidates: Vec<Vec<(Value, f32)>>,
}

/// What earlier walks have learnt about values at the headers of loops.
#[derive(Clone, Default, PartialEq)]
struct Lessons {
    not_worth_holding: BTreeSet<(usize, Value)>,
    /// Where the value is when the loop comes round.
    arrives_in: BTreeMap<(usize, Value), Place>,
}

/// Gives every value of `function` its registers and slots.
pub(super) fn allocate(mut function: Function, tuning: Tuning) -> (Code, Spans) {
    commute::choose_updated_operands(&mut function);
    let mut liveness = Liveness::of(&function);
    variables::back_by_variables(&mut function, &mut liveness);
    let facts = Facts {
        function: &function,
        byte_cost: tuning.byte_cost,
        webs: Webs::of(&function, &liveness),
        loop_candidates: loop_candidates(&function, &liveness),
        liveness,
    };
    let colourings = SEARCH_BUDGET / WALKS_PER_COLOURING / tuning.module_size.max(1);
    let walks = if colourings == 0 {
        2
    } else {
        WALKS_PER_COLOURING
    };
    let mut best: Option<Outcome> = None;
    for seed in 0..colourings.clamp(1, MOST_COLOURINGS) {
        let homes = Homes::colour(&facts, seed as u32);
        let mut lessons = Lessons::default();
        for _ in 0..walks {
            let outcome = Walk::run(&facts, &homes, &lessons);
            let learnt = outcome.lessons.clone();
            if best.as_ref().is_none_or(|best| outcome.cost < best.cost) {
                best = Some(outcome);
            }
            if learnt == lessons {
                break;
            }
            lessons = learnt;
        }
    }
    let code = lines::into_code(best.expect("there is at least one walk"), &facts);
    (code, facts.webs.slot_spans(&function, &facts.liveness))
}

fn loop_candidates(function: &Function, liveness: &Liveness) -> Vec<Vec<(Value, f32)>> {
    let mut weights = vec![BTreeMap::<Value, f32>::new(); function.loops.len()];
    for (value, uses) in (0..).map(Value).zip(&liveness.uses) {
        // Copying a constant from a register gains little or nothing over loading it.
        for used in uses
            .iter()
            .filter(|used| !(used.is_copy && function.is_constant(value)))
        {
            if let Some(index) = function.blocks[used.block].innermost_loop {
                *weights[index].entry(value).or_default() += used.frequency;
            }
        }
    }
    let mut candidates = vec![Vec::new(); function.loops.len()];
    for (index, this) in function.loops.iter().enumerate().rev() {
        let entered = liveness.block_starts[this.blocks.start] + 1;
        let mut best: Vec<_> = std::mem::take(&mut weights[index]).into_iter().collect();
        best.retain(|&(value, _)| function.is_constant(value) || liveness.is_live(value, entered));
        best.sort_by(|a, b| b.1.total_cmp(&a.1));
        best.truncate(LOOP_CANDIDATES);
        if let Some(parent) = this.parent {
            for &(value, weight) in &best {
                *weights[parent].entry(value).or_default() += weight;
            }
        }
        candidates[index] = best;
    }
    candidates
}
