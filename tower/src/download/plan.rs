//! The cheapest way to turn what the brick holds into a new image.

use std::ops::Range;

use h8_asm::Address;
use runtime::infrared::loader::loader;

use super::pack::{Memory, pack};
use super::{block_size, frame};
use crate::firmware::{LOADABLE_END, START};

const RAM_END: usize = 0xF000;
/// The cost of a frame that stores, in bytes: its framing, address, reply and the pause.
const STORE_COST: usize = frame::OVERHEAD + 2 + frame::REPLY_BYTES + 5;

/// What the brick holds from [`START`] on, as far as it is known.
pub(super) type Held = Vec<Option<u8>>;

/// Bytes for an address.
pub(super) struct Write {
    pub(super) address: usize,
    pub(super) bytes: Vec<u8>,
}

impl Write {
    /// What it costs on the air, in bytes.
    fn cost(&self) -> usize {
        self.bytes.len() + STORE_COST * self.bytes.len().div_ceil(block_size::LARGEST)
    }
}

/// Where the tools go: above the image, and below the ROM's variables if there is room.
#[derive(Clone, Copy)]
pub(super) struct Tools {
    check: usize,
    unpack: usize,
}

impl Tools {
    pub(super) fn above(image: &[u8]) -> Self {
        let below = |end: usize| {
            let check = end - loader().check.len();
            let unpack = check - loader().unpack.len();
            Self { check, unpack }
        };
        match below(LOADABLE_END) {
            tools if START + image.len() <= tools.unpack => tools,
            _ => below(RAM_END),
        }
    }

    pub(super) fn check(self) -> Address {
        Address(self.check as u16)
    }

    pub(super) fn unpack(self) -> Address {
        Address(self.unpack as u16)
    }

    pub(super) fn write_check(self) -> Write {
        Write {
            address: self.check,
            bytes: loader().check.clone(),
        }
    }
}

pub(super) struct Plan {
    pub(super) writes: Vec<Write>,
    /// The arguments of the unpacker, if it must run after the writes.
    pub(super) unpack: Option<[u16; 4]>,
}

impl Plan {
    pub(super) fn new(image: &[u8], held: &Held, tools: Tools) -> Self {
        let direct = direct(image, held);
        if direct.cost() <= loader().unpack.len() + 2 * STORE_COST {
            return direct;
        }
        let packed = packed(image, held, tools);
        packed
            .filter(|plan| plan.cost() < direct.cost())
            .unwrap_or(direct)
    }

    /// Adds the tool that checks the image, in the frames of its neighbour if it has one.
    pub(super) fn with_check(mut self, tools: Tools) -> Self {
        let check = tools.write_check();
        match self.writes.last_mut() {
            Some(last) if last.address + last.bytes.len() == check.address => {
                last.bytes.extend(check.bytes);
            }
            _ => self.writes.push(check),
        }
        self
    }

    /// What it costs on the air, in bytes.
    pub(super) fn cost(&self) -> usize {
        let call = self.unpack.map_or(0, |_| 2 * STORE_COST);
        call + self.writes.iter().map(Write::cost).sum::<usize>()
    }
}

/// Stores each run of bytes that differ.
fn direct(image: &[u8], held: &Held) -> Plan {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for at in (0..image.len()).filter(|&at| held.get(at) != Some(&Some(image[at]))) {
        match runs.last_mut() {
            Some(run) if at - run.end < STORE_COST => run.end = at + 1,
            _ => runs.push(at..at + 1),
        }
    }
    let write = |run: Range<usize>| Write {
        address: START + run.start,
        bytes: image[run].to_vec(),
    };
    Plan {
        writes: runs.into_iter().map(write).collect(),
        unpack: None,
    }
}

/// Stores a compressed stream just below the unpacker, if there is room for it.
fn packed(image: &[u8], held: &Held, tools: Tools) -> Option<Plan> {
    let room = tools.unpack - START;
    let useful = held
        .iter()
        .rposition(|byte| byte.is_some_and(|byte| byte != 0));
    // The stream and the old image share the room, and the stream's size is not known beforehand.
    for reserved in [room / 16, room / 4, room] {
        let old = &held[..useful.map_or(0, |last| last + 1).min(room - reserved)];
        let shift = image.len().min(room - reserved - old.len()) & !1;
        let packed = pack(&Memory {
            new: image,
            old,
            shift,
        });
        let stream_start = room.checked_sub(packed.stream.len())?;
        if stream_start < packed.lead.max(old.len() + shift) {
            continue;
        }
        let arguments = [old.len(), old.len() + shift, image.len(), stream_start];
        return Some(Plan {
            writes: vec![Write {
                address: START + stream_start,
                bytes: [packed.stream.as_slice(), &loader().unpack].concat(),
            }],
            unpack: Some(arguments.map(|offset| (START + offset) as u16)),
        });
    }
    None
}
