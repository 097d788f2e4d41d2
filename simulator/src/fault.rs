//! Why a simulated CPU cannot go on.

use h8_asm::Address;

use crate::States;

/// Something that would crash a real RCX, or that the simulator cannot vouch for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the simulated RCX stopped at address {:04X}: {cause}", .at.0)]
pub struct Fault {
    /// The instruction that did it.
    pub at: Address,
    /// What it did.
    pub cause: Cause,
}

/// What an instruction did wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The word is no H8/300 instruction.
    #[error("{0:04X} is not an H8/300 instruction")]
    IllegalInstruction(u16),
    /// Nothing is wired to this address.
    #[error("there is no memory at {:04X}", .0.0)]
    NoMemory(Address),
    /// A write to the ROM, as through a null pointer.
    #[error("it wrote to {:04X}, which is ROM", .0.0)]
    WriteToRom(Address),
    /// A register that does not exist, or that the simulator does not model.
    #[error("it used the register at {:04X}, which the simulator does not model", .0.0)]
    UnmodelledRegister(Address),
    /// A device was put in a mode that the simulator does not model.
    #[error("it selected {0}, which the simulator does not model")]
    UnmodelledMode(&'static str),
    /// An access to the external RAM while port 5 bit 2 keeps it asleep.
    #[error("it used {:04X} while the external RAM was asleep (port 5 bit 2)", .0.0)]
    RamAsleep(Address),
    /// A jump into the vector table, as through a null pointer.
    #[error("it jumped into the table of interrupt vectors, as through a null pointer")]
    JumpIntoVectors,
    /// A jump to one of the routines in LEGO's ROM, which the built-in ROM lacks.
    #[error(
        "the firmware calls a routine in LEGO's ROM, which cannot be shipped; \
         give a dump of your own brick's ROM with --rom FILE"
    )]
    CallIntoLegoRom,
    /// `divxu` with a quotient above 255, whose result Hitachi leaves open.
    #[error("the quotient of divxu does not fit in a byte, so its result is undefined")]
    DivisionOverflow,
    /// A branch on Z where the references disagree on what `addx` left there.
    #[error("it branched on the Z flag of an addx, on which the H8/300 references disagree")]
    ZeroFlagAfterAddx,
    /// `sleep` on a CPU without devices, which nothing can wake.
    #[error("it went to sleep, and nothing can wake it")]
    SleepsForever,
    /// A routine did not return in the time allowed.
    #[error("it had not returned after {0}")]
    NeverReturned(States),
}
