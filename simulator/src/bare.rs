//! The CPU and its memory without any device, for testing and timing routines.

use h8_asm::Address;

use crate::cpu::memory::{Access, LATCHED_RAM};
use crate::cpu::{Bus, Cpu, Exit, STACK_POINTER, Word};
use crate::{Cause, Fault, Profile, Registers, States};

/// An H8/300 with the RCX's memory and timing, but no ROM, devices or interrupts.
///
/// The stack starts at [`Bare::STACK_TOP`], in external RAM above everything that a firmware uses.
/// Memory and registers keep their contents from one call to the next.
#[derive(Clone)]
pub struct Bare {
    cpu: Cpu,
    limit: States,
    stack_bytes: u16,
}

/// Where a called routine returns to. Nothing is mapped there.
const RETURN_ADDRESS: u16 = 0x7FFE;

impl Bare {
    /// The first value of r7. Below it lie 2,944 bytes for the stack.
    pub const STACK_TOP: Address = Address(0xFB80);

    /// A machine whose memory is all zeros.
    pub fn new() -> Self {
        let mut cpu = Cpu::new();
        for range in LATCHED_RAM {
            cpu.memory.map(range, Access::NARROW, Access::NARROW);
        }
        cpu.rom_code = Some(Vec::new());
        cpu.registers.set_word(STACK_POINTER, Self::STACK_TOP.0);
        cpu.set_breakpoint(RETURN_ADDRESS, true);
        Self {
            cpu,
            limit: States::SECOND * 60,
            stack_bytes: 0,
        }
    }

    /// Copies `bytes` into memory.
    pub fn load(&mut self, start: Address, bytes: &[u8]) {
        self.cpu.memory.load(start.0, bytes);
    }

    /// Up to `length` bytes of memory.
    pub fn read(&self, start: Address, length: usize) -> &[u8] {
        self.cpu.memory.slice(start.0, length)
    }

    /// The word register r0–r7 with this number.
    pub fn register(&self, number: u8) -> u16 {
        self.cpu.registers.word(Word(number))
    }

    /// Sets the word register r0–r7 with this number.
    pub fn set_register(&mut self, number: u8, value: u16) {
        self.cpu.registers.set_word(Word(number), value);
    }

    /// The 32 bits in pair 0 (r0:r1), 1 (r2:r3) or 2 (r4:r5), high word first.
    pub fn pair(&self, index: u8) -> u32 {
        u32::from(self.register(2 * index)) << 16 | u32::from(self.register(2 * index + 1))
    }

    /// Sets pair 0 (r0:r1), 1 (r2:r3) or 2 (r4:r5).
    pub fn set_pair(&mut self, index: u8, value: u32) {
        self.set_register(2 * index, (value >> 16) as u16);
        self.set_register(2 * index + 1, value as u16);
    }

    /// All registers.
    pub fn registers(&self) -> Registers {
        self.cpu.snapshot()
    }

    /// Sets the condition codes.
    pub fn set_ccr(&mut self, ccr: u8) {
        self.cpu.flags.set_ccr(ccr);
    }

    /// Sets how long a call may take. At first that is 60 simulated seconds.
    pub fn set_limit(&mut self, limit: States) {
        self.limit = limit;
    }

    /// Calls `routine` and runs until it returns.
    ///
    /// The states include its `rts`, and a `jsr @aa:16` that lies in external RAM.
    pub fn call(&mut self, routine: Address) -> Result<States, Fault> {
        const JSR_FETCHES_AND_INTERNAL: u8 = 2 * Access::NARROW.word + 2;
        let cpu = &mut self.cpu;
        let stack_before = cpu.registers.word(STACK_POINTER);
        let top = stack_before.wrapping_sub(2);
        cpu.memory.load(top & !1, &RETURN_ADDRESS.to_be_bytes());
        cpu.registers.set_word(STACK_POINTER, top);
        cpu.lowest_stack = top;
        cpu.pc = routine.0;
        cpu.now = States(u64::from(
            JSR_FETCHES_AND_INTERNAL + Access::of_bus(top).word,
        ));

        let exit = cpu.execute(&mut NoDevices, self.limit);
        self.stack_bytes = stack_before.wrapping_sub(cpu.lowest_stack);
        let at = Address(cpu.pc);
        let cause = match exit {
            Exit::Breakpoint => return Ok(cpu.now),
            Exit::Fault(fault) => return Err(fault),
            Exit::Sleep => Cause::SleepsForever,
            Exit::Deadline => Cause::NeverReturned(self.limit),
        };
        Err(Fault { at, cause })
    }

    /// Like [`Bare::call`], with `arguments` on the stack above the return address, as GCC passes them.
    pub fn call_with_stack(&mut self, routine: Address, arguments: &[u8]) -> Result<States, Fault> {
        let stack_before = self.register(7);
        let top = stack_before.wrapping_sub(arguments.len() as u16) & !1;
        self.load(Address(top), arguments);
        self.set_register(7, top);
        let outcome = self.call(routine);
        self.set_register(7, stack_before);
        outcome
    }

    /// Starts an empty profile, to which every later call adds.
    pub fn start_profile(&mut self) {
        self.cpu.profile = Some(Profile::new());
    }

    /// The profile, once started.
    pub fn profile(&self) -> Option<&Profile> {
        self.cpu.profile.as_ref()
    }

    /// The stack that the last call used, its return address included. Measured only with a profile.
    pub fn stack_bytes(&self) -> Option<u16> {
        self.profile().map(|_| self.stack_bytes)
    }
}

impl Default for Bare {
    fn default() -> Self {
        Self::new()
    }
}

struct NoDevices;

impl Bus for NoDevices {
    fn read(&mut self, address: u16, _: States) -> Result<u8, Cause> {
        Err(Cause::UnmodelledRegister(Address(address)))
    }

    fn write(&mut self, address: u16, _: u8, _: States) -> Result<(), Cause> {
        Err(Cause::UnmodelledRegister(Address(address)))
    }

    fn next_attention(&self, _: bool) -> States {
        States::NEVER
    }
}
