//! Looks for the cheapest walk, for as long as the size of the module allows.

use std::collections::{BTreeMap, BTreeSet};

use super::Facts;
use super::homes::Homes;
use super::walk::{Outcome, Walk};
use crate::codegen::instruction::Place;
use crate::codegen::lir::Value;

/// How many instructions all the walks over one module may pass, unless it is too large for that.
const BUDGET: usize = 10_000;
const FEWEST_WALKS: usize = 2;
const MOST_WALKS: usize = 100;
/// Lessons that have not settled after this many walks are unlikely to.
const WALKS_TO_SETTLE: usize = 6;

/// What earlier walks have learnt about values at the headers of loops.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Lessons {
    /// Whether a value without a home may take the home of one that the loop defines.
    pub bold: bool,
    pub not_worth_holding: BTreeSet<(usize, Value)>,
    /// Where the value is when the loop comes round.
    pub arrives_in: BTreeMap<(usize, Value), Place>,
}

struct Best {
    outcome: Outcome,
    seed: u32,
    lessons: Lessons,
}

struct Search<'a> {
    facts: &'a Facts<'a>,
    walks_left: usize,
    best: Option<Best>,
}

pub(super) fn cheapest_walk(facts: &Facts, module_size: usize) -> Outcome {
    let walks = (BUDGET / module_size.max(1)).clamp(FEWEST_WALKS, MOST_WALKS);
    let mut search = Search {
        facts,
        walks_left: walks,
        best: None,
    };
    let mut seed = 0;
    while search.walks_left > walks / 2 && !search.is_perfect() {
        let homes = Homes::colour(facts, seed);
        let bold = seed % 2 == 1;
        search.settle(
            &homes,
            seed,
            Lessons {
                bold,
                ..Lessons::default()
            },
            WALKS_TO_SETTLE,
        );
        seed += 1;
    }
    while search.walks_left > 0 && !search.is_perfect() && search.reconsider() {}
    search.best.expect("there is at least one walk").outcome
}

impl Search<'_> {
    fn is_perfect(&self) -> bool {
        self.best
            .as_ref()
            .is_some_and(|best| best.outcome.overhead == 0)
    }

    /// Walks until nothing more is learnt. Tells whether that found a new best.
    fn settle(&mut self, homes: &Homes, seed: u32, mut lessons: Lessons, walks: usize) -> bool {
        let mut improved = false;
        for _ in 0..walks.min(self.walks_left) {
            self.walks_left -= 1;
            let outcome = Walk::run(self.facts, homes, &lessons);
            let (settled, learnt) = (outcome.lessons == lessons, outcome.lessons.clone());
            if self
                .best
                .as_ref()
                .is_none_or(|best| outcome.cost < best.outcome.cost)
            {
                (self.best, improved) = (
                    Some(Best {
                        outcome,
                        seed,
                        lessons,
                    }),
                    true,
                );
            }
            if settled {
                break;
            }
            lessons = learnt;
        }
        improved
    }

    /// Tries the opposite of each choice to hold a value around a loop or not.
    fn reconsider(&mut self) -> bool {
        let Some(Best {
            outcome,
            seed,
            lessons,
        }) = &self.best
        else {
            return false;
        };
        let (seed, homes) = (*seed, Homes::colour(self.facts, *seed));
        let choices: Vec<_> = (outcome.held_around.iter())
            .chain(&lessons.not_worth_holding)
            .copied()
            .collect();
        let mut improved = false;
        for choice in choices.into_iter().rev().take(self.walks_left) {
            let mut lessons = self
                .best
                .as_ref()
                .map(|best| best.lessons.clone())
                .unwrap_or_default();
            if !lessons.not_worth_holding.remove(&choice) {
                lessons.not_worth_holding.insert(choice);
            }
            improved |= self.settle(&homes, seed, lessons, 2);
        }
        improved
    }
}
