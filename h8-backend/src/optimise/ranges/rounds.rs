//! How many rounds a loop can make, and so how far a sum that it builds up can go.

use super::{Facts, Range, range_of};
use crate::ir::{
    BinaryOp, BlockId, Condition, Conversion, Exit, Flow, Function, Loops, Op, Operand, Table,
    Test, Value,
};

/// Bounds the definitions that are looked at for one parameter.
const EFFORT: u32 = 48;

#[derive(Clone, Copy)]
pub(super) enum Definition {
    None,
    Param(BlockId, usize),
    Inst(BlockId, usize),
}

/// The loops of a function, and the way back from each value to its definition.
pub(super) struct Cycles {
    pub definitions: Table<Value, Definition>,
    /// The edges into each block: those from before it, and those that go back to it.
    edges: Table<BlockId, [Vec<(BlockId, usize)>; 2]>,
    /// For the header of a loop that begins with a test: the test under which the loop goes on.
    goes_on: Table<BlockId, Option<Test>>,
}

/// How a value differs from a loop's parameter.
#[derive(Clone, Copy)]
struct Change {
    total: Range,
    /// The differences on the way, from 0 on.
    passed: Range,
    /// The sums must stay in this range, or else they wrap.
    room: Range,
}

impl Change {
    fn then(self, step: Range) -> Self {
        let total = self.total.plus(step);
        let passed = self.passed.join(total);
        Self {
            total,
            passed,
            ..self
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            total: self.total.join(other.total),
            passed: self.passed.join(other.passed),
            room: self.room.meet(other.room),
        }
    }

    /// All differences that up to `rounds` such changes in a row pass.
    fn repeated(self, rounds: u32) -> Range {
        let before_last = Range::new(0, i64::from(rounds.max(1)) - 1);
        // The total is empty where no round is ever completed.
        let completed = self.total.join(Range::new(0, 0)).times(before_last);
        completed.plus(self.passed)
    }
}

impl Cycles {
    pub fn of(function: &Function, flow: &Flow) -> Self {
        let mut cycles = Self {
            definitions: function.values.with_each(Definition::None),
            edges: function.blocks.with_each(Default::default()),
            goes_on: function.blocks.with_each(None),
        };
        for (id, block) in function.blocks.iter() {
            for (nth, &param) in block.params.iter().enumerate() {
                cycles.definitions[param] = Definition::Param(id, nth);
            }
            for (nth, inst) in block.insts.iter().enumerate() {
                for &result in &inst.results {
                    cycles.definitions[result] = Definition::Inst(id, nth);
                }
            }
            for &(from, nth) in &flow.incoming[id] {
                cycles.edges[id][usize::from(flow.goes_back(from, id))].push((from, nth));
            }
        }
        let loops = Loops::of(function, flow);
        for (id, each) in loops.all.iter() {
            if let Exit::Branch(test, [yes, no]) = &function.blocks[each.header].exit
                && each.latches.len() == cycles.edges[each.header][1].len()
            {
                let stays = [yes, no].map(|edge| loops.contains(id, edge.to));
                cycles.goes_on[each.header] = match stays {
                    [true, false] => Some(*test),
                    [false, true] => Some(test.negated()),
                    _ => None,
                };
            }
        }
        cycles
    }

