//! The optimiser: passes over the IR that never change a result.

mod dead_code;

use crate::ir::Module;
pub(crate) use dead_code::remove_unused_params;

/// Makes a verified module faster and smaller.
pub fn optimise(mut module: Module) -> Module {
    module.functions.values_mut().for_each(remove_unused_params);
    module
}
