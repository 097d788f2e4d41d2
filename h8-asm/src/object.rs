//! What the assembler makes and the linker takes: code and data that have no addresses yet.

use crate::Expr;
use crate::isa::{Field, Instruction, RegisterSet};

/// The sections of one source file, or of one generated program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Object {
    /// Its name in messages and in the map.
    pub name: String,
    /// Its sections, in the order in which they are laid out.
    pub sections: Vec<Section>,
    /// The labels and constants that other objects may use. The rest are private.
    pub globals: Vec<String>,
    /// Symbols that are defined by an expression, as `.equ` does.
    pub constants: Vec<(String, Expr)>,
}

impl Object {
    /// An object with nothing in it.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }
}

/// The unit that the linker drops or moves. It starts at an even address, and code never runs off
/// its end into another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    /// Such as `.text.f32_add`. The first part gives its [`SectionKind`].
    pub name: String,
    /// Its contents.
    pub items: Vec<Item>,
}

impl Section {
    /// A section with nothing in it.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            items: Vec::new(),
        }
    }
}

/// Where a section goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SectionKind {
    /// `.text` and `.rodata`: in the image.
    Text,
    /// `.data`: variables whose first values are stored in the image.
    Data,
    /// `.bss`: variables that start as zero.
    Bss,
    /// `.noinit`: variables that nobody prepares.
    Noinit,
    /// `.onchip`: stored in the image, and copied to the on-chip RAM.
    Onchip,
    /// `.onchip_noinit`: variables in the on-chip RAM that nobody prepares.
    OnchipNoinit,
}

impl SectionKind {
    /// The kind that a section's name asks for.
    pub fn of(name: &str) -> Option<Self> {
        match name.strip_prefix('.')?.split('.').next()? {
            "text" | "rodata" => Some(Self::Text),
            "data" => Some(Self::Data),
            "bss" => Some(Self::Bss),
            "noinit" => Some(Self::Noinit),
            "onchip" => Some(Self::Onchip),
            "onchip_noinit" => Some(Self::OnchipNoinit),
            _ => None,
        }
    }

    /// Whether the image holds its bytes.
    pub fn is_stored(self) -> bool {
        matches!(self, Self::Text | Self::Data | Self::Onchip)
    }
}

/// Says where code came from, in the terms of whoever generated it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin(pub u32);

/// One step in a section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    /// Names the address of what follows. Any text will do as a name.
    Label(String),
    /// An instruction.
    Instruction(Instruction<Expr>),
    /// One byte.
    Byte(Expr),
    /// One word, high byte first.
    Word(Expr),
    /// Bytes that are known already.
    Bytes(Vec<u8>),
    /// So many zero bytes.
    Space(u32),
    /// Zero bytes up to the next multiple of this power of two.
    Align(u16),
    /// What follows came from here, up to the next mark or the end of the section.
    Origin(Option<Origin>),
    /// A line for the reader of the listing and of the flat assembly.
    Comment(String),
    /// Tells [`effects`](crate::effects) about the label or instruction that follows.
    Declaration(Declaration),
    /// Links a symbol's section whenever this one is linked: `;! keep symbol`.
    Keep(String),
}

impl Item {
    /// Its size when it stands at `offset`. A branch counts in its short form.
    pub(crate) fn size_at(&self, offset: usize) -> usize {
        match self {
            Self::Instruction(instruction) => instruction.size(),
            Self::Byte(_) => 1,
            Self::Word(_) => 2,
            Self::Bytes(bytes) => bytes.len(),
            Self::Space(bytes) => *bytes as usize,
            Self::Align(bytes) => offset.next_multiple_of(usize::from(*bytes).max(1)) - offset,
            _ => 0,
        }
    }

    /// The expression in it, and the room that it has for the value.
    pub(crate) fn field(&self) -> Option<(&Expr, Field)> {
        match self {
            Self::Instruction(instruction) => instruction.field(),
            Self::Byte(value) => Some((value, Field::Byte)),
            Self::Word(value) => Some((value, Field::Word)),
            _ => None,
        }
    }

    /// Whether it asks for bytes other than zero.
    pub(crate) fn has_contents(&self) -> bool {
        match self {
            Self::Instruction(_) => true,
            Self::Byte(value) | Self::Word(value) => value.number() != Some(0),
            Self::Bytes(bytes) => bytes.iter().any(|&byte| byte != 0),
            _ => false,
        }
    }

    /// Calls `visit` with each symbol that it refers to.
    pub(crate) fn for_each_symbol<'a>(&'a self, visit: &mut impl FnMut(&'a str)) {
        match (self, self.field()) {
            (_, Some((value, _))) => value.for_each_symbol(visit),
            (Self::Keep(name), _) => visit(name),
            (Self::Declaration(Declaration::Targets(names)), _) => {
                names.iter().for_each(|name| visit(name));
            }
            _ => {}
        }
    }
}

impl From<Instruction<Expr>> for Item {
    fn from(instruction: Instruction<Expr>) -> Self {
        Self::Instruction(instruction)
    }
}

/// What analysis cannot see for itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    /// `;! clobbers r0,r1l stack 18`: the effects of the routine at the label that follows, or of
    /// the one that the following instruction calls or jumps to.
    Effects(Effects),
    /// `;! noreturn stack 4`: the same for a routine that never comes back.
    NoReturn {
        /// What it uses of the caller's stack, the return address included.
        stack_bytes: u16,
    },
    /// `;! targets a,b,c`: where the computed jump or call that follows may go.
    Targets(Vec<String>),
}

/// What calling a routine does to the caller's registers and stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    /// The registers that may differ when it returns, its results included.
    pub clobbers: RegisterSet,
    /// The most bytes that it uses below the caller's stack pointer, the return address included.
    pub stack_bytes: u16,
}
