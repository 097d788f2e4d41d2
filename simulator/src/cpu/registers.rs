//! The general registers and the condition codes.

/// A byte register by its number in an instruction: 0–7 are r0h–r7h, 8–15 are r0l–r7l.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Byte(pub u8);

/// A word register, r0–r7.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word(pub u8);

pub(crate) const STACK_POINTER: Word = Word(7);

/// Kept as separate bytes: on the host, loading a word just after storing half of it stalls.
#[derive(Clone, Default)]
pub(crate) struct RegisterFile([u8; 16]);

impl RegisterFile {
    #[inline(always)]
    pub(super) fn byte(&self, register: Byte) -> u8 {
        self.0[usize::from(register.0 & 15)]
    }

    #[inline(always)]
    pub(super) fn set_byte(&mut self, register: Byte, value: u8) {
        self.0[usize::from(register.0 & 15)] = value;
    }

    #[inline(always)]
    pub fn word(&self, register: Word) -> u16 {
        let high = usize::from(register.0 & 7);
        u16::from_be_bytes([self.0[high], self.0[high | 8]])
    }

    #[inline(always)]
    pub fn set_word(&mut self, register: Word, value: u16) {
        let high = usize::from(register.0 & 7);
        [self.0[high], self.0[high | 8]] = value.to_be_bytes();
    }

    /// Adds `step` to a register, and returns the new value.
    #[inline(always)]
    pub(super) fn step(&mut self, register: Word, step: i16) -> u16 {
        let value = self.word(register).wrapping_add_signed(step);
        self.set_word(register, value);
        value
    }
}

/// The interrupt mask in the condition code register.
pub(crate) const MASK: u8 = 0x80;
const USER_BITS: u8 = 0x50;

/// A value of [`Flags::nonzero`] that no result has: Z is clear by one reference and set by another.
const DISPUTED: u32 = 0x1_0000;

/// The condition codes, each in the form in which an operation yields it most cheaply.
#[derive(Clone, Default)]
pub(crate) struct Flags {
    /// Z is set when this is zero.
    nonzero: u32,
    /// N is bit 7.
    sign: u8,
    /// V is bit 7.
    overflow: u8,
    /// H is bit 4.
    half_carry: u8,
    pub(super) carry: bool,
    /// I and the two user bits.
    control: u8,
}

impl Flags {
    pub fn ccr(&self) -> u8 {
        self.control
            | (self.half_carry & 0x10) << 1
            | u8::from(self.negative()) << 3
            | u8::from(self.zero()) << 2
            | u8::from(self.overflowed()) << 1
            | u8::from(self.carry)
    }

    pub fn set_ccr(&mut self, ccr: u8) {
        *self = Self {
            nonzero: u32::from(!ccr & 4),
            sign: ccr << 4,
            overflow: ccr << 6,
            half_carry: ccr >> 1,
            carry: ccr & 1 != 0,
            control: ccr & (MASK | USER_BITS),
        };
    }

    #[inline(always)]
    pub fn masked(&self) -> bool {
        self.control & MASK != 0
    }

    #[inline(always)]
    pub(super) fn zero(&self) -> bool {
        self.nonzero == 0
    }

    #[inline(always)]
    pub(super) fn zero_is_disputed(&self) -> bool {
        self.nonzero == DISPUTED
    }

    #[inline(always)]
    pub(super) fn negative(&self) -> bool {
        self.sign >= 0x80
    }

    #[inline(always)]
    pub(super) fn overflowed(&self) -> bool {
        self.overflow >= 0x80
    }

    #[inline(always)]
    pub(super) fn less(&self) -> bool {
        self.sign ^ self.overflow >= 0x80
    }

    #[inline(always)]
    pub(super) fn test_bits(&mut self, bits: u8) {
        self.nonzero = bits.into();
    }

    /// Sets N and Z from `value`, and nothing else.
    #[inline(always)]
    pub(super) fn classify(&mut self, value: u8) -> u8 {
        self.sign = value;
        self.nonzero = value.into();
        value
    }

    /// The flags of a move or a logic operation.
    #[inline(always)]
    pub(super) fn moved(&mut self, value: u8) -> u8 {
        self.overflow = 0;
        self.classify(value)
    }

