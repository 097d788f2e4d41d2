//! What each instruction does.

use std::hint::cold_path;

use super::bus::{Bus, Progress, Running};
use super::decode::{Bit, BitOp, Op, short};
use super::memory::{Access, word_index};
use super::registers::{Byte, Flags, MASK, STACK_POINTER, Word};
use super::{Cpu, Exit};
use crate::{Cause, States};

impl Cpu {
    /// Runs instructions until one ends at or after `deadline`, or something else needs the caller.
    pub fn execute(&mut self, bus: &mut dyn Bus, deadline: States) -> Exit {
        let deadline = deadline.min(States::NEVER);
        if self.profile.is_some() {
            self.execute_profiled(bus, deadline)
        } else {
            self.execute_plain(bus, deadline)
        }
    }

    #[inline(never)]
    fn execute_plain(&mut self, bus: &mut dyn Bus, deadline: States) -> Exit {
        let mut running = self.start(bus, deadline);
        let mut pc = running.progress.at;
        while running.progress.left > 0 {
            running.perform(&mut pc);
        }
        running.finish(pc)
    }

    #[inline(never)]
    fn execute_profiled(&mut self, bus: &mut dyn Bus, deadline: States) -> Exit {
        let mut running = self.start(bus, deadline);
        let mut pc = running.progress.at;
        while running.progress.left > 0 {
            let began = running.cpu.time_of(running.progress);
            running.perform(&mut pc);
            let cpu = &mut *running.cpu;
            let states = cpu.time_of(running.progress) - began;
            cpu.lowest_stack = cpu.lowest_stack.min(cpu.registers.word(STACK_POINTER));
            if let Some(profile) = cpu.profile.as_mut().filter(|_| states > States::ZERO) {
                profile.record(running.progress.at, states.0);
            }
        }
        running.finish(pc)
    }

    /// Whether an interrupt could be taken now. None is taken straight after a write to the CCR.
    pub fn accepts_interrupts(&self) -> bool {
        !self.flags.masked() && self.ccr_written != self.now
    }

    /// Saves the PC and the CCR, masks interrupts and goes to the handler of `vector`.
    pub fn take_interrupt(&mut self, bus: &mut dyn Bus, vector: u8) -> Exit {
        const INTERNAL_STATES: u8 = 4;
        let (pc, ccr) = (self.pc, self.flags.ccr());
        self.flags.set_ccr(ccr | MASK);
        let mut running = self.start(bus, self.now);
        // Two instruction fetches are discarded.
        let fetch = Access::of_bus(pc).word;
        running.progress.spend(2 * fetch + INTERNAL_STATES);
        running.push(pc);
        running.push(u16::from_be_bytes([ccr, ccr]));
        let handler = running.read_word(2 * u16::from(vector));
        running.finish(handler)
    }

    #[inline(always)]
    fn start<'a>(&'a mut self, bus: &'a mut dyn Bus, deadline: States) -> Running<'a> {
        self.deadline = deadline;
        let progress = Progress {
            at: self.pc,
            left: deadline.0.wrapping_sub(self.now.0).cast_signed(),
        };
        Running {
            cpu: self,
            bus,
            progress,
        }
    }
}

