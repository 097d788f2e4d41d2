//! The families of operations that share an encoding, each with its mnemonic and code.

/// Declares an enum whose variants each have a mnemonic and the bits that select them.
macro_rules! operations {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $mnemonic:literal $code:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $(#[doc = concat!("`", $mnemonic, "`")] $variant,)*
        }

        impl $name {
            /// Every member of the family.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in GNU syntax.
            pub const fn mnemonic(self) -> &'static str {
                match self {
                    $(Self::$variant => $mnemonic,)*
                }
            }

            /// Its bits in the instruction word that holds the operation.
            pub(crate) const fn code(self) -> u16 {
                match self {
                    $(Self::$variant => $code,)*
                }
            }

            pub(crate) const fn from_code(code: u16) -> Option<Self> {
                match code {
                    $($code => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// Looks up a mnemonic that has lost its size suffix.
            #[allow(dead_code)]
            pub(crate) fn from_stem(stem: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|operation| {
                    matches!(operation.mnemonic().strip_prefix(stem), Some("" | ".b" | ".w"))
                })
            }
        }
    };
}

operations! {
    /// An operation between two byte registers.
    ByteOp {
        Mov "mov.b" 0x0c00,
        Add "add.b" 0x0800,
        Addx "addx" 0x0e00,
        Sub "sub.b" 0x1800,
        Subx "subx" 0x1e00,
        Cmp "cmp.b" 0x1c00,
        And "and.b" 0x1600,
        Or "or.b" 0x1400,
        Xor "xor.b" 0x1500,
    }
}

operations! {
    /// An operation of a constant on a byte register. The CPU has no `sub` of a constant.
    ImmediateOp {
        Mov "mov.b" 0xf000,
        Add "add.b" 0x8000,
        Addx "addx" 0x9000,
        Subx "subx" 0xb000,
        Cmp "cmp.b" 0xa000,
        And "and.b" 0xe000,
        Or "or.b" 0xc000,
        Xor "xor.b" 0xd000,
    }
}

operations! {
    /// An operation between two 16-bit registers.
    WordOp {
        Mov "mov.w" 0x0d00,
        Add "add.w" 0x0900,
        Sub "sub.w" 0x1900,
        Cmp "cmp.w" 0x1d00,
    }
}

operations! {
    /// An operation on one byte register.
    UnaryOp {
        Inc "inc" 0x0a00,
        Dec "dec" 0x1a00,
        Daa "daa" 0x0f00,
        Das "das" 0x1f00,
        Not "not" 0x1700,
        Neg "neg" 0x1780,
        Shll "shll" 0x1000,
        Shal "shal" 0x1080,
        Shlr "shlr" 0x1100,
        Shar "shar" 0x1180,
        Rotxl "rotxl" 0x1200,
        Rotl "rotl" 0x1280,
        Rotxr "rotxr" 0x1300,
        Rotr "rotr" 0x1380,
    }
}

operations! {
    /// Adds or subtracts 1 or 2 and leaves the flags alone.
    StepOp {
        Adds1 "adds" 0x0b00,
        Adds2 "adds" 0x0b80,
        Subs1 "subs" 0x1b00,
        Subs2 "subs" 0x1b80,
    }
}

operations! {
    /// An operation on a bit whose number is a constant.
    BitOp {
        Bset "bset" 0x7000,
        Bnot "bnot" 0x7100,
        Bclr "bclr" 0x7200,
        Btst "btst" 0x7300,
        Bor "bor" 0x7400,
        Bior "bior" 0x7480,
        Bxor "bxor" 0x7500,
        Bixor "bixor" 0x7580,
        Band "band" 0x7600,
        Biand "biand" 0x7680,
        Bld "bld" 0x7700,
        Bild "bild" 0x7780,
        Bst "bst" 0x6700,
        Bist "bist" 0x6780,
    }
}

operations! {
    /// An operation on a bit whose number is in a register.
    IndexedBitOp {
        Bset "bset" 0x6000,
        Bnot "bnot" 0x6100,
        Bclr "bclr" 0x6200,
        Btst "btst" 0x6300,
    }
}

operations! {
    /// An operation of a constant on the condition code register.
    CcrOp {
        Orc "orc" 0x0400,
        Xorc "xorc" 0x0500,
        Andc "andc" 0x0600,
        Ldc "ldc" 0x0700,
    }
}

operations! {
    /// When a branch is taken. After `cmp a,b`, `Hi`, `Ls`, `Cc` and `Cs` say that `b` is above,
    /// at most, at least and below `a` without sign; `Gt`, `Le`, `Ge` and `Lt` say so with sign.
    Condition {
        Always "bra" 0x4000,
        Never "brn" 0x4100,
        Hi "bhi" 0x4200,
        Ls "bls" 0x4300,
        Cc "bcc" 0x4400,
        Cs "bcs" 0x4500,
        Ne "bne" 0x4600,
        Eq "beq" 0x4700,
        Vc "bvc" 0x4800,
        Vs "bvs" 0x4900,
        Pl "bpl" 0x4a00,
        Mi "bmi" 0x4b00,
        Ge "bge" 0x4c00,
        Lt "blt" 0x4d00,
        Gt "bgt" 0x4e00,
        Le "ble" 0x4f00,
    }
}

impl StepOp {
    /// What it adds: 1, 2, −1 or −2.
    pub const fn amount(self) -> i16 {
        match self {
            Self::Adds1 => 1,
            Self::Adds2 => 2,
            Self::Subs1 => -1,
            Self::Subs2 => -2,
        }
    }
}

impl BitOp {
    /// Whether it changes its operand, rather than a flag.
    pub const fn writes(self) -> bool {
        matches!(
            self,
            Self::Bset | Self::Bnot | Self::Bclr | Self::Bst | Self::Bist
        )
    }
}

impl IndexedBitOp {
    /// Whether it changes its operand, rather than a flag.
    pub const fn writes(self) -> bool {
        !matches!(self, Self::Btst)
    }
}

impl Condition {
    /// The condition that holds exactly when this one does not.
    #[must_use]
    pub const fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }
}
