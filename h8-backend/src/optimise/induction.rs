//! Induction variables: a product or an address that moves by a fixed step gets a counter of its
//! own, and a counter that only ends its loop is replaced by the cheapest one that does.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::Context;
use super::loop_form::{Counter, LoopForm};
use crate::ir::{
    BinaryOp::{self, *},
    BlockId, Condition, Constant, Conversion, Exit, Function, Inst, LoopId, Op, Operand, Place,
    Region, Substitution, Table, Target, Test, Type, Value,
};

/// A counter of its own pays for a value that takes this many instructions to compute.
const COSTLY: u32 = 3;
/// Each new counter takes a register.
const MOST_NEW_COUNTERS: usize = 3;

/// A value that is `start` in the first round, and `step` more in each further one.
#[derive(Clone, Copy)]
struct Linear {
    counter: Value,
    start: Operand,
    step: Operand,
    /// The instructions that it takes to get from the counter to the value.
    cost: u32,
}

/// Where a value is read: in a block's instruction, or in its exit.
type Use = (BlockId, Option<usize>);

pub(super) fn reduce(function: &mut Function, _: &Context) {
    let Some(form) = LoopForm::establish(function) else {
        return;
    };
    let homes = function.defining_blocks();
    let mut uses: Table<Value, Vec<Use>> = function.values.with_each(Vec::new());
    for (id, block) in function.blocks.iter() {
        let of_insts = block.insts.iter().enumerate();
        let of_insts =
            of_insts.flat_map(|(nth, inst)| inst.op.operands().map(move |x| (x, Some(nth))));
        for (operand, nth) in of_insts.chain(block.exit.operands().map(|x| (x, None))) {
            if let Operand::Value(value) = operand {
                uses[value].push((id, nth));
            }
        }
    }
    let mut edits = Edits::default();
    for id in form.loops.all.ids() {
        let mut reducer = Reducer {
            function,
            form: &form,
            id,
            homes: &homes,
            uses: &uses,
            edits: &mut edits,
            linear: BTreeMap::new(),
        };
        reducer.run();
    }
    // Later places first, so that the earlier ones stay where they were noted.
    edits
        .insertions
        .sort_by_key(|&(block, nth, _)| (block, nth));
    for (block, nth, inst) in edits.insertions.into_iter().rev() {
        let insts = &mut function.blocks[block].insts;
        insts.insert(nth.min(insts.len()), inst);
    }
    edits.substitution.apply(function);
}

/// Changes that wait until all loops have been looked at, since they would move the uses.
#[derive(Default)]
struct Edits {
    substitution: Substitution,
    insertions: Vec<(BlockId, usize, Inst)>,
}

struct Reducer<'a> {
    function: &'a mut Function,
    form: &'a LoopForm,
    id: LoopId,
    homes: &'a Table<Value, Option<BlockId>>,
    uses: &'a Table<Value, Vec<Use>>,
    edits: &'a mut Edits,
    linear: BTreeMap<Value, Linear>,
}

