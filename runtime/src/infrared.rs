//! The serial driver, the answers to infrared commands and the resident loader.

#[doc(hidden)]
pub mod loader;

use h8_asm::{AssemblyError, Object, Options};

use crate::{Behaviour, Signature, Type};

/// A byte: the last mail, or 0.
pub const MAIL_VALUE: &str = "mail_value";
/// A byte that turns to 1 when mail arrives. The program clears it.
pub const MAIL_ARRIVED: &str = "mail_arrived";
/// A byte that turns to 1 when a number arrives. The program clears it.
pub const NUMBER_ARRIVED: &str = "number_arrived";

/// The buttons of the LEGO remote, and their bits in the result of [`Routine::RemoteButtons`].
pub const REMOTE_BUTTONS: [(&str, u16); 16] = [
    ("message_1", 0x0001),
    ("message_2", 0x0002),
    ("message_3", 0x0004),
    ("a_forward", 0x0008),
    ("b_forward", 0x0010),
    ("c_forward", 0x0020),
    ("a_reverse", 0x0040),
    ("b_reverse", 0x0080),
    ("c_reverse", 0x0100),
    ("program_1", 0x0200),
    ("program_2", 0x0400),
    ("program_3", 0x0800),
    ("program_4", 0x1000),
    ("program_5", 0x2000),
    ("stop", 0x4000),
    ("sound", 0x8000),
];

/// An infrared service of the runtime. It is called as a [`crate::Routine`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Routine {
    /// `(message)`: sends LEGO's mail once the air is free. Needs `Config::mail`.
    SendMail,
    /// `(value)`: sends a number to other rcxlab bricks likewise. Needs `Config::numbers`.
    SendNumber,
    /// `() -> value`: the last number that arrived, or 0. Needs `Config::numbers`.
    Number,
    /// `() -> bits` of the [`REMOTE_BUTTONS`] that are held. Needs `Config::remote`.
    RemoteButtons,
    /// `(long)`: sends at long or short range until the brick is switched off.
    SetRange,
}

impl Routine {
    /// How to call it.
    pub fn signature(self) -> Signature {
        use Behaviour::{Acts, Blocks, Reads};
        let (symbol, arguments, result, behaviour): (_, &[Type], _, _) = match self {
            Self::SendMail => ("mail_send", &[Type::I8], None, Blocks),
            Self::SendNumber => ("number_send", &[Type::F32], None, Blocks),
            Self::Number => ("number_read", &[], Some(Type::F32), Reads),
            Self::RemoteButtons => ("remote_buttons", &[], Some(Type::I16), Reads),
            Self::SetRange => ("infrared_set_range", &[Type::Bool], None, Acts),
        };
        Signature {
            symbol: symbol.to_owned(),
            arguments,
            result,
            range: None,
            behaviour,
        }
    }
}

type Source = (&'static str, &'static str);

macro_rules! source {
    ($name:literal) => {
        (
            concat!("infrared/", $name),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/asm/infrared/", $name)),
        )
    };
}
use source;

/// The infrared part of an image. `options` has the runtime's defines and includes.
pub(crate) fn objects(options: &Options) -> Result<Vec<Object>, AssemblyError> {
    let sources = [
        loader::PORT,
        loader::LOADER,
        source!("packets.s"),
        source!("mail.s"),
    ];
    assemble(&sources, options.clone())
}

fn assemble(sources: &[Source], options: Options) -> Result<Vec<Object>, AssemblyError> {
    let options = options
        .include("infrared.inc", source!("infrared.inc").1)
        .define("LOADER_VERSION", loader::VERSION)
        .define("LOADER_SYNC", loader::SYNC)
        .define("LOADER_REFUSAL", loader::REFUSAL)
        .define("LOADER_FRAME_BYTES", loader::FRAME_BYTES)
        .define("LOADER_GIVE_UP_MS", loader::GIVE_UP_MS);
    let assemble = |(name, text): &Source| h8_asm::assemble(name, text, &options);
    sources.iter().map(assemble).collect()
}