impl Running<'_> {
    #[inline(always)]
    fn finish(self, pc: u16) -> Exit {
        self.cpu.pc = pc & !1;
        self.cpu.now = self.cpu.time_of(self.progress);
        std::mem::replace(&mut self.cpu.exit, Exit::Deadline)
    }

    /// Ends the run by moving its deadline, so that the loop has only one thing to test.
    #[inline(always)]
    fn leave(&mut self, exit: Exit) {
        self.cpu.exit = exit;
        self.progress.left = self.cpu.return_by(self.progress, States::ZERO);
    }

    /// Does the instruction at `pc`.
    #[inline(always)]
    fn perform(&mut self, pc: &mut u16) {
        let (r, f) = (&mut self.cpu.registers, &mut self.cpu.flags);
        // Matching in place lets each arm load only its own operands.
        let decoded = &self.cpu.memory.decoded[word_index(*pc)];
        self.progress.at = *pc;
        self.progress.spend(decoded.states);
        *pc = pc.wrapping_add(2);
        match decoded.op {
            Op::Unknown => {
                *pc = self.progress.at;
                if let Err(cause) = self.cpu.decode_at(*pc) {
                    self.progress.left = self.cpu.fail(self.progress, cause);
                }
            }
            Op::Breakpoint => {
                *pc = self.progress.at;
                self.leave(Exit::Breakpoint);
            }
            Op::Nop => {}
            Op::Sleep => self.leave(Exit::Sleep),

            Op::StoreCcr(d) => r.set_byte(d, f.ccr()),
            Op::LoadCcr(s) => {
                let ccr = r.byte(s);
                self.write_ccr(ccr);
            }
            Op::ChangeCcr { keep, flip } => {
                let ccr = f.ccr() & keep ^ flip;
                self.write_ccr(ccr);
            }

            Op::Move(d, s) => r.set_byte(d, f.moved(r.byte(s))),
            Op::Add(d, s) => r.set_byte(d, f.add(r.byte(d), r.byte(s), false)),
            Op::AddExtended(d, s) => r.set_byte(d, f.add_extended(r.byte(d), r.byte(s))),
            Op::Subtract(d, s) => r.set_byte(d, f.subtract(r.byte(d), r.byte(s), false)),
            Op::SubtractExtended(d, s) => r.set_byte(d, f.subtract_extended(r.byte(d), r.byte(s))),
            Op::Compare(d, s) => _ = f.subtract(r.byte(d), r.byte(s), false),
            Op::And(d, s) => r.set_byte(d, f.moved(r.byte(d) & r.byte(s))),
            Op::Or(d, s) => r.set_byte(d, f.moved(r.byte(d) | r.byte(s))),
            Op::Xor(d, s) => r.set_byte(d, f.moved(r.byte(d) ^ r.byte(s))),

            Op::MoveConstant(d, k) => r.set_byte(d, f.moved(k)),
            Op::AddConstant(d, k) => r.set_byte(d, f.add(r.byte(d), k, false)),
            Op::AddExtendedConstant(d, k) => r.set_byte(d, f.add_extended(r.byte(d), k)),
            Op::SubtractExtendedConstant(d, k) => r.set_byte(d, f.subtract_extended(r.byte(d), k)),
            Op::CompareConstant(d, k) => _ = f.subtract(r.byte(d), k, false),
            Op::AndConstant(d, k) => r.set_byte(d, f.moved(r.byte(d) & k)),
            Op::OrConstant(d, k) => r.set_byte(d, f.moved(r.byte(d) | k)),
            Op::XorConstant(d, k) => r.set_byte(d, f.moved(r.byte(d) ^ k)),

            Op::MoveWord(d, s) => r.set_word(d, f.moved_word(r.word(s))),
            Op::MoveWordConstant(d, k) => {
                r.set_word(d, f.moved_word(k));
                skip_word(pc);
            }
            Op::AddWord(d, s) => r.set_word(d, f.add_words(r.word(d), r.word(s))),
            Op::SubtractWord(d, s) => r.set_word(d, f.subtract_words(r.word(d), r.word(s))),
            Op::CompareWord(d, s) => _ = f.subtract_words(r.word(d), r.word(s)),
            Op::StepWord(d, step) => _ = r.step(d, step.into()),
            Op::Multiply(d, s) => r.set_word(d, (r.word(d) & 0xFF).wrapping_mul(r.byte(s).into())),
            Op::Divide(d, s) => self.divide(d, s),

            Op::Increment(d) => r.set_byte(d, f.increment(r.byte(d))),
            Op::Decrement(d) => r.set_byte(d, f.decrement(r.byte(d))),
            Op::Negate(d) => r.set_byte(d, f.subtract(0, r.byte(d), false)),
            Op::AdjustSum(d) => r.set_byte(d, f.adjust_sum(r.byte(d))),
            Op::AdjustDifference(d) => r.set_byte(d, f.adjust_difference(r.byte(d))),
            Op::ShiftLeft(d) => self.shift_left(d, |_, _| 0),
            Op::ShiftLeftArithmetic(d) => r.set_byte(d, f.shift_left_arithmetic(r.byte(d))),
            Op::RotateLeft(d) => self.shift_left(d, |value, _| value >> 7),
            Op::RotateLeftThroughCarry(d) => self.shift_left(d, |_, carry| carry),
            Op::ShiftRight(d) => self.shift_right(d, |_, _| 0),
            Op::ShiftRightArithmetic(d) => self.shift_right(d, |value, _| value >> 7),
            Op::RotateRight(d) => self.shift_right(d, |value, _| value),
            Op::RotateRightThroughCarry(d) => self.shift_right(d, |_, carry| carry),

            Op::Load(d, base) => self.load(d, self.indexed(base, 0)),
            Op::LoadIndexed(d, base, offset) => {
                self.load(d, self.indexed(base, offset));
                skip_word(pc);
            }
            Op::LoadShort(d, address) => self.load(d, address),
            Op::LoadAbsolute(d, address) => {
                self.load(d, address);
                skip_word(pc);
            }
            Op::LoadAndAdvance(d, base) => {
                let address = r.step(base, 1).wrapping_sub(1);
                self.load(d, address);
            }
            Op::Store(s, base) => self.store(s, self.indexed(base, 0)),
            Op::StoreIndexed(s, base, offset) => {
                self.store(s, self.indexed(base, offset));
                skip_word(pc);
            }
            Op::StoreShort(s, address) => self.store(s, address),
            Op::StoreAbsolute(s, address) => {
                self.store(s, address);
                skip_word(pc);
            }
            Op::RetreatAndStore(s, base) => {
                let address = r.step(base, -1);
                self.store(s, address);
            }
            Op::LoadWord(d, base) => self.load_word(d, self.indexed(base, 0)),
            Op::LoadWordIndexed(d, base, offset) => {
                self.load_word(d, self.indexed(base, offset));
                skip_word(pc);
            }
            Op::LoadWordAbsolute(d, address) => {
                self.load_word(d, address);
                skip_word(pc);
            }
            Op::Pop(d, base) => {
                let address = r.step(base, 2).wrapping_sub(2);
                self.load_word(d, address);
            }
            Op::StoreWord(s, base) => self.store_word(s, self.indexed(base, 0)),
            Op::StoreWordIndexed(s, base, offset) => {
                self.store_word(s, self.indexed(base, offset));
                skip_word(pc);
            }
            Op::StoreWordAbsolute(s, address) => {
                self.store_word(s, address);
                skip_word(pc);
            }
            Op::Push(s, base) => {
                let address = r.step(base, -2);
                self.store_word(s, address);
            }
            Op::BlockMove => {
                self.move_block();
                skip_word(pc);
            }

            Op::ChangeBit {
                register,
                keep,
                flip,
            } => r.set_byte(register, r.byte(register) & keep ^ flip),
            Op::TestBit(s, mask) => f.test_bits(r.byte(s) & mask),
            Op::LoadBit(s, mask) => f.carry = r.byte(s) & mask != 0,
            Op::BitInRegister(op, bit, d) => {
                let value = r.byte(d);
                let value = self.bit(op, bit, value);
                self.cpu.registers.set_byte(d, value);
            }
            Op::BitAtPointer(op, bit, base) => {
                self.bit_in_memory(op, bit, self.indexed(base, 0));
                skip_word(pc);
            }
            Op::BitAtShort(op, bit, low) => {
                self.bit_in_memory(op, bit, short(low));
                skip_word(pc);
            }

            Op::Always(to) => *pc = to,
            Op::CarryClear(to) => branch(!f.carry, pc, to),
            Op::CarrySet(to) => branch(f.carry, pc, to),
            Op::OverflowClear(to) => branch(!f.overflowed(), pc, to),
            Op::OverflowSet(to) => branch(f.overflowed(), pc, to),
            Op::Plus(to) => branch(!f.negative(), pc, to),
            Op::Minus(to) => branch(f.negative(), pc, to),
            Op::GreaterOrEqual(to) => branch(!f.less(), pc, to),
            Op::Less(to) => branch(f.less(), pc, to),
            Op::NotEqual(to) => branch(!self.zero_or(|_| false), pc, to),
            Op::Equal(to) => branch(self.zero_or(|_| false), pc, to),
            Op::Higher(to) => branch(!self.zero_or(|f| f.carry), pc, to),
            Op::LowerOrSame(to) => branch(self.zero_or(|f| f.carry), pc, to),
            Op::Greater(to) => branch(!self.zero_or(Flags::less), pc, to),
            Op::LessOrEqual(to) => branch(self.zero_or(Flags::less), pc, to),

            Op::JumpToPointer(base) => *pc = r.word(base),
            Op::JumpThrough(vector) => *pc = self.read_word(vector),
            Op::CallNear(to) => self.call(pc, to),
            Op::Call(to) => {
                skip_word(pc);
                self.call(pc, to);
            }
            Op::CallPointer(base) => self.call(pc, self.indexed(base, 0)),
            Op::CallThrough(vector) => {
                let to = self.read_word(vector);
                self.call(pc, to);
            }
            Op::Return => *pc = self.pop(),
            Op::ReturnFromInterrupt => {
                let [ccr, _] = self.pop().to_be_bytes();
                *pc = self.pop();
                self.restore_ccr(ccr);
            }
        }
    }

    #[inline(always)]
    fn indexed(&self, base: Word, offset: u16) -> u16 {
        self.cpu.registers.word(base).wrapping_add(offset)
    }

    #[inline(always)]
    fn load(&mut self, target: Byte, address: u16) {
        let value = self.read(address);
        self.cpu.flags.moved(value);
        self.cpu.registers.set_byte(target, value);
    }

    #[inline(always)]
    fn load_word(&mut self, target: Word, address: u16) {
        let value = self.read_word(address);
        self.cpu.flags.moved_word(value);
        self.cpu.registers.set_word(target, value);
    }

    #[inline(always)]
    fn store(&mut self, source: Byte, address: u16) {
        let value = self.cpu.flags.moved(self.cpu.registers.byte(source));
        self.write(address, value);
    }

    #[inline(always)]
    fn store_word(&mut self, source: Word, address: u16) {
        let value = self.cpu.flags.moved_word(self.cpu.registers.word(source));
        self.write_word(address, value);
    }

    #[inline(always)]
    fn call(&mut self, pc: &mut u16, to: u16) {
        self.push(*pc & !1);
        *pc = to;
    }

    /// `incoming` gives the new bit 0, from the old value and the carry.
    #[inline(always)]
    fn shift_left(&mut self, register: Byte, incoming: impl Fn(u8, u8) -> u8) {
        let (r, f) = (&mut self.cpu.registers, &mut self.cpu.flags);
        let value = r.byte(register);
        let shifted = value << 1 | incoming(value, f.carry.into());
        r.set_byte(register, f.shifted(shifted, value & 0x80));
    }

    /// Bit 0 of `incoming` gives the new bit 7, from the old value and the carry.
    #[inline(always)]
    fn shift_right(&mut self, register: Byte, incoming: impl Fn(u8, u8) -> u8) {
        let (r, f) = (&mut self.cpu.registers, &mut self.cpu.flags);
        let value = r.byte(register);
        let shifted = value >> 1 | incoming(value, f.carry.into()) << 7;
        r.set_byte(register, f.shifted(shifted, value & 1));
    }

    #[inline(always)]
    fn divide(&mut self, target: Word, source: Byte) {
        let (r, f) = (&mut self.cpu.registers, &mut self.cpu.flags);
        let (dividend, divisor) = (r.word(target), u16::from(f.classify(r.byte(source))));
        // Division by zero is defined as far as Z, which is how a program detects it.
        let Some(quotient) = dividend.checked_div(divisor) else {
            return;
        };
        r.set_word(target, (dividend % divisor) << 8 | quotient & 0xFF);
        if quotient > 0xFF {
            self.progress.left = self.cpu.object(self.progress, Cause::DivisionOverflow);
        }
    }

    /// `eepmov`: copies r4l bytes from r5 to r6.
    #[inline(always)]
    fn move_block(&mut self) {
        const COUNT: Byte = Byte(12);
        const SOURCE: Word = Word(5);
        const TARGET: Word = Word(6);
        // One read and one write cycle come before the first byte, even if there is none.
        for pointer in [SOURCE, TARGET] {
            let access = Access::of_bus(self.indexed(pointer, 0));
            self.progress.spend(access.byte);
        }
        for _ in 0..self.cpu.registers.byte(COUNT) {
            let value = self.read(self.indexed(SOURCE, 0));
            self.write(self.indexed(TARGET, 0), value);
            self.cpu.registers.step(SOURCE, 1);
            self.cpu.registers.step(TARGET, 1);
        }
        self.cpu.registers.set_byte(COUNT, 0);
    }

    /// Applies a bit instruction to `value`, and returns what to write back.
    #[inline(always)]
    fn bit(&mut self, op: BitOp, bit: Bit, value: u8) -> u8 {
        let (mask, inverted) = match bit {
            Bit::Mask(mask) => (mask, false),
            Bit::InvertedMask(mask) => (mask, true),
            Bit::NumberIn(register) => (1 << (self.cpu.registers.byte(register) & 7), false),
        };
        let (flags, set) = (&mut self.cpu.flags, (value & mask != 0) != inverted);
        match op {
            BitOp::Set => return value | mask,
            BitOp::Flip => return value ^ mask,
            BitOp::Clear => return value & !mask,
            BitOp::Store => return value & !mask | if flags.carry != inverted { mask } else { 0 },
            BitOp::Test => flags.test_bits(value & mask),
            BitOp::Or => flags.carry |= set,
            BitOp::Xor => flags.carry ^= set,
            BitOp::And => flags.carry &= set,
            BitOp::Load => flags.carry = set,
        }
        value
    }

    #[inline(always)]
    fn bit_in_memory(&mut self, op: BitOp, bit: Bit, address: u16) {
        let value = self.read(address);
        let value = self.bit(op, bit, value);
        if op.writes() {
            self.write(address, value);
        }
    }

    /// Z or `other`, for a branch. Objects if the answer rests on a disputed Z.
    #[inline(always)]
    fn zero_or(&mut self, other: impl Fn(&Flags) -> bool) -> bool {
        let flags = &self.cpu.flags;
        let (zero, other) = (flags.zero(), other(flags));
        if flags.zero_is_disputed() {
            cold_path();
            if !other {
                self.progress.left = self.cpu.object(self.progress, Cause::ZeroFlagAfterAddx);
            }
        }
        zero | other
    }

    #[inline(always)]
    fn write_ccr(&mut self, ccr: u8) {
        self.cpu.ccr_written = self.cpu.time_of(self.progress);
        self.restore_ccr(ccr);
    }

    #[inline(always)]
    fn restore_ccr(&mut self, ccr: u8) {
        let was_masked = self.cpu.flags.masked();
        self.cpu.flags.set_ccr(ccr);
        if was_masked && ccr & MASK == 0 {
            let attention = self.bus.next_attention(false);
            self.progress.left = self.cpu.return_by(self.progress, attention);
        }
    }
}

#[inline(always)]
fn branch(taken: bool, pc: &mut u16, target: u16) {
    if taken {
        *pc = target;
    }
}

/// Passes over an instruction's second word.
#[inline(always)]
fn skip_word(pc: &mut u16) {
    *pc = pc.wrapping_add(2);
}
