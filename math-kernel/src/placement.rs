//! Which sections deserve the on-chip RAM.

use std::collections::BTreeMap;

use h8_asm::{LinkOptions, ONCHIP_BYTES, Object, link};

use crate::{Math, Routine, SectionGain};

/// Kernel, routine, section and states saved. The example `gains` measures and prints them.
const GAINS: &str = include_str!("gains.tsv");

pub(crate) fn gains(math: Math, symbol: &str) -> Vec<SectionGain> {
    let kernel = match math {
        Math::Fast => "fast",
        Math::Compact(_) => "compact",
    };
    let gain = |row: &'static str| {
        let mut fields = row.split('\t');
        if fields.next()? != kernel || fields.next()? != symbol {
            return None;
        }
        let section = fields.next()?;
        let states = fields.next()?.parse().ok()?;
        Some(SectionGain { section, states })
    };
    GAINS.lines().filter_map(gain).collect()
}

/// How often a program is likely to call a routine, for each call of a function such as `exp`.
fn frequency(symbol: &str) -> u64 {
    match Routine::from_symbol(symbol) {
        Some(Routine::Add | Routine::Mul) => 64,
        Some(Routine::Sub | Routine::Div | Routine::Less) => 8,
        _ => 1,
    }
}

/// The sections that fit on-chip together and save the routines at `symbols` most time.
pub(crate) fn choose(math: Math, symbols: &[&str], objects: &[Object]) -> Vec<String> {
    let mut worth = BTreeMap::new();
    for symbol in symbols {
        for gain in gains(math, symbol) {
            *worth.entry(gain.section).or_insert(0) += frequency(symbol) * u64::from(gain.states);
        }
    }
    let onchip_bytes = |sections: &[&str]| {
        let mut options = LinkOptions::with_roots(symbols.iter().copied());
        options.onchip = sections.iter().map(|&name| name.into()).collect();
        let linked = link(objects, &options).ok()?;
        Some(linked.usage().onchip_bytes)
    };

    // A knapsack: the best choice for each number of bytes.
    let mut best = vec![(0, Vec::new()); ONCHIP_BYTES + 1];
    for (&section, &worth) in &worth {
        let bytes = onchip_bytes(&[section]).unwrap_or(usize::MAX);
        for room in (bytes..=ONCHIP_BYTES).rev() {
            let (before, others) = &best[room - bytes];
            if before + worth > best[room].0 {
                best[room] = (before + worth, [&others[..], &[section]].concat());
            }
        }
    }

    // Sections that lie together reach each other with shorter branches, which may leave room.
    let (_, mut chosen) = best.swap_remove(ONCHIP_BYTES);
    let mut rest: Vec<_> = worth.iter().filter(|(s, _)| !chosen.contains(s)).collect();
    rest.sort_by_key(|(_, worth)| std::cmp::Reverse(**worth));
    for (section, _) in rest {
        chosen.push(section);
        if onchip_bytes(&chosen).is_none() {
            chosen.pop();
        }
    }
    chosen.into_iter().map(String::from).collect()
}
