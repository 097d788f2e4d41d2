//! What each function and instruction can do to memory and to the world.

use std::collections::BTreeSet;

use crate::ir::{
    Callee, Effect, Function, FunctionId, Global, GlobalId, Module, Op, Place, Region, Role,
    Routine, RoutineId, Table,
};

/// What a call of a function may do, its own calls included.
#[derive(Clone, Default)]
struct Summary {
    reads: BTreeSet<GlobalId>,
    writes: BTreeSet<GlobalId>,
    yields: bool,
    observes: bool,
}

/// The tasks that write a global.
#[derive(Clone, Copy, PartialEq)]
enum Writers {
    None,
    One(FunctionId),
    Several,
}

/// The effects of a whole module. Passes only ever take effects away, so these stay true.
pub(super) struct Effects {
    summaries: Table<FunctionId, Summary>,
    writers: Table<GlobalId, Writers>,
    one_task: bool,
}

impl Effects {
    pub fn of(module: &Module) -> Self {
        let is_task = |id: &FunctionId| module.functions[*id].role != Role::Subroutine;
        let tasks: Vec<FunctionId> = module.functions.ids().filter(is_task).collect();
        let mut effects = Self {
            summaries: module.functions.with_each(Summary::default()),
            writers: module.globals.with_each(Writers::None),
            one_task: tasks.len() == 1,
        };
        for id in module.callees_first() {
            let context = effects.context(&module.globals, &module.routines, id);
            effects.summaries[id] = context.summarise(&module.functions[id]);
        }
        for task in tasks {
            for &global in &effects.summaries[task].writes {
                effects.writers[global] = match effects.writers[global] {
                    Writers::None => Writers::One(task),
                    _ => Writers::Several,
                };
            }
        }
        effects
    }

    pub fn is_written(&self, global: GlobalId) -> bool {
        self.writers[global] != Writers::None
    }

    pub fn context<'a>(
        &'a self,
        globals: &'a Table<GlobalId, Global>,
        routines: &'a Table<RoutineId, Routine>,
        function: FunctionId,
    ) -> Context<'a> {
        Context {
            globals,
            routines,
            effects: self,
            function,
        }
    }
}

/// What a pass over one function may ask about the rest of the module.
pub(super) struct Context<'a> {
    pub globals: &'a Table<GlobalId, Global>,
    pub routines: &'a Table<RoutineId, Routine>,
    effects: &'a Effects,
    function: FunctionId,
}

impl Context<'_> {
    fn summarise(&self, function: &Function) -> Summary {
        let mut summary = Summary::default();
        for inst in function.blocks.values().flat_map(|block| &block.insts) {
            summary.observes |= self.observes(&inst.op);
            summary.yields |= self.yields(&inst.op);
            match &inst.op {
                Op::Load(place) => summary.reads.extend(self.ordinary(place)),
                Op::Store(place, _) => summary.writes.extend(self.ordinary(place)),
                Op::Call(Callee::Function(callee), _) => {
                    summary.reads.extend(&self.effects.summaries[*callee].reads);
                    summary
                        .writes
                        .extend(&self.effects.summaries[*callee].writes);
                }
                _ => {}
            }
        }
        summary
    }

    /// The global at a place, unless accesses to it must happen as written.
    pub fn ordinary(&self, place: &Place) -> Option<GlobalId> {
        match place.region {
            Region::Global(id) if !self.globals[id].volatile => Some(id),
            _ => None,
        }
    }

    /// The ordinary global at a place, if it is a plain variable and the place is its start.
    pub fn variable(&self, place: &Place) -> Option<GlobalId> {
        let global = self.ordinary(place)?;
        (self.globals[global].length == 1 && *place == Place::global(global)).then_some(global)
    }

    /// The effect of the routine that `op` calls.
    pub fn routine_effect(&self, op: &Op) -> Option<&Effect> {
        match op {
            Op::Call(Callee::Routine(id), _) => Some(&self.routines[*id].effect),
            _ => None,
        }
    }

    fn callee_summary(&self, op: &Op) -> Option<&Summary> {
        match op {
            Op::Call(Callee::Function(id), _) => Some(&self.effects.summaries[*id]),
            _ => None,
        }
    }

    /// Whether its result depends on its operands alone, and it does nothing else.
    pub fn is_pure(&self, op: &Op) -> bool {
        match op {
            Op::Load(_) | Op::Store(..) => false,
            Op::Call(..) => matches!(self.routine_effect(op), Some(Effect::Pure(_))),
            _ => true,
        }
    }

    /// Whether it can go when nothing reads its results.
    pub fn is_removable(&self, op: &Op) -> bool {
        self.is_pure(op) || matches!(op, Op::Load(place) if self.ordinary(place).is_some())
    }

    /// Whether it touches the outside, so that every global must be up to date.
    pub fn observes(&self, op: &Op) -> bool {
        match op {
            Op::Load(place) | Op::Store(place, _) => self.ordinary(place).is_none(),
            Op::Call(Callee::Function(id), _) => self.effects.summaries[*id].observes,
            _ => !self.is_pure(op),
        }
    }

    /// Whether other tasks may run meanwhile.
    pub fn yields(&self, op: &Op) -> bool {
        matches!(self.routine_effect(op), Some(Effect::Yields))
            || self.callee_summary(op).is_some_and(|callee| callee.yields)
    }

    /// Whether it may change an ordinary global, itself or through another task.
    pub fn may_write(&self, op: &Op, global: GlobalId) -> bool {
        if let Op::Store(place, _) = op {
            return place.region == Region::Global(global);
        }
        let by_another_task = match self.effects.writers[global] {
            Writers::None => false,
            Writers::One(task) => task != self.function && !self.effects.one_task,
            Writers::Several => true,
        };
        let by_callee = |callee: &Summary| callee.writes.contains(&global);
        (by_another_task && self.yields(op)) || self.callee_summary(op).is_some_and(by_callee)
    }

    /// Whether it is a call that may write some ordinary global.
    pub fn is_clobbering_call(&self, op: &Op) -> bool {
        let writes = |callee: &Summary| !callee.writes.is_empty();
        (self.yields(op) && !self.effects.one_task) || self.callee_summary(op).is_some_and(writes)
    }

    /// The globals that a call of a function may read.
    pub fn callee_reads(&self, op: &Op) -> impl Iterator<Item = GlobalId> {
        let callee = self.callee_summary(op).into_iter();
        callee.flat_map(|callee| callee.reads.iter().copied())
    }
}
