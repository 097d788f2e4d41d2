//! Colours the webs, heaviest first. A web that gets no home takes what the walk finds free.

use std::collections::BTreeMap;

use h8_asm::isa::ByteReg;

use super::Facts;
use super::liveness::Position;
use super::webs::Web;
use crate::codegen::instruction::{Part, Place};

pub(super) struct Homes {
    /// By the web's leader.
    pub of_web: Vec<Option<Place>>,
    /// For each byte register, the start and end of each interval in which it is somebody's home.
    reserved: [BTreeMap<Position, Position>; 16],
}

/// What a call costs a value that it destroys, in copies.
const SAVE_AND_RELOAD: f32 = 3.0;

/// A repeatable number from 0 to 1. It is always 0 for seed 0, the plain colouring.
fn noise(seed: u32, key: usize) -> f32 {
    let mixed = (seed.wrapping_mul(0x9e37_79b9)).wrapping_mul(2 * key as u32 + 0x1234_5679);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
    f32::from((mixed >> 16) as u16) / 65536.0
}

impl Homes {
    pub fn colour(facts: &Facts, seed: u32) -> Self {
        let webs = &facts.webs.all;
        let mut homes = Self {
            of_web: vec![None; webs.len()],
            reserved: Default::default(),
        };
        let priority = |leader: usize| {
            let wished: f32 = webs[leader].wishes.iter().map(|wish| wish.1).sum();
            (webs[leader].weight + wished) * (1.0 + 6.0 * noise(seed, leader).powi(2))
        };
        let leaders = (0..webs.len()).filter(|&leader| !webs[leader].ranges.0.is_empty());
        let mut order: Vec<_> = leaders.map(|leader| (priority(leader), leader)).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, leader) in order {
            if let Some(place) = homes.best_place(facts, leader, seed) {
                homes.of_web[leader] = Some(place);
                for byte in place.bytes() {
                    let ranges = webs[leader].ranges.0.iter().copied();
                    homes.reserved[usize::from(byte.number())].extend(ranges);
                }
            }
        }
        homes
    }

    pub fn is_reserved(&self, place: Place, start: Position, end: Position) -> bool {
        place.bytes().any(|byte| {
            let last = self.reserved[usize::from(byte.number())]
                .range(..end)
                .next_back();
            last.is_some_and(|(_, &until)| until > start)
        })
    }

    /// Whether `place` is the home of something whose life begins between `start` and `end`.
    pub fn is_reserved_within(&self, place: Place, start: Position, end: Position) -> bool {
        let begins = |byte: ByteReg| {
            self.reserved[usize::from(byte.number())]
                .range(start + 2..end)
                .next()
        };
        place.bytes().any(|byte| begins(byte).is_some())
    }

    fn is_free_for(&self, web: &Web, place: Place) -> bool {
        !(web.ranges.0.iter()).any(|&(start, end)| self.is_reserved(place, start, end))
    }

    fn best_place(&self, facts: &Facts, leader: usize, seed: u32) -> Option<Place> {
        let web = &facts.webs.all[leader];
        let mut best = None;
        let mut least = 2.0 * web.weight;
        for (rank, &place) in Place::all(facts.function.sizes[leader]).iter().enumerate() {
            if !self.is_free_for(web, place) {
                continue;
            }
            let clobbered = |&(start, end): &_| facts.liveness.clobber_frequency(place, start, end);
            let mut cost = SAVE_AND_RELOAD * web.ranges.0.iter().map(clobbered).sum::<f32>();
            cost -= self.copies_saved(facts, web, place);
            cost += 0.001 * rank as f32 + 0.02 * noise(seed, leader * 16 + rank);
            // Two bytes in one word leave another word free.
            if matches!(place, Place::Byte(_)) && self.is_free_for(web, Place::Word(place.word())) {
                cost += 0.1;
            }
            if cost < least {
                (best, least) = (Some(place), cost);
            }
        }
        best
    }

    fn copies_saved(&self, facts: &Facts, web: &Web, place: Place) -> f32 {
        let wishes = web.wishes.iter().filter(|wish| wish.0 == place);
        let mut saved: f32 = wishes.map(|wish| wish.1).sum();
        for link in &web.links {
            let other = facts.webs.leader(link.other.value);
            let Some(wanted) = place.part(link.own).whole(link.other.part) else {
                continue;
            };
            let neighbour = &facts.webs.all[other];
            let may_follow =
                || link.other.part != Part::Whole && self.is_free_for(neighbour, wanted);
            saved += link.frequency
                * match self.of_web[other] {
                    Some(home) => f32::from(home == wanted),
                    None if neighbour.wishes.first().is_some_and(|w| w.0 == wanted) => 0.75,
                    None if neighbour.ranges.0.len() <= 8 && may_follow() => 0.5,
                    None => 0.0,
                };
        }
        saved
    }
}
