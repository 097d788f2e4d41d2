//! One pass over a function, down its dominator tree, with what each branch tells.

use super::rounds::{Cycles, Definition};
use super::{Cell, Facts, Phase, Range, Shared, range_of};
use crate::ir::{
    BinaryOp, BlockId, Callee, Conversion, Edge, Exit, Flow, Function, FunctionId, Global,
    GlobalId, Inst, Op, Operand, Place, Region, Step, Table, Test, Type, Value,
};

/// How far back through definitions a branch's news is carried.
const NEWS_DEPTH: u32 = 4;

pub(super) struct Sweeper<'a> {
    code: Code<'a>,
    state: State,
}

/// What stays the same from sweep to sweep.
struct Code<'a> {
    id: FunctionId,
    function: Function,
    globals: &'a Table<GlobalId, Global>,
    flow: Flow,
    cycles: Cycles,
}

struct State {
    facts: Facts,
    /// Each value's range at the point that the sweep has come to.
    now: Table<Value, Range>,
    /// What branches have overwritten in `now`.
    undo: Vec<(Value, Range)>,
    cells: Table<Value, Cell>,
    reached: Table<BlockId, bool>,
    changed: bool,
}

impl<'a> Sweeper<'a> {
    pub fn new(id: FunctionId, function: Function, globals: &'a Table<GlobalId, Global>) -> Self {
        let flow = Flow::of(&function);
        let mut state = State {
            facts: Facts {
                values: function.values.with_each(Range::EMPTY),
                operands: function.values.with_each([Range::EMPTY; 2]),
                tests: function.blocks.with_each([Range::EMPTY; 2]),
                rounds: function.blocks.with_each(None),
            },
            now: function.values.with_each(Range::EMPTY),
            undo: Vec::new(),
            cells: function.values.with_each(Cell::EMPTY),
            reached: function.blocks.with_each(false),
            changed: false,
        };
        state.reached[function.entry()] = true;
        let code = Code {
            cycles: Cycles::of(&function, &flow),
            id,
            function,
            globals,
            flow,
        };
        Self { code, state }
    }

    pub fn into_facts(self) -> Facts {
        self.state.facts
    }

    /// Says whether another sweep could come out differently.
    pub fn sweep(&mut self, shared: &mut Shared, phase: Phase) -> bool {
        let Self { code, state } = self;
        let mut scopes = Vec::new();
        for step in code.flow.walk() {
            match step {
                Step::Enter(block) => {
                    scopes.push(state.undo.len());
                    if state.reached[block] || phase == Phase::GiveUp {
                        state.visit(block, code, shared, phase);
                    }
                }
                Step::Leave(_) => state.forget_since(scopes.pop().unwrap_or(0)),
            }
        }
        std::mem::take(&mut state.changed)
    }
}

impl State {
    fn range(&self, operand: Operand) -> Range {
        range_of(operand, &self.now)
    }

    fn define(&mut self, value: Value, range: Range) {
        self.changed |= self.facts.values[value] != range;
        (self.facts.values[value], self.now[value]) = (range, range);
    }

    fn forget_since(&mut self, mark: usize) {
        for (value, range) in self.undo.drain(mark..).rev() {
            self.now[value] = range;
        }
    }

    fn visit(&mut self, id: BlockId, code: &Code, shared: &mut Shared, phase: Phase) {
        let block = &code.function.blocks[id];
        self.reached[id] = true;
        self.define_params(id, code, shared, phase);
        let incoming = code.flow.incoming[id].iter();
        let mut ways_in = incoming.filter(|(from, _)| !code.flow.dominates(id, *from));
        if let (Some(&(from, nth)), None) = (ways_in.next(), ways_in.next())
            && let Exit::Branch(test, _) = code.function.blocks[from].exit
        {
            self.assume(if nth == 0 { test } else { test.negated() }, code);
        }
        for inst in &block.insts {
            self.evaluate(inst, code, shared);
        }
        match &block.exit {
            Exit::Jump(edge) => self.follow(id, edge, code),
            Exit::Branch(test, edges) => {
                self.facts.tests[id] = [self.range(test.a), self.range(test.b)];
                for (test, edge) in [*test, test.negated()].into_iter().zip(edges) {
                    let mark = self.undo.len();
                    if self.assume(test, code) {
                        self.follow(id, edge, code);
                    }
                    self.forget_since(mark);
                }
            }
            Exit::Return(results) => self.supply(&mut shared.results[code.id], results),
            Exit::Unreachable => {}
        }
    }

    fn define_params(&mut self, id: BlockId, code: &Code, shared: &Shared, phase: Phase) {
        let function = &code.function;
        let params = &function.blocks[id].params;
        if id == function.entry() {
            for (&param, cell) in params.iter().zip(&shared.params[code.id]) {
                self.define(param, cell.range);
            }
            return;
        }
        if phase == Phase::Shrink {
            let start = |param: Value| self.cells[param].ahead;
            self.facts.rounds[id] = code.cycles.rounds(id, function, &self.facts, start);
        }
        for &param in params {
            let start = self.cells[param].ahead;
            self.cells[param].settle(phase, function.values[param]);
            if let Some(bound) = code.cycles.bound(param, start, function, &self.facts) {
                self.cells[param].range = self.cells[param].range.meet(bound);
            }
            self.define(param, self.cells[param].range);
        }
    }

