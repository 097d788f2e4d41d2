//! Writes templates.

use h8_asm::isa::{ByteOp, ByteReg, Condition, ImmediateOp, Reg, Reg::*};

use super::Selector;
use super::forms::Form;
use crate::codegen::instruction::{Constant, Op};
use crate::codegen::lir::{Effect, Kind, Operand, Source, Step, Template, Value};

/// A template under construction. Adding an operand gives the register that stands for it.
#[derive(Default)]
pub(super) struct Draft(pub Template);

impl Draft {
    fn add(&mut self, operand: Operand) -> Reg {
        self.0.operands.push(operand);
        [R0, R1, R2, R3, R4, R5, R6][self.0.operands.len() - 1]
    }

    pub fn read(&mut self, source: Source) -> Reg {
        self.add(Operand::Read(source))
    }

    pub fn optional(&mut self, constant: Value) -> Reg {
        self.add(Operand::Optional(constant))
    }

    pub fn write(&mut self, result: Value) -> Reg {
        self.add(Operand::Write(result))
    }

    pub fn write_last(&mut self, result: Value) -> Reg {
        self.add(Operand::WriteLast(result))
    }

    pub fn op(&mut self, op: Op) {
        self.0.code.push(op.into());
    }

    pub fn step(&mut self, step: Step) {
        self.0.code.push(step);
    }

    /// Skips what `body` writes if the condition holds.
    pub fn unless(&mut self, condition: Condition, body: impl FnOnce(&mut Self)) {
        self.step(Step::Branch(condition, 0));
        body(self);
        self.step(Step::Label(0));
    }
}

/// A form that a template changes in place.
pub(super) struct Updated {
    pub result: Form,
    /// The stand-ins for its bytes, least significant first.
    pub bytes: Vec<ByteReg>,
}

impl Selector<'_, '_> {
    pub fn finish(&mut self, draft: Draft) {
        self.push(Kind::Template(draft.0), Effect::None);
    }

    pub fn update_piece(&mut self, draft: &mut Draft, source: Source) -> (Reg, Value) {
        let result = self.new_value(self.function.size(source));
        (draft.add(Operand::Update(source, result)), result)
    }

    pub fn update(&mut self, draft: &mut Draft, form: Form) -> Updated {
        let pieces = form.pieces().map(|piece| self.update_piece(draft, piece));
        let (registers, results): (Vec<Reg>, Vec<Value>) = pieces.unzip();
        let bytes = registers
            .iter()
            .rev()
            .flat_map(|word| [word.low(), word.high()]);
        Updated {
            result: form.with_pieces(&results),
            bytes: bytes.take(form.len()).collect(),
        }
    }

    /// Applies a byte to `to`, as an immediate if it is constant.
    pub fn apply(&self, draft: &mut Draft, op: ByteOp, byte: Source, to: ByteReg) {
        let immediate = match op {
            ByteOp::Mov => Some(ImmediateOp::Mov),
            ByteOp::Add => Some(ImmediateOp::Add),
            ByteOp::Addx => Some(ImmediateOp::Addx),
            ByteOp::Subx => Some(ImmediateOp::Subx),
            ByteOp::Cmp => Some(ImmediateOp::Cmp),
            ByteOp::And => Some(ImmediateOp::And),
            ByteOp::Or => Some(ImmediateOp::Or),
            ByteOp::Xor => Some(ImmediateOp::Xor),
            ByteOp::Sub => None,
        };
        let op = match (immediate, self.as_constant(byte)) {
            (Some(op), Some(constant)) => Op::Immediate(op, constant, to),
            _ => Op::Byte(op, draft.read(byte).low(), to),
        };
        draft.op(op);
    }
}

/// An operation of a byte constant.
pub(super) fn immediate(op: ImmediateOp, number: u8, to: ByteReg) -> Op {
    Op::Immediate(op, Constant::Number(number.into()), to)
}
