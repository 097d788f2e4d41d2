//! The optimiser: passes over the IR that never change a result.

mod conditions;
mod control;
mod dead_code;
mod dead_stores;
mod effects;
mod fold;
mod hoist;
mod induction;
mod inline;
mod loop_form;
mod narrow;
mod numbering;
mod promote;
mod propagate;
mod ranges;
mod rotate;
mod sink;

use crate::ir::{Function, Module, verify};
pub(crate) use dead_code::remove_unused_params;
use effects::{Context, Effects};

/// Makes a verified module faster and smaller.
pub fn optimise(module: Module) -> Module {
    let mut pipeline = Pipeline { module };
    pipeline.each("simplify", simplify);
    pipeline.whole("inline", inline::inline);
    pipeline.each("split conditions", conditions::split);
    pipeline.whole("propagate ranges", propagate::propagate);
    pipeline.each("keep containers in registers", promote::promote);
    pipeline.each("remove dead stores", dead_stores::remove);
    pipeline.whole("propagate ranges again", propagate::propagate);
    pipeline.whole("narrow", narrow::narrow);
    pipeline.each("hoist", hoist::hoist);
    pipeline.each("rotate loops", rotate::rotate);
    pipeline.each("hoist again", hoist::hoist);
    pipeline.each("reduce induction variables", induction::reduce);
    pipeline.last("sink", sink::sink);
    inline::drop_uncalled(&mut pipeline.module);
    pipeline.module
}

type FunctionPass = fn(&mut Function, &Context);

/// Runs passes, tidies up after each, and in a debug build verifies the outcome.
struct Pipeline {
    module: Module,
}

impl Pipeline {
    fn whole(&mut self, name: &str, pass: fn(&mut Module)) {
        pass(&mut self.module);
        self.last(name, simplify);
    }

    fn each(&mut self, name: &str, pass: FunctionPass) {
        self.last(name, |function, context| {
            pass(function, context);
            simplify(function, context);
        });
    }

    /// Runs a pass on each function, and leaves the outcome as it is.
    fn last(&mut self, name: &str, pass: impl Fn(&mut Function, &Context)) {
        let module = &mut self.module;
        let effects = Effects::of(module);
        for id in module.functions.ids() {
            let context = effects.context(&module.globals, &module.routines, id);
            pass(&mut module.functions[id], &context);
        }
        if cfg!(debug_assertions)
            && let Err(error) = verify(module)
        {
            panic!("after the pass \"{name}\": {error}\n{module}");
        }
    }
}

/// Folds, shares and removes what it can, and straightens the flow.
fn simplify(function: &mut Function, context: &Context) {
    const MOST_ROUNDS: usize = 4;
    control::straighten(function);
    for _ in 0..MOST_ROUNDS {
        numbering::number(function, context);
        let params_before = control::count_params(function);
        dead_code::remove_dead(function, |inst| context.is_removable(&inst.op));
        let straightened = control::straighten(function);
        if !straightened && control::count_params(function) == params_before {
            break;
        }
    }
}
