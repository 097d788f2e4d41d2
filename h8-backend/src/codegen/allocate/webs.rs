//! Joins values that are copied into one another and never live together. A web shares one home
//! register and one slot.

use petgraph::unionfind::UnionFind;

use super::liveness::{Liveness, Position, Ranges};
use crate::codegen::instruction::{Part, Place};
use crate::codegen::lir::{Backing, Exit, Function, Kind, Operand, Source, Template, Value};

/// A copy that is saved if `own` of this web and `other` lie in one register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub own: Part,
    pub other: Source,
    pub frequency: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Web {
    pub ranges: Ranges,
    /// How often its values are defined or used.
    pub weight: f32,
    pub links: Vec<Link>,
    /// Registers in which it saves a copy at a call, and how often.
    pub wishes: Vec<(Place, f32)>,
}

pub(super) struct Webs {
    /// The value that stands for each value's web.
    leaders: Vec<u32>,
    /// By leader. The other entries are empty.
    pub all: Vec<Web>,
}

struct Copy {
    from: Source,
    to: Source,
    frequency: f32,
}

/// Added to each frequency: a copy takes room even if it never runs.
const ROOM: f32 = 1.0;

impl Webs {
    pub fn of(function: &Function, liveness: &Liveness) -> Self {
        let mut all: Vec<Web> = (0..function.sizes.len())
            .map(|value| web_of_one(function, liveness, value))
            .collect();
        let mut copies = copies_and_wishes(function, &mut all);
        copies.retain(|copy| !function.is_constant(copy.from.value));
        copies.sort_by(|a, b| b.frequency.total_cmp(&a.frequency));
        let mut sets = UnionFind::new(all.len());
        for copy in &copies {
            if (copy.from.part, copy.to.part) == (Part::Whole, Part::Whole) {
                join(&mut sets, &mut all, copy.from.value, copy.to.value);
            }
        }
        let leaders = sets.into_labeling();
        let mut webs = Self { leaders, all };
        for copy in &copies {
            for (own, other) in [(copy.from, copy.to), (copy.to, copy.from)] {
                let leader = webs.leader(own.value);
                if leader != webs.leader(other.value) {
                    webs.all[leader].links.push(Link {
                        own: own.part,
                        other,
                        frequency: copy.frequency + ROOM,
                    });
                }
            }
        }
        webs
    }

    pub fn leader(&self, value: Value) -> usize {
        self.leaders[value.index()] as usize
    }

    /// For each leader, the first and last position at which its slot may be read or written.
    pub fn slot_spans(
        &self,
        function: &Function,
        liveness: &Liveness,
    ) -> Vec<(Position, Position)> {
        let span = |web: &Web| Some((web.ranges.0.first()?.0, web.ranges.0.last()?.1));
        let mut spans: Vec<_> =
            (self.all.iter().map(span).map(Option::unwrap_or_default)).collect();
        for (block, predecessors) in function.blocks.iter().zip(&liveness.predecessors) {
            for &parameter in &block.parameters {
                let span = &mut spans[self.leader(parameter)];
                for &(from, _) in predecessors {
                    let edge = liveness.block_starts[from + 1] - 1;
                    *span = (span.0.min(edge), span.1.max(edge));
                }
            }
        }
        spans
    }
}

fn web_of_one(function: &Function, liveness: &Liveness, value: usize) -> Web {
    let uses = &liveness.uses[value];
    let defined = match function.backings[value] {
        Backing::Frame => function.blocks[liveness.definitions[value].1].frequency + ROOM,
        Backing::Variable(_) => 0.0,
        Backing::Constant(_) => return Web::default(),
    };
    let wishes = (uses.iter()).filter_map(|used| Some((used.wanted_in?, used.frequency + ROOM)));
    Web {
        ranges: liveness.ranges[value].clone(),
        weight: defined + uses.iter().map(|used| used.frequency + ROOM).sum::<f32>(),
        links: Vec::new(),
        wishes: wishes.collect(),
    }
}

fn copies_and_wishes(function: &Function, webs: &mut [Web]) -> Vec<Copy> {
    let mut copies = Vec::new();
    let entry = &function.blocks[0];
    for (parameter, &place) in entry.parameters.iter().zip(&function.parameter_places) {
        webs[parameter.index()]
            .wishes
            .push((place, entry.frequency + ROOM));
    }
    for block in &function.blocks {
        let frequency = block.frequency;
        let mut copy = |from, to| {
            copies.push(Copy {
                from,
                to,
                frequency,
            })
        };
        let updates = |template: &Template, copy: &mut dyn FnMut(Source, Source)| {
            for operand in &template.operands {
                if let Operand::Update(source, result) = *operand {
                    copy(source, result.whole());
                }
            }
        };
        for inst in &block.insts {
            match &inst.kind {
                Kind::Template(template) => updates(template, &mut copy),
                Kind::Pack { high, low, result } => {
                    copy(*low, result.part(Part::Low));
                    if let Some(high) = high {
                        copy(*high, result.part(Part::High));
                    }
                }
                Kind::Call(call) => {
                    for &(result, place) in &call.results {
                        webs[result.index()].wishes.push((place, frequency + ROOM));
                    }
                }
                Kind::Load(..) | Kind::Store(..) => {}
            }
        }
        if let Exit::Branch(test, ..) = &block.exit {
            updates(test, &mut copy);
        }
        for edge in block.exit.edges() {
            let parameters = &function.blocks[edge.target].parameters;
            copies.extend(
                edge.arguments
                    .iter()
                    .zip(parameters)
                    .map(|(&from, to)| Copy {
                        from,
                        to: to.whole(),
                        // A copy on an edge may cost a jump too.
                        frequency: edge.frequency * 1.5,
                    }),
            );
        }
    }
    copies
}

fn join(sets: &mut UnionFind<u32>, webs: &mut [Web], a: Value, b: Value) {
    let mut pair = [a, b].map(|value| sets.find_mut(value.0));
    pair.sort_by_key(|&leader| webs[leader as usize].ranges.0.len());
    let [small, large] = pair.map(|leader| leader as usize);
    let interferes = |&(start, end): &_| webs[large].ranges.overlaps(start, end);
    if small == large || webs[small].ranges.0.iter().any(interferes) {
        return;
    }
    let (mut small, mut large) = (
        std::mem::take(&mut webs[small]),
        std::mem::take(&mut webs[large]),
    );
    for &range in &small.ranges.0 {
        large.ranges.insert(range);
    }
    large.weight += small.weight;
    if small.wishes.len() > large.wishes.len() {
        std::mem::swap(&mut small.wishes, &mut large.wishes);
    }
    large.wishes.append(&mut small.wishes);
    sets.union(a.0, b.0);
    webs[sets.find_mut(a.0) as usize] = large;
}