    #[inline(always)]
    pub(super) fn moved_word(&mut self, value: u16) -> u16 {
        self.overflow = 0;
        self.sign = high(value);
        self.nonzero = value.into();
        value
    }

    #[inline(always)]
    pub(super) fn shifted(&mut self, value: u8, out: u8) -> u8 {
        self.carry = out != 0;
        self.moved(value)
    }

    #[inline(always)]
    pub(super) fn shift_left_arithmetic(&mut self, value: u8) -> u8 {
        let result = self.shifted(value << 1, value & 0x80);
        self.overflow = value ^ result;
        result
    }

    #[inline(always)]
    pub(super) fn increment(&mut self, value: u8) -> u8 {
        let result = value.wrapping_add(1);
        self.overflow = !value & result;
        self.classify(result)
    }

    #[inline(always)]
    pub(super) fn decrement(&mut self, value: u8) -> u8 {
        let result = value.wrapping_sub(1);
        self.overflow = value & !result;
        self.classify(result)
    }

    /// V and H of a sum, from the top bytes of its operands and result.
    #[inline(always)]
    fn summed(&mut self, a: u8, b: u8, sum: u8) {
        self.overflow = (a ^ sum) & (b ^ sum);
        self.half_carry = a ^ b ^ sum;
    }

    #[inline(always)]
    pub(super) fn add(&mut self, a: u8, b: u8, carry: bool) -> u8 {
        let wide = u16::from(a)
            .wrapping_add(b.into())
            .wrapping_add(carry.into());
        self.carry = wide > 0xFF;
        self.summed(a, b, wide as u8);
        self.classify(wide as u8)
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, a: u8, b: u8, borrow: bool) -> u8 {
        let wide = u16::from(a)
            .wrapping_sub(b.into())
            .wrapping_sub(borrow.into());
        let difference = wide as u8;
        self.carry = wide > 0xFF;
        self.overflow = (a ^ b) & (a ^ difference);
        self.half_carry = a ^ b ^ difference;
        self.classify(difference)
    }

    #[inline(always)]
    pub(super) fn add_extended(&mut self, a: u8, b: u8) -> u8 {
        let before = if self.zero() { 0 } else { DISPUTED };
        let sum = self.add(a, b, self.carry);
        self.nonzero = if sum == 0 { before } else { sum.into() };
        sum
    }

    #[inline(always)]
    pub(super) fn subtract_extended(&mut self, a: u8, b: u8) -> u8 {
        let before = self.nonzero;
        let difference = self.subtract(a, b, self.carry);
        self.nonzero |= before;
        difference
    }

    #[inline(always)]
    pub(super) fn add_words(&mut self, a: u16, b: u16) -> u16 {
        let sum;
        (sum, self.carry) = a.overflowing_add(b);
        self.moved_word(sum);
        self.summed(high(a), high(b), high(sum));
        sum
    }

    #[inline(always)]
    pub(super) fn subtract_words(&mut self, a: u16, b: u16) -> u16 {
        let difference;
        (difference, self.carry) = a.overflowing_sub(b);
        self.moved_word(difference);
        self.overflow = high((a ^ b) & (a ^ difference));
        self.half_carry = high(a ^ b ^ difference);
        difference
    }

    /// `daa`: a binary sum of two BCD bytes, made BCD.
    pub(super) fn adjust_sum(&mut self, value: u8) -> u8 {
        self.carry |= value > 0x99;
        let low = self.half_carry & 0x10 != 0 || value & 15 > 9;
        self.classify(value.wrapping_add(0x60 * u8::from(self.carry) + 6 * u8::from(low)))
    }

    /// `das`: a binary difference of two BCD bytes, made BCD.
    pub(super) fn adjust_difference(&mut self, value: u8) -> u8 {
        let low = self.half_carry & 0x10 != 0;
        self.classify(value.wrapping_sub(0x60 * u8::from(self.carry) + 6 * u8::from(low)))
    }
}

#[inline(always)]
fn high(word: u16) -> u8 {
    (word >> 8) as u8
}

/// The CPU's registers at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    /// r0 to r7. r7 is the stack pointer.
    pub r: [u16; 8],
    /// The next instruction.
    pub pc: h8_asm::Address,
    /// The condition codes, from bit 7 down: I, U, H, U, N, Z, V, C.
    pub ccr: u8,
}
