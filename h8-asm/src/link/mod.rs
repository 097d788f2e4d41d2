//! The linker: keeps the sections that are reached, gives them addresses and encodes them.

mod encode;
mod layout;
mod linked;
mod reach;
mod text;

use std::fmt;

pub use linked::{Linked, PlacedSection, Usage};
pub use text::ListingLine;

use crate::symbols::{CHECKSUM, Location, Symbols, Unknown};
use crate::{Address, Item, Object, Origin, Section};

/// Where the on-chip RAM that a firmware may use begins, above the ROM's interrupt vectors.
pub const ONCHIP_START: Address = Address(0xfdc0);
/// The size of that on-chip RAM.
pub const ONCHIP_BYTES: usize = 448;

static CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

/// What to link, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkOptions {
    /// The symbols that must be there. Whatever they do not reach is dropped.
    pub roots: Vec<String>,
    /// The names of `.text` and `.rodata` sections to treat as `.onchip`, and of `.noinit`
    /// sections to treat as `.onchip_noinit`.
    pub onchip: Vec<String>,
    /// Where the image begins.
    pub start: Address,
    /// Where the image must have ended. By default, where the ROM's own variables begin.
    pub image_limit: Address,
    /// Variables are laid out downward from here.
    pub variables_end: Address,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self {
            roots: Vec::new(),
            onchip: Vec::new(),
            start: Address::FIRMWARE,
            image_limit: Address(0xee5e),
            variables_end: Address(0xf000),
        }
    }
}

impl LinkOptions {
    /// The RCX's memory, with these roots.
    pub fn with_roots(roots: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            roots: roots.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }
}

/// The place in an object where something is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// The object's name.
    pub object: String,
    /// The nearest label above, or else the section's name.
    pub near: String,
    /// The mark in force there.
    pub origin: Option<Origin>,
}

impl Site {
    pub(crate) fn of(symbols: &Symbols, location: Location) -> Self {
        let member = symbols.members[location.section];
        let above = || member.section.items.iter().take(location.item + 1).rev();
        let label = above().find_map(|item| match item {
            Item::Label(name) if !name.starts_with(".L") => Some(name),
            _ => None,
        });
        let origin = above().find_map(|item| match item {
            Item::Origin(origin) => Some(*origin),
            _ => None,
        });
        Self {
            object: symbols.objects[member.object].name.clone(),
            near: label.unwrap_or(&member.section.name).clone(),
            origin: origin.flatten(),
        }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, after `{}`", self.object, self.near)
    }
}

/// Why objects could not be linked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum LinkError {
    #[error(
        "{image_bytes} bytes of code and {variable_bytes} bytes of variables are {over} bytes \
         more than the RAM holds"
    )]
    TooLarge {
        image_bytes: usize,
        variable_bytes: usize,
        over: usize,
    },
    #[error("{needed} bytes are meant for the on-chip RAM, which holds {ONCHIP_BYTES}")]
    OnchipFull { needed: usize },
    #[error("{site}: `{symbol}` is not defined")]
    Undefined { symbol: String, site: Site },
    #[error("`{symbol}` is wanted, but no object defines it")]
    MissingRoot { symbol: String },
    #[error("`{symbol}` is defined both in {first} and in {second}")]
    Duplicate {
        symbol: String,
        first: String,
        second: String,
    },
    /// A value that does not fit, or an item that cannot stand where it does.
    #[error("{site}: {message}")]
    Invalid { message: String, site: Site },
}

impl LinkError {
    /// The mark in force at the faulty item, if there is one.
    pub fn origin(&self) -> Option<Origin> {
        match self {
            Self::Undefined { site, .. } | Self::Invalid { site, .. } => site.origin,
            _ => None,
        }
    }

    fn invalid(symbols: &Symbols, location: Location, message: impl Into<String>) -> Self {
        Self::Invalid {
            message: message.into(),
            site: Site::of(symbols, location),
        }
    }

    pub(crate) fn unknown(symbols: &Symbols, location: Location, unknown: Unknown) -> Self {
        let message = match unknown {
            Unknown::Undefined(symbol) => {
                return Self::Undefined {
                    symbol: symbol.into(),
                    site: Site::of(symbols, location),
                };
            }
            Unknown::Circular(name) => format!("`{name}` is defined in terms of itself"),
            Unknown::DivisionByZero => "this divides by zero".into(),
            Unknown::Unplaced => "this needs an address that is not known".into(),
        };
        Self::invalid(symbols, location, message)
    }
}

/// Links `objects` into one image.
///
/// Sections keep the order of the objects, so the first `.text` section that is reached stands at
/// the image's start. The stored copies of `.onchip` and `.data` come before the last object's code,
/// so that an edit to that object moves little else. `.noinit`, `.bss` and `.data` are laid out
/// downward, in this order. `bCC`, `bra` and `bsr` are lengthened where their target is out of reach.
///
/// The linker defines `__data_load`, `__data_start`, `__data_end`, `__bss_start`, `__bss_end`,
/// `__noinit_start`, `__noinit_end`, `__onchip_load`, `__onchip_start`, `__onchip_end`, `__image_end`
/// and `__variables_start`, all of them even. The RAM between the last two is free.
/// `__image_checksum` tells builds apart: it is the CRC-16 of the image as linked with that symbol 0.
pub fn link<'a>(
    objects: impl IntoIterator<Item = &'a Object>,
    options: &LinkOptions,
) -> Result<Linked, LinkError> {
    let symbols = Symbols::new(objects)?;
    let kept = reach::reach(&symbols, &options.roots)?;
    let mut layout = layout::lay_out(&symbols, &kept, options)?;
    let draft = encode::encode(&symbols, &layout, options)?;
    layout.boundaries[CHECKSUM] = CRC.checksum(&draft.image.bytes).into();
    encode::encode(&symbols, &layout, options)
}

/// The sections that [`link`] would keep for these roots, in order.
pub fn reached<'a>(
    objects: impl IntoIterator<Item = &'a Object>,
    roots: &[impl AsRef<str>],
) -> Result<Vec<&'a Section>, LinkError> {
    let symbols = Symbols::new(objects)?;
    let kept = reach::reach(&symbols, roots)?.into_iter();
    Ok(kept.map(|index| symbols.members[index].section).collect())
}
