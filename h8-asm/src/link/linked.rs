//! The result of linking, and what it can tell about each address.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::isa::Instruction;
use crate::{Address, Image, Origin, SectionKind};

/// How many bytes of each kind of memory a program takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// The image: code, constants, and the stored copies of `.data` and `.onchip`.
    pub image_bytes: usize,
    /// Variables with a first value.
    pub data_bytes: usize,
    /// Variables that start as zero.
    pub bss_bytes: usize,
    /// Variables that nobody prepares, and stacks.
    pub noinit_bytes: usize,
    /// The external RAM between the image and the variables.
    pub free_bytes: usize,
    /// Code and variables in the on-chip RAM.
    pub onchip_bytes: usize,
}

impl Usage {
    /// All the variables in external RAM.
    pub fn variable_bytes(&self) -> usize {
        self.data_bytes + self.bss_bytes + self.noinit_bytes
    }
}

/// A section that was kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlacedSection {
    /// Its name.
    pub name: String,
    /// The name of its object.
    pub object: String,
    /// Where it went, which for a section moved on-chip is not what its name says.
    pub kind: SectionKind,
    /// Where it is while the program runs.
    pub address: Address,
    /// Where its bytes are in the image, if they are.
    pub load: Option<Address>,
    /// Its size in bytes.
    pub size: usize,
    pub(super) lines: Vec<(Address, Line)>,
}

impl PlacedSection {
    /// Whether `address` is inside it while the program runs.
    pub fn contains(&self, address: Address) -> bool {
        address >= self.address && usize::from(address.0 - self.address.0) < self.size
    }
}

/// A value, and the symbol through which the source reached it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value {
    pub(super) number: u16,
    /// An index into [`Linked::labels`].
    pub(super) label: Option<usize>,
}

/// An item whose values are known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Label(usize),
    Instruction(Instruction<Value>),
    /// A word that holds an address.
    Pointer(Value),
    /// So many bytes of the image.
    Data(usize),
    Space(usize),
    Origin(Option<Origin>),
    Comment(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) name: String,
    pub(super) address: Address,
    pub(super) is_global: bool,
    pub(super) is_root: bool,
    /// The kind of its section; none for a symbol of the linker's.
    pub(super) kind: Option<SectionKind>,
}

/// A linked program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linked {
    pub(super) image: Image,
    pub(super) usage: Usage,
    pub(super) sections: Vec<PlacedSection>,
    pub(super) labels: Vec<Label>,
    pub(super) globals: BTreeMap<String, Address>,
    pub(super) origins: Vec<(Range<Address>, Origin)>,
}

impl Linked {
    /// The bytes to download.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The memory that it takes.
    pub fn usage(&self) -> Usage {
        self.usage
    }

    /// The sections that were kept, by address.
    pub fn sections(&self) -> &[PlacedSection] {
        &self.sections
    }

    /// The value of a global symbol, or else of a private label that only one object has.
    pub fn symbol(&self, name: &str) -> Option<Address> {
        self.globals.get(name).copied().or_else(|| {
            let mut named = self.labels.iter().filter(|label| label.name == name);
            let only = named.next().filter(|_| named.next().is_none());
            only.map(|label| label.address)
        })
    }

    /// The global symbols that were kept and the linker's own, by name.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, Address)> {
        self.globals.iter().map(|(name, at)| (name.as_str(), *at))
    }

    /// The nearest label at or before `address` in its section, passing over names with `.L`.
    pub fn label_before(&self, address: Address) -> Option<(&str, Address)> {
        let section = self.sections.iter().find(|s| s.contains(address))?;
        let before = section.lines.partition_point(|(at, _)| *at <= address);
        let mut lines = section.lines[..before].iter().rev();
        lines.find_map(|(at, line)| match line {
            Line::Label(label) => {
                Some((self.labels[*label].name.as_str(), *at)).filter(|l| !l.0.starts_with(".L"))
            }
            _ => None,
        })
    }

    /// The addresses that each [`Origin`] mark covers, in ascending order.
    pub fn origins(&self) -> &[(Range<Address>, Origin)] {
        &self.origins
    }

    /// The mark that covers `address`.
    pub fn origin_at(&self, address: Address) -> Option<Origin> {
        let index = self.origins.partition_point(|(run, _)| run.end <= address);
        let (run, origin) = self.origins.get(index)?;
        run.contains(&address).then_some(*origin)
    }
}
