//! Finds the values that move in step with a loop's counter.

use super::{COSTLY, Reducer};
use crate::ir::{BinaryOp::*, Conversion, Op, Operand, Type, Value};
use crate::optimise::loop_form::Counter;

/// A value that is `start` in the first round, and `step` more in each further one.
#[derive(Clone, Copy)]
pub(super) struct Linear {
    pub counter: Value,
    pub start: Operand,
    pub step: Operand,
    /// The instructions that it takes to get from the counter to the value.
    pub cost: u32,
}

impl Reducer<'_> {
    pub(super) fn find_linear_values(&mut self, counters: &[Counter]) {
        for &Counter {
            value, start, step, ..
        } in counters
        {
            let linear = Linear {
                counter: value,
                start,
                step,
                cost: 0,
            };
            self.linear.insert(value, linear);
        }
        for &block in &self.form.loops.all[self.id].own_blocks {
            for nth in 0..self.function.blocks[block].insts.len() {
                let inst = &self.function.blocks[block].insts[nth];
                if let (Op::Binary(..) | Op::Convert(..), [result]) = (&inst.op, &inst.results[..])
                    && let (op, result) = (inst.op.clone(), *result)
                    && self.uses.get(result).is_some()
                    && let Some(linear) = self.derive(&op, self.function.values[result])
                {
                    self.linear.insert(result, linear);
                }
            }
        }
    }

    fn derive(&mut self, op: &Op, ty: Type) -> Option<Linear> {
        let linear = |x: Operand| self.linear.get(&x.value()?).copied();
        let invariant = |x: Operand| self.is_invariant(x);
        let (op, from, other, reversed) = match *op {
            Op::Convert(Conversion::Truncate, x) => {
                let from = linear(x)?;
                let [start, step] = [from.start, from.step].map(|x| self.prepare_as(x, ty));
                return Some(Linear {
                    start,
                    step,
                    ..from
                });
            }
            Op::Binary(op, a, b) if invariant(b) => (op, linear(a)?, b, false),
            Op::Binary(op, a, b) if invariant(a) && op != ShiftLeft => (op, linear(b)?, a, true),
            _ => return None,
        };
        let (step, cost) = match (op, other) {
            (Sub, _) if reversed => (self.prepare(Sub, Operand::int(ty, 0), from.step), 2),
            (Add, Operand::Constant(_)) => (from.step, 0),
            (Add | Sub, _) => (from.step, 2),
            (ShiftLeft, Operand::Constant(places)) => {
                (self.prepare(op, from.step, other), 1 + places.bits())
            }
            (Mul, _) => (self.prepare(op, from.step, other), 2 * COSTLY),
            _ => return None,
        };
        let start = match reversed {
            true => self.prepare(op, other, from.start),
            false => self.prepare(op, from.start, other),
        };
        let cost = from.cost + cost;
        Some(Linear {
            start,
            step,
            cost,
            ..from
        })
    }
}
