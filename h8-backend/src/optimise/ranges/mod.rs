//! Range analysis of a whole module: an interval for each value, and for each global's content.
//!
//! Every function is swept until nothing grows; an interval that grows around a cycle is widened,
//! so that this is soon. A few more sweeps take back what widening added without need.

mod interval;
mod rounds;
mod shadow;
mod sweep;

use super::effects::Effects;
use crate::ir::{
    BlockId, Constant, FunctionId, Global, GlobalId, Module, Operand, Table, Type, Value,
};
pub(super) use interval::Range;
use sweep::Sweeper;

/// After this many sweeps, all that depends on a cycle is given up as unknown.
const MOST_SWEEPS: usize = 40;
const SHRINKING_SWEEPS: usize = 6;

/// What is known of one function.
pub(super) struct Facts {
    /// Each value, wherever it is used.
    pub values: Table<Value, Range>,
    /// The two operands of the `Binary` or of the test that defines a value, at that place.
    pub operands: Table<Value, [Range; 2]>,
    /// The operands of the test that ends a block.
    pub tests: Table<BlockId, [Range; 2]>,
    /// For the header of a loop: the most times that it is gone back to.
    pub rounds: Table<BlockId, Option<u32>>,
}

/// What is known of a module. Code that never runs has empty ranges.
pub(super) struct Ranges {
    pub functions: Table<FunctionId, Facts>,
    /// Every element of each global, at any time.
    pub contents: Table<GlobalId, Range>,
    pub results: Table<FunctionId, Vec<Range>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Grow,
    GiveUp,
    Shrink,
}

/// A place where values from several sources meet.
#[derive(Clone, Copy)]
struct Cell {
    range: Range,
    /// What came since the cell was last settled, and cannot depend on the cell itself.
    ahead: Range,
    /// What came since then, and may.
    around: Range,
}

impl Cell {
    const EMPTY: Cell = Cell {
        range: Range::EMPTY,
        ahead: Range::EMPTY,
        around: Range::EMPTY,
    };

    /// Takes in what has come. Says whether the range changed.
    fn settle(&mut self, phase: Phase, ty: Type) -> bool {
        let before = self.range;
        let range = match phase {
            Phase::Grow => before.join(self.ahead).widen(self.around, ty),
            Phase::GiveUp => Range::full(ty),
            Phase::Shrink => before.meet(self.ahead.join(self.around)),
        };
        *self = Cell {
            range,
            ..Cell::EMPTY
        };
        range != before
    }
}

/// The cells through which functions learn of each other.
struct Shared {
    contents: Table<GlobalId, Cell>,
    params: Table<FunctionId, Vec<Cell>>,
    results: Table<FunctionId, Vec<Cell>>,
}

impl Shared {
    fn settle(&mut self, module: &Module, initial: &Table<GlobalId, Range>, phase: Phase) -> bool {
        let mut changed = false;
        for (id, global) in module.globals.iter() {
            self.contents[id].ahead = initial[id];
            changed |= self.contents[id].settle(phase, global.element);
        }
        for (id, function) in module.functions.iter() {
            let params = function
                .params()
                .iter()
                .map(|&param| function.values[param]);
            let types = params.chain(function.results.iter().copied());
            let cells = self.params[id].iter_mut().chain(&mut self.results[id]);
            for (cell, ty) in cells.zip(types) {
                changed |= cell.settle(phase, ty);
            }
        }
        changed
    }
}

fn initial_range(global: &Global) -> Range {
    let listed = (global.initial.len() + 1).min(global.length.into());
    let elements =
        (0..listed).map(|nth| Constant::new(global.element, global.initial_element(nth)));
    match global.volatile {
        true => Range::full(global.element),
        false => elements.map(Range::exactly).fold(Range::EMPTY, Range::join),
    }
}

impl Ranges {
    pub fn of(module: &Module) -> Self {
        let effects = Effects::of(module);
        let functions = || module.functions.values();
        let mut sweepers: Table<FunctionId, Sweeper> = (module.functions.iter())
            .map(|(id, function)| {
                let context = effects.context(&module.globals, &module.routines, id);
                Sweeper::new(id, shadow::shadow(function, &context), &module.globals)
            })
            .collect();
        let mut shared = Shared {
            contents: module.globals.with_each(Cell::EMPTY),
            params: functions()
                .map(|f| vec![Cell::EMPTY; f.params().len()])
                .collect(),
            results: functions()
                .map(|f| vec![Cell::EMPTY; f.results.len()])
                .collect(),
        };
        let initial = module.globals.values().map(initial_range).collect();
        let mut sweep = |phase: Phase| {
            let changed = shared.settle(module, &initial, phase);
            let sweepers = sweepers.values_mut();
            sweepers.fold(changed, |changed, each| {
                each.sweep(&mut shared, phase) | changed
            })
        };
        if (0..MOST_SWEEPS).all(|_| sweep(Phase::Grow)) {
            sweep(Phase::GiveUp);
        }
        for _ in 0..SHRINKING_SWEEPS {
            if !sweep(Phase::Shrink) {
                break;
            }
        }
        let ranges = |cells: &Vec<Cell>| cells.iter().map(|cell| cell.range).collect();
        Self {
            functions: sweepers.into_values().map(Sweeper::into_facts).collect(),
            contents: shared.contents.values().map(|cell| cell.range).collect(),
            results: shared.results.values().map(ranges).collect(),
        }
    }
}

/// The range of an operand, given those of the values.
fn range_of(operand: Operand, values: &Table<Value, Range>) -> Range {
    match operand {
        Operand::Value(value) => values[value],
        Operand::Constant(constant) => Range::exactly(constant),
        Operand::Address(..) => Range::full(Type::I16),
    }
}