    /// The operation that defines a value.
    pub fn op<'f>(&self, value: Value, function: &'f Function) -> Option<&'f Op> {
        match self.definitions[value] {
            Definition::Inst(block, nth) => Some(&function.blocks[block].insts[nth].op),
            _ => None,
        }
    }

    /// The most times that a loop goes back to its header, if its test watches a parameter that
    /// moves toward a limit in every round. `start` gives a parameter's range on entry.
    pub fn rounds(
        &self,
        header: BlockId,
        function: &Function,
        facts: &Facts,
        start: impl Fn(Value) -> Range,
    ) -> Option<u32> {
        let test = self.goes_on[header]?;
        let [a, b] = facts.tests[header];
        let bound = |(test, limit): (Test, Range)| {
            let param = self.copied_param(test.a, header, function)?;
            let change = self.tracer(function, facts).round(param)?;
            let (start, step) = (start(param), change.total);
            let ty = function.type_of(test.a);
            let inside = facts.values[param].satisfying(test.condition, limit, ty);
            if !inside.plus(change.passed).within(change.room) || inside.is_empty() {
                return None;
            }
            let (distance, least_step) = match step {
                _ if test.condition == Condition::NotEqual => return None,
                Range { low: 1.., .. } => (inside.high - start.low, step.low),
                Range { high: ..0, .. } => (start.high - inside.low, -step.high),
                _ => return None,
            };
            u32::try_from(distance.max(0) / least_step + 1).ok()
        };
        [(test, b), (test.swapped(), a)]
            .into_iter()
            .filter_map(bound)
            .min()
    }

    /// The parameter of `header` of which an operand is a copy.
    fn copied_param(&self, mut x: Operand, header: BlockId, function: &Function) -> Option<Value> {
        while let Some(op) = self.op(x.value()?, function) {
            x = match *op {
                Op::Select(_, yes, no) if yes == no => yes,
                Op::Convert(Conversion::SignExtend, source) => source,
                _ => return None,
            };
        }
        let is_own = |&value: &Value| matches!(self.definitions[value], Definition::Param(block, _) if block == header);
        x.value().filter(is_own)
    }

    /// The range of a loop's parameter to which each round adds a bounded amount.
    pub fn bound(
        &self,
        param: Value,
        start: Range,
        function: &Function,
        facts: &Facts,
    ) -> Option<Range> {
        let Definition::Param(header, _) = self.definitions[param] else {
            return None;
        };
        let rounds = facts.rounds[header]?;
        let change = self.tracer(function, facts).round(param)?;
        let range = start.plus(change.repeated(rounds));
        range.within(change.room).then_some(range)
    }

    fn tracer<'a>(&'a self, function: &'a Function, facts: &'a Facts) -> Tracer<'a> {
        Tracer {
            cycles: self,
            function,
            facts,
            effort: EFFORT,
        }
    }
}

/// Follows values back to a loop's parameter, through sums, copies and merges.
struct Tracer<'a> {
    cycles: &'a Cycles,
    function: &'a Function,
    facts: &'a Facts,
    effort: u32,
}

impl Tracer<'_> {
    /// What one round of its loop adds to a parameter.
    fn round(&mut self, param: Value) -> Option<Change> {
        let Definition::Param(header, nth) = self.cycles.definitions[param] else {
            return None;
        };
        self.along(&self.cycles.edges[header][1], nth, param)
    }

    fn along(&mut self, edges: &[(BlockId, usize)], nth: usize, param: Value) -> Option<Change> {
        let mut changes = edges.iter().map(|&(from, edge)| {
            let argument = self.function.blocks[from].exit.edges()[edge].arguments[nth];
            self.change(argument, param)
        });
        let first = changes.next()??;
        changes.try_fold(first, |all, change| Some(all.or(change?)))
    }

    fn change(&mut self, operand: Operand, param: Value) -> Option<Change> {
        self.effort = self.effort.checked_sub(1)?;
        let value = operand.value()?;
        let room = Range::full(self.function.values[value]);
        let range = |x: Operand| range_of(x, &self.facts.values);
        let change = match self.cycles.definitions[value] {
            _ if value == param => {
                let none = Range::new(0, 0);
                Change {
                    total: none,
                    passed: none,
                    room,
                }
            }
            Definition::Param(block, nth) => {
                let [entering, back] = &self.cycles.edges[block];
                let before = self.along(entering, nth, param)?;
                if back.is_empty() {
                    return Some(before);
                }
                let (rounds, inner) = (self.facts.rounds[block]?, self.round(value)?);
                let room = before.room.meet(inner.room);
                Change {
                    room,
                    ..before.then(inner.repeated(rounds))
                }
            }
            _ => match *self.cycles.op(value, self.function)? {
                Op::Select(_, yes, no) if yes == no => self.change(yes, param)?,
                Op::Select(_, yes, no) => self.change(yes, param)?.or(self.change(no, param)?),
                Op::Convert(Conversion::SignExtend | Conversion::Truncate, x) => {
                    self.change(x, param)?
                }
                Op::Binary(BinaryOp::Sub, a, b) => self.change(a, param)?.then(range(b).negated()),
                Op::Binary(BinaryOp::Add, a, b) => match self.change(a, param) {
                    Some(change) => change.then(range(b)),
                    None => self.change(b, param)?.then(range(a)),
                },
                _ => return None,
            },
        };
        let room = change.room.meet(room);
        Some(Change { room, ..change })
    }
}