    fn follow(&mut self, from: BlockId, edge: &Edge, code: &Code) {
        self.changed |= !std::mem::replace(&mut self.reached[edge.to], true);
        let goes_back = code.flow.goes_back(from, edge.to);
        let params = &code.function.blocks[edge.to].params;
        for (&param, &argument) in params.iter().zip(&edge.arguments) {
            let (range, cell) = (self.range(argument), &mut self.cells[param]);
            let source = if goes_back {
                &mut cell.around
            } else {
                &mut cell.ahead
            };
            *source = source.join(range);
        }
    }

    fn supply(&self, cells: &mut [Cell], operands: &[Operand]) {
        for (cell, &operand) in cells.iter_mut().zip(operands) {
            cell.around = cell.around.join(self.range(operand));
        }
    }

    /// Narrows the ranges to where the test holds. Says whether it can hold.
    fn assume(&mut self, test: Test, code: &Code) -> bool {
        let ty = code.function.type_of(test.a);
        [test, test.swapped()]
            .into_iter()
            .all(|Test { condition, a, b }| {
                let range = self.range(a).satisfying(condition, self.range(b), ty);
                self.restrict(a, range, code, NEWS_DEPTH);
                !range.is_empty()
            })
    }

    /// Notes that an operand lies in a range, and what follows for the one that it is made from.
    fn restrict(&mut self, operand: Operand, range: Range, code: &Code, depth: u32) {
        let Operand::Value(value) = operand else {
            return;
        };
        self.undo.push((value, self.now[value]));
        self.now[value] = self.now[value].meet(range);
        let (Some(op), 1..) = (code.cycles.op(value, &code.function), depth) else {
            return;
        };
        let (source, offset) = match *op {
            Op::Select(_, yes, no) if yes == no => (yes, 0),
            Op::Convert(Conversion::ZeroExtend, x) if !self.range(x).is_natural() => return,
            Op::Convert(_, x) => (x, 0),
            Op::Binary(BinaryOp::Add, x, Operand::Constant(c)) => (x, i64::from(c.signed())),
            _ => return,
        };
        let offset = Range::new(offset, offset);
        let unwrapped = self.range(source).plus(offset);
        if unwrapped.within(Range::full(code.function.values[value])) {
            self.restrict(source, range.plus(offset.negated()), code, depth - 1);
        }
    }

    fn evaluate(&mut self, inst: &Inst, code: &Code, shared: &mut Shared) {
        let function = &code.function;
        let whole_element = |place: &Place, ty: Type| match place.region {
            Region::Global(id) => Some((id, code.globals[id].element == ty)),
            Region::Outside => None,
        };
        match &inst.op {
            Op::Store(place, x) => {
                if let Some((id, whole)) = whole_element(place, function.type_of(*x)) {
                    let any = Range::full(code.globals[id].element);
                    let cell = &mut shared.contents[id];
                    cell.around = cell.around.join(if whole { self.range(*x) } else { any });
                }
            }
            Op::Load(place) => {
                let ty = function.values[inst.results[0]];
                let range = match whole_element(place, ty) {
                    Some((id, true)) => shared.contents[id].range,
                    _ => Range::full(ty),
                };
                self.define(inst.results[0], range);
            }
            Op::Call(Callee::Function(callee), arguments) => {
                self.supply(&mut shared.params[*callee], arguments);
                for (&result, cell) in inst.results.iter().zip(&shared.results[*callee]) {
                    self.define(result, cell.range);
                }
            }
            op => {
                for &result in &inst.results {
                    let range = self.compute(op, result, code);
                    self.define(result, range);
                }
            }
        }
    }

    fn compute(&mut self, op: &Op, result: Value, code: &Code) -> Range {
        let ty = code.function.values[result];
        let mut choose = |test: Test, yes: Operand, no: Operand| {
            self.facts.operands[result] = [self.range(test.a), self.range(test.b)];
            let [yes, no] = [(test, yes), (test.negated(), no)].map(|(test, chosen)| {
                let mark = self.undo.len();
                let possible = self.assume(test, code);
                let range = if possible {
                    self.range_afresh(chosen, code)
                } else {
                    Range::EMPTY
                };
                self.forget_since(mark);
                range
            });
            yes.join(no)
        };
        match *op {
            Op::Select(_, yes, no) if yes == no => self.range(yes),
            Op::Select(test, yes, no) => choose(test, yes, no),
            Op::Compare(test) => choose(test, true.into(), false.into()),
            Op::Binary(op, a, b) => {
                let [a, b] = [self.range(a), self.range(b)];
                self.facts.operands[result] = [a, b];
                Range::binary(op, a, b, ty)
            }
            Op::Convert(conversion, x) => {
                self.facts.operands[result] = [self.range(x); 2];
                self.range(x)
                    .converted(conversion, code.function.type_of(x), ty)
            }
            _ => Range::full(ty),
        }
    }

    /// The range of an operand, with the latest news of its own operands: `-x` where `x < 0`.
    fn range_afresh(&self, operand: Operand, code: &Code) -> Range {
        let definition = operand.value().map(|value| code.cycles.definitions[value]);
        match definition {
            Some(Definition::Inst(block, nth))
                if let Op::Binary(op, a, b) = code.function.blocks[block].insts[nth].op =>
            {
                let ty = code.function.type_of(operand);
                Range::binary(op, self.range(a), self.range(b), ty).meet(self.range(operand))
            }
            _ => self.range(operand),
        }
    }
}