impl Reducer<'_> {
    fn run(&mut self) {
        let (form, id, homes) = (self.form, self.id, self.homes);
        let counters = form.counters(self.function, id, |x| is_invariant(x, form, id, homes));
        self.find_linear_values(&counters);
        let mut room = MOST_NEW_COUNTERS;
        for counter in counters {
            let end = self.end_of(counter);
            if let Some(end) = end {
                self.replace_after_loop(counter.next, end);
            }
            let needed = self.needed(counter, end.is_some());
            let replaceable =
                |value: &Value| self.linear[value].cost > 0 || self.array_of(*value).is_some();
            let only_addresses = needed.iter().all(|&value| self.is_address(value));
            let dies = end.is_some()
                && needed.len() <= room
                && needed.iter().all(replaceable)
                && (only_addresses || needed.iter().all(|x| self.linear[x].cost > 1));
            let worthwhile = |value: &Value| dies || self.linear[value].cost >= COSTLY;
            let chosen: Vec<Value> = needed.into_iter().filter(worthwhile).take(room).collect();
            room -= chosen.len();
            let added: Vec<Counter> = chosen.into_iter().map(|x| self.give_counter(x)).collect();
            if let (Some(end), true) = (end, dies) {
                self.replace_test(counter, end, &added);
            }
        }
    }

    /// Computes something before the loop.
    fn prepare(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Operand {
        match (a, b) {
            (Operand::Constant(a), Operand::Constant(b)) => op.apply(a, b).into(),
            _ => self.before_loop(self.function.type_of(a), Op::Binary(op, a, b)),
        }
    }

    fn prepare_narrow(&mut self, x: Operand, ty: Type) -> Operand {
        match x {
            _ if self.function.type_of(x) == ty => x,
            Operand::Constant(x) => Conversion::Truncate.apply(x, ty).into(),
            _ => self.before_loop(ty, Op::Convert(Conversion::Truncate, x)),
        }
    }

    fn before_loop(&mut self, ty: Type, op: Op) -> Operand {
        let origin = self.function.blocks[self.form.latch(self.id)].origin;
        self.function
            .append(self.form.preheader(self.id), ty, op, origin)
    }

    fn find_linear_values(&mut self, counters: &[Counter]) {
        for &Counter {
            value, start, step, ..
        } in counters
        {
            let linear = Linear {
                counter: value,
                start,
                step,
                cost: 0,
            };
            self.linear.insert(value, linear);
        }
        for &block in &self.form.loops.all[self.id].own_blocks {
            for nth in 0..self.function.blocks[block].insts.len() {
                let inst = &self.function.blocks[block].insts[nth];
                if let (Op::Binary(..) | Op::Convert(..), [result]) = (&inst.op, &inst.results[..])
                    && let (op, result) = (inst.op.clone(), *result)
                    && self.uses.get(result).is_some()
                    && let Some(linear) = self.derive(&op, self.function.values[result])
                {
                    self.linear.insert(result, linear);
                }
            }
        }
    }

    fn derive(&mut self, op: &Op, ty: Type) -> Option<Linear> {
        let linear = |x: Operand| self.linear.get(&x.value()?).copied();
        let invariant = |x: Operand| is_invariant(x, self.form, self.id, self.homes);
        let (op, from, other, reversed) = match *op {
            Op::Convert(Conversion::Truncate, x) => {
                let from = linear(x)?;
                let [start, step] = [from.start, from.step].map(|x| self.prepare_narrow(x, ty));
                return Some(Linear {
                    start,
                    step,
                    ..from
                });
            }
            Op::Binary(op, a, b) if invariant(b) => (op, linear(a)?, b, false),
            Op::Binary(op, a, b) if invariant(a) && op != ShiftLeft => (op, linear(b)?, a, true),
            _ => return None,
        };
        let (step, cost) = match (op, other) {
            (Sub, _) if reversed => (self.prepare(Sub, Operand::int(ty, 0), from.step), 2),
            (Add, Operand::Constant(_)) => (from.step, 0),
            (Add | Sub, _) => (from.step, 2),
            (ShiftLeft, Operand::Constant(places)) => {
                (self.prepare(op, from.step, other), 1 + places.bits())
            }
            (Mul, _) => (self.prepare(op, from.step, other), 2 * COSTLY),
            _ => return None,
        };
        let start = match reversed {
            true => self.prepare(op, other, from.start),
            false => self.prepare(op, from.start, other),
        };
        let cost = from.cost + cost;
        Some(Linear {
            start,
            step,
            cost,
            ..from
        })
    }

    /// The limit of a counter that moves by one, if the loop goes on until they are equal.
    fn end_of(&self, counter: Counter) -> Option<Operand> {
        let Exit::Branch(test, edges) = &self.function.blocks[self.form.latch(self.id)].exit else {
            return None;
        };
        let goes_on = if edges[0].to == self.form.header(self.id) {
            *test
        } else {
            test.negated()
        };
        let leaves = edges
            .iter()
            .any(|edge| !self.form.loops.contains(self.id, edge.to));
        let unit = counter.step.constant()?.signed().unsigned_abs() == 1;
        let counts = goes_on.condition == Condition::NotEqual && goes_on.a == counter.next.into();
        let fixed = is_invariant(goes_on.b, self.form, self.id, self.homes);
        (leaves && unit && counts && fixed).then_some(goes_on.b)
    }

    /// Whether a block is reached only by the latch's way out.
    fn follows_latch(&self, block: BlockId) -> bool {
        let edges = self.function.blocks[self.form.latch(self.id)].exit.edges();
        let flow = &self.form.flow;
        edges
            .iter()
            .any(|edge| flow.incoming[edge.to].len() == 1 && flow.dominates(edge.to, block))
    }

    /// When the loop has run out, its counter is at its limit.
    fn replace_after_loop(&mut self, next: Value, end: Operand) {
        let replace = |operand: &mut Operand| {
            if *operand == next.into() {
                *operand = end;
            }
        };
        for &(block, nth) in &self.uses[next] {
            match nth {
                _ if !self.follows_latch(block) => {}
                Some(nth) => self.function.blocks[block].insts[nth]
                    .op
                    .operands_mut()
                    .for_each(replace),
                None => self.function.blocks[block]
                    .exit
                    .operands_mut()
                    .for_each(replace),
            }
        }
        let edges = self.function.blocks[self.form.latch(self.id)]
            .exit
            .edges_mut();
        for edge in edges
            .iter_mut()
            .filter(|edge| edge.to != self.form.header(self.id))
        {
            edge.arguments.iter_mut().for_each(replace);
        }
    }

    /// The linear values of a counter that something else than such a value reads.
    fn needed(&self, counter: Counter, ends_loop: bool) -> BTreeSet<Value> {
        let latch = self.form.latch(self.id);
        let is_real = |value: Value, &(block, nth): &Use| match nth {
            _ if value == counter.next && ends_loop && self.follows_latch(block) => false,
            Some(nth) => {
                let result = self.function.blocks[block].insts[nth].results.first();
                !result.is_some_and(|result| self.linear.contains_key(result))
            }
            None if value == counter.next && block == latch => {
                let operands = self.function.blocks[latch].exit.operands();
                operands.filter(|&x| x == value.into()).count() > 1 + usize::from(ends_loop)
            }
            None => true,
        };
        let own = self
            .linear
            .iter()
            .filter(|(_, linear)| linear.counter == counter.value);
        let values = own.map(|(&value, _)| value);
        values
            .filter(|&value| self.uses[value].iter().any(|at| is_real(value, at)))
            .collect()
    }

    /// The regions that a value indexes, with `None` for each use that is neither that nor linear.
    fn indexed(&self, value: Value) -> impl Iterator<Item = Option<Region>> {
        self.uses[value].iter().filter_map(move |&(block, nth)| {
            let Some(inst) = nth.map(|nth| &self.function.blocks[block].insts[nth]) else {
                return Some(None);
            };
            match inst.op {
                Op::Store(_, stored) if stored == value.into() => Some(None),
                Op::Load(place) | Op::Store(place, _) if place.index == value.into() => {
                    Some(matches!(place.base, Operand::Address(..)).then_some(place.region))
                }
                _ if inst
                    .results
                    .first()
                    .is_some_and(|x| self.linear.contains_key(x)) =>
                {
                    None
                }
                _ => Some(None),
            }
        })
    }

    fn is_address(&self, value: Value) -> bool {
        self.indexed(value).all(|region| region.is_some())
    }

    /// The one global for which a value is an index and nothing else.
    fn array_of(&self, value: Value) -> Option<Target> {
        let mut regions = self.indexed(value);
        match regions.next()?? {
            first @ Region::Global(id) if regions.all(|region| region == Some(first)) => {
                Some(Target::Global(id))
            }
            _ => None,
        }
    }

    /// Makes a linear value a counter. If it indexes one array, it becomes a pointer into it.
    fn give_counter(&mut self, value: Value) -> Counter {
        let Linear {
            mut start, step, ..
        } = self.linear[&value];
        let Some(array) = self.array_of(value) else {
            let counter = self.add_counter(start, step, None);
            self.edits.substitution.replace(value, counter.value.into());
            return counter;
        };
        let accesses: Vec<(BlockId, usize)> = (self.uses[value].iter())
            .filter_map(|&(block, nth)| Some((block, nth?)))
            .filter(|&(block, nth)| {
                self.function
                    .access(&self.function.blocks[block].insts[nth])
                    .is_some()
            })
            .collect();
        let offset_of = |function: &Function, (block, nth): (BlockId, usize)| match function
            .access(&function.blocks[block].insts[nth])
        {
            Some((
                Place {
                    base: Operand::Address(_, offset),
                    ..
                },
                _,
            )) => offset,
            _ => 0,
        };
        let first = offset_of(self.function, accesses[0]);
        start = self.prepare(Add, start, Operand::Address(array, first));
        // Right after its one access, the step can become a post-increment.
        let after = match accesses[..] {
            [(block, nth)] if self.form.loops.around[block] == Some(self.id) => {
                Some((block, nth + 1))
            }
            _ => None,
        };
        let after = after.filter(|&(block, _)| self.form.runs_each_round(self.id, block));
        let counter = self.add_counter(start, step, after);
        for (block, nth) in accesses {
            let offset = offset_of(self.function, (block, nth)).wrapping_sub(first);
            if let Op::Load(place) | Op::Store(place, _) =
                &mut self.function.blocks[block].insts[nth].op
            {
                (place.base, place.index) = (Operand::int(Type::I16, offset), counter.value.into());
            }
        }
        counter
    }

    /// Adds a counter that takes its step at the given place, or else at the end of the round.
    fn add_counter(
        &mut self,
        start: Operand,
        step: Operand,
        at: Option<(BlockId, usize)>,
    ) -> Counter {
        let (form, id, latch) = (self.form, self.id, self.form.latch(self.id));
        let ty = self.function.type_of(start);
        let value = self.function.add_param(form.header(id), ty);
        let origin = self.function.blocks[latch].origin;
        let (inst, _) = self
            .function
            .new_inst(ty, Op::Binary(Add, value.into(), step), origin);
        let next = inst.results[0];
        let (block, nth) = at.unwrap_or((latch, self.function.blocks[latch].insts.len()));
        self.edits.insertions.push((block, nth, inst));
        form.arguments(self.function, id, form.preheader(id))
            .push(start);
        form.arguments(self.function, id, latch).push(next.into());
        Counter {
            value,
            next,
            start,
            step,
        }
    }

    /// Ends the loop by a byte that counts down, by a counter that is there anyway, or by a wider
    /// one that counts down, in that order of preference.
    fn replace_test(&mut self, counter: Counter, end: Operand, others: &[Counter]) {
        let ty = self.function.values[counter.value];
        let count = match counter.step.constant().map(Constant::signed) {
            Some(1) => self.prepare(Sub, end, counter.start),
            _ => self.prepare(Sub, counter.start, end),
        };
        let possible = u64::from(ty.mask()) + 1;
        let bound = self.function.blocks[self.form.header(self.id)]
            .rounds
            .map(u64::from);
        let exact = count.constant().map(|count| u64::from(count.bits()));
        let most = exact
            .filter(|&count| count > 0)
            .or(bound)
            .unwrap_or(possible)
            .min(possible);
        let holds = |ty: Type, span: u64| span <= u64::from(ty.mask()) + 1;
        let serves = |other: &&Counter| {
            let (own, step) = (self.function.values[other.value], other.step.constant());
            let step = step.map_or(0, |step| u64::from(step.signed().unsigned_abs()));
            own == Type::I16 && own <= ty && step > 0 && holds(own, most * step)
        };
        let (next, end) = match others.iter().find(serves) {
            Some(other) if !holds(Type::I8, most) => {
                let count = self.prepare_narrow(count, Type::I16);
                let span = self.prepare(Mul, count, other.step);
                (other.next, self.prepare(Add, other.start, span))
            }
            _ => {
                let narrowest = [Type::I8, Type::I16]
                    .into_iter()
                    .find(|&ty| holds(ty, most));
                let ty = narrowest.unwrap_or(ty);
                let count = self.prepare_narrow(count, ty);
                (
                    self.add_counter(count, Operand::int(ty, -1), None).next,
                    Operand::int(ty, 0),
                )
            }
        };
        if let Exit::Branch(test, _) = &mut self.function.blocks[self.form.latch(self.id)].exit {
            *test = Test::new(next, test.condition, end);
        }
    }
}

fn is_invariant(
    x: Operand,
    form: &LoopForm,
    id: LoopId,
    homes: &Table<Value, Option<BlockId>>,
) -> bool {
    match x.value().map(|value| homes.get(value)) {
        Some(Some(&Some(home))) => !form.loops.contains(id, home),
        // A value that an inner loop's reduction has added.
        Some(_) => false,
        None => true,
    }
}
