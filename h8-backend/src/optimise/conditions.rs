//! Turns a branch on `a and b` or `a or b` into two branches, so that `b` is often not computed
//! and each side tells range analysis something.

use super::effects::Context;
use super::sink::sink;
use crate::ir::{BinaryOp, Block, BlockId, Exit, Function, Op, Test, Type};

pub(super) fn split(function: &mut Function, context: &Context) {
    let uses = function.use_counts();
    let mut definitions = function.values.with_each(None);
    for inst in function.blocks.values().flat_map(|block| &block.insts) {
        if let [result] = inst.results[..]
            && function.values[result] == Type::Bool
            && uses[result] == 1
        {
            definitions[result] = Some(inst.op.clone());
        }
    }
    let blocks_before = function.blocks.len();
    let mut pending: Vec<BlockId> = function.blocks.ids().collect();
    while let Some(first) = pending.pop() {
        let Exit::Branch(test, edges) = &function.blocks[first].exit else {
            continue;
        };
        let Some(definition) = test.a.value().and_then(|x| definitions[x].as_ref()) else {
            continue;
        };
        let mut edges = edges.clone();
        if *test == Test::is_true(test.a).negated() {
            edges.swap(0, 1);
        } else if *test != Test::is_true(test.a) {
            continue;
        }
        let test = match *definition {
            Op::Compare(test) => test,
            Op::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b) => {
                let second = function.blocks.push(Block {
                    exit: Exit::Branch(Test::is_true(b), edges.clone()),
                    cold: function.blocks[first].cold,
                    ..Block::new(function.blocks[first].origin)
                });
                edges[usize::from(op == BinaryOp::Or)] = second.into();
                pending.push(second);
                Test::is_true(a)
            }
            _ => continue,
        };
        function.blocks[first].exit = Exit::Branch(test, edges);
        pending.push(first);
    }
    if function.blocks.len() > blocks_before {
        super::simplify(function, context);
        sink(function, context);
    }
}
