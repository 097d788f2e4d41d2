//! Where a program's time went, block by block.

use std::collections::{BTreeMap, BTreeSet};

use compiler::{BlockRef, Firmware};
use h8_asm::Address;
use h8_asm::isa::{Condition, Instruction, Target};
use serde::Serialize;
use simulator::{Brick, Profile};

use crate::Session;
use crate::debugger::instruction_at;

/// Deeper than the libraries' calls go. What still circles between routines then stays with them.
const MOST_HAND_OVERS: usize = 32;

/// The time of one block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BlockTime {
    /// The block.
    #[serde(flatten)]
    pub block: BlockRef,
    /// The states of its own instructions and of the routines that they call.
    pub states: u64,
    /// The states of its own instructions, which are exact. A routine's states are shared out by
    /// the number of calls.
    pub own_states: u64,
}

/// The states since the first block. The three parts add up to the whole.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Times {
    /// Each block that has run, the costliest first.
    pub blocks: Vec<BlockTime>,
    /// Interrupts, and whatever else no block asked for.
    pub runtime: u64,
    /// The CPU slept.
    pub asleep: u64,
}

/// Who runs an instruction: a block, or the routine that starts at an address.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner<'a> {
    Block(&'a BlockRef),
    Routine(Address),
}

#[derive(Default)]
struct Account<'a> {
    own_states: u64,
    /// Its own, and those handed over to it.
    states: f64,
    entries: Vec<(Owner<'a>, u64)>,
}

impl Session {
    /// The time per block so far, if the session was set up with a profile.
    pub fn profile(&self) -> Option<Times> {
        let blocks = share_out(self.firmware()?, self.brick(), self.brick().profile()?);
        let asleep = self.time_asleep().0;
        let in_blocks: u64 = blocks.iter().map(|block| block.states).sum();
        Some(Times {
            blocks,
            runtime: self.time_on_brick().0.saturating_sub(in_blocks + asleep),
            asleep,
        })
    }
}

/// A call, jump or branch that has been taken.
struct Transfer {
    from: Address,
    to: Address,
    runs: u64,
    is_call: bool,
}

fn transfers(brick: &Brick, profile: &Profile) -> Vec<Transfer> {
    use Instruction::*;
    let transfer = |from: Address, runs: u64| {
        let (to, runs, is_call) = match instruction_at(brick, from)? {
            Bsr(to) | Jsr(Target::Absolute(to)) => (to, runs, true),
            Branch(Condition::Always, to) | Jmp(Target::Absolute(to)) => (to, runs, false),
            Branch(_, to) => (
                to,
                runs.saturating_sub(profile.at(from.offset(2)).runs),
                false,
            ),
            _ => return None,
        };
        (runs > 0).then_some(Transfer {
            from,
            to: Address(to),
            runs,
            is_call,
        })
    };
    profile
        .iter()
        .filter_map(|(from, cost)| transfer(from, cost.runs))
        .collect()
}

/// Where routines begin: at each section, and wherever a call or another section leads.
fn routine_starts(firmware: &Firmware, transfers: &[Transfer]) -> BTreeSet<Address> {
    let sections: BTreeSet<Address> = firmware
        .linked()
        .sections()
        .iter()
        .map(|s| s.address)
        .collect();
    let section_of = |address: Address| sections.range(..=address).next_back();
    let entries = transfers
        .iter()
        .filter(|t| t.is_call || section_of(t.from) != section_of(t.to));
    entries
        .map(|t| t.to)
        .chain(sections.iter().copied())
        .collect()
}

/// Hands each routine's states to those who enter it, in proportion, until they reach blocks.
fn share_out(firmware: &Firmware, brick: &Brick, profile: &Profile) -> Vec<BlockTime> {
    let mut transfers = transfers(brick, profile);
    let routines = routine_starts(firmware, &transfers);
    // One routine may also run on into the next.
    transfers.extend(
        routines
            .iter()
            .filter_map(|&to| {
                let from = [-2, -4]
                    .map(|back| to.offset(back))
                    .into_iter()
                    .find(|&at| profile.at(at).runs > 0)?;
                let goes_on =
                    |last: &Instruction| from.offset(last.size() as i32) == to && !last.ends_path();
                instruction_at(brick, from).filter(goes_on)?;
                let jumped_in: u64 = transfers
                    .iter()
                    .filter(|t| t.to == to)
                    .map(|t| t.runs)
                    .sum();
                Some(Transfer {
                    from,
                    to,
                    runs: profile.at(to).runs.checked_sub(jumped_in)?,
                    is_call: false,
                })
            })
            .collect::<Vec<_>>(),
    );
    let owner = |address: Address| match firmware.block_at(address) {
        Some(block) => Owner::Block(block),
        None => Owner::Routine(
            routines
                .range(..=address)
                .next_back()
                .copied()
                .unwrap_or_default(),
        ),
    };

    let mut accounts: BTreeMap<Owner, Account> = BTreeMap::new();
    for (address, cost) in profile.iter() {
        let account = accounts.entry(owner(address)).or_default();
        account.own_states += cost.states.0;
        account.states = account.own_states as f64;
    }
    for &Transfer { from, to, runs, .. } in &transfers {
        if owner(from) != owner(to) {
            accounts
                .entry(owner(to))
                .or_default()
                .entries
                .push((owner(from), runs));
        }
    }
    for _ in 0..MOST_HAND_OVERS {
        let mut shares = Vec::new();
        for (owner, account) in &mut accounts {
            let Owner::Routine(start) = *owner else {
                continue;
            };
            // Entries that no instruction explains are interrupts, and their share goes to no block.
            let explained: u64 = account.entries.iter().map(|entry| entry.1).sum();
            let each =
                std::mem::take(&mut account.states) / explained.max(profile.at(start).runs) as f64;
            shares.extend(
                account
                    .entries
                    .iter()
                    .map(|&(to, runs)| (to, each * runs as f64)),
            );
        }
        for (to, states) in shares {
            accounts.entry(to).or_default().states += states;
        }
    }

    let mut blocks: Vec<BlockTime> = (accounts.into_iter())
        .filter_map(|(owner, account)| match owner {
            Owner::Block(block) if account.own_states > 0 => Some(BlockTime {
                block: block.clone(),
                states: account.states as u64,
                own_states: account.own_states,
            }),
            _ => None,
        })
        .collect();
    blocks.sort_by_key(|block| std::cmp::Reverse(block.states));
    blocks
}
