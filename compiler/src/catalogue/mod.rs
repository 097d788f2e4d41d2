//! Every kind of block, declared once. The palette, the checks, the lowering, the JSON Schema and
//! the block reference all come from here.

mod blocks;
mod kind;
pub(crate) mod music;
mod port;
mod reference;
mod schema;
pub(crate) mod setting;

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::document::{Block, Program};

pub use kind::{Category, Icon, Kind, SensorType};
pub(crate) use kind::{Lowering, Place, Role};
pub use port::{Port, PortType, Ports};
pub use reference::reference;
pub use schema::json_schema;
pub use setting::{Control, Setting};

/// Every kind of block, in the palette's order.
pub fn kinds() -> &'static [Kind] {
    static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(blocks::all);
    &KINDS
}

/// The kind with exactly this name.
pub fn find(name: &str) -> Option<&'static Kind> {
    static BY_NAME: LazyLock<HashMap<&str, &Kind>> =
        LazyLock::new(|| kinds().iter().map(|kind| (kind.name, kind)).collect());
    BY_NAME.get(name).copied()
}

/// The ports of a block of the main graph or of `subroutine`. They can depend on its settings and
/// on the containers and subroutines that those name. A block of unknown kind has none.
pub fn ports(program: &Program, subroutine: Option<&str>, block: &Block) -> Ports {
    let Some(kind) = find(&block.kind) else {
        return Ports::default();
    };
    let mut ports = Ports {
        inputs: kind.inputs.as_slice().into(),
        outputs: kind.outputs.as_slice().into(),
    };
    if let Some(shape) = kind.shape {
        let place = Place {
            program,
            subroutine,
            block,
        };
        shape(place, &mut ports);
    }
    ports
}
