//! Every operation at every width, on each shape of operand that selection treats apart.

use h8_backend::ir::{BinaryOp::*, Condition::*, Conversion::*, *};

use super::harness::assert_runs_as_interpreted;
use super::writing::*;

const INTEGERS: [Type; 3] = [Type::I8, Type::I16, Type::I32];

#[rustfmt::skip]
const EDGES: [i64; 40] = [
    0, 1, 2, 3, 4, 5, 7, 10, 12, 100, 127, 128, 129, 255, 256, 257, 1000, 0x0ff0, 0x7fff, 0x8000,
    0xff00, 0xffff, 0x1_0000, 0x1_0001, 0xff_00ff, 0x100_0000, 0x1234_5678, 0x7fff_ffff,
    -1, -2, -4, -10, -128, -129, -256, -1000, -0x8000, -0x8001, -0x1_0000, -0x8000_0000,
];

type Combine<'a> = &'a dyn Fn(&mut Builder, Operand, Operand) -> Operand;

/// A value, and what is made of it by extending or masking its low part.
fn shapes(b: &mut Builder, x: Operand) -> Vec<Operand> {
    let ty = b.type_of(x);
    let mut shapes = vec![x, b.binary(And, x, Operand::int(ty, 0x3ff))];
    for narrow in INTEGERS.into_iter().filter(|&narrow| narrow < ty) {
        let low = b.convert(Truncate, x, narrow);
        shapes.extend([ZeroExtend, SignExtend].map(|extend| b.convert(extend, low, ty)));
    }
    shapes
}

/// Runs `combine` on the edges, for each pair of operands that `pairs` makes of two of them. Code
/// that is taken to be cold is selected differently, so both are tried.
fn check(
    ty: Type,
    pairs: impl Fn(&mut Builder, Operand, Operand) -> Vec<(Operand, Operand)>,
    combine: Combine,
) {
    let mut module = program(|b| {
        let edges = array(b, ty, EDGES.len(), &EDGES.map(|edge| edge as u32));
        let checksums = array(b, Type::I32, 600, &[]);
        repeat(b, EDGES.len(), |b, i| {
            repeat(b, EDGES.len() / 4, |b, j| {
                let (j, offset) = (b.binary(Mul, j, word(4)), b.binary(And, i, word(3)));
                let [x, y] = [i, b.binary(Add, j, offset)].map(|index| {
                    let place = b.element(edges, index);
                    b.load(ty, place)
                });
                for (number, (x, y)) in pairs(b, x, y).into_iter().enumerate() {
                    let result = combine(b, x, y);
                    add_to_checksum(b, checksums, number, result);
                }
            });
        });
    });
    for rounds in [1, 40] {
        let blocks = module
            .functions
            .values_mut()
            .flat_map(|it| it.blocks.values_mut());
        blocks.for_each(|block| block.rounds = Some(rounds));
        assert_runs_as_interpreted(&module, 0);
    }
}

fn add_to_checksum(b: &mut Builder, checksums: GlobalId, number: usize, result: Operand) {
    let place = b.element(checksums, word(number as i64));
    let (result, old) = (
        b.convert(ZeroExtend, result, Type::I32),
        b.load(Type::I32, place),
    );
    let old = b.binary(Mul, old, 3);
    let new = b.binary(Add, old, result);
    b.store(place, new);
}

fn all_pairs(b: &mut Builder, x: Operand, y: Operand) -> Vec<(Operand, Operand)> {
    let (ty, left, right) = (b.type_of(x), shapes(b, x), shapes(b, y));
    let constants = EDGES.map(|edge| Operand::int(ty, edge));
    let mut pairs = vec![(x, x)];
    for (number, &x) in left.iter().enumerate() {
        pairs.extend(right.iter().map(|&y| (x, y)));
        let some = constants
            .iter()
            .skip(number % 3)
            .step_by(if number == 0 { 1 } else { 3 });
        pairs.extend(some.map(|&constant| (x, constant)));
    }
    pairs.extend(constants.iter().step_by(3).map(|&constant| (constant, y)));
    pairs
}

#[test]
fn arithmetic_and_logic_equal_the_hosts() {
    for op in [
        Add,
        Sub,
        Mul,
        Div,
        Rem,
        DivUnsigned,
        RemUnsigned,
        And,
        Or,
        Xor,
    ] {
        for ty in INTEGERS {
            check(ty, all_pairs, &|b, x, y| b.binary(op, x, y));
        }
    }
}

#[test]
fn shifts_by_every_count_equal_the_hosts() {
    let counts = |b: &mut Builder, x, y| {
        let variable = b.convert(Truncate, y, Type::I8);
        let variable = b.binary(And, variable, byte(0xbf));
        let shapes = shapes(b, x);
        let counts = (0..=i64::from(b.type_of(x).bits())).chain([200]).map(byte);
        let mut pairs: Vec<_> = counts
            .flat_map(|n| shapes.iter().step_by(2).map(move |&x| (x, n)))
            .collect();
        pairs.push((x, variable));
        pairs
    };
    for op in [ShiftLeft, ShiftRight, ShiftRightUnsigned] {
        for ty in INTEGERS {
            check(ty, counts, &|b, x, count| b.binary(op, x, count));
        }
    }
}

#[test]
fn comparisons_equal_the_hosts() {
    let signed = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual];
    for condition in signed
        .into_iter()
        .chain([Below, BelowEqual, Above, AboveEqual])
    {
        for ty in INTEGERS {
            check(ty, all_pairs, &|b, x, y| {
                b.compare(Test::new(x, condition, y))
            });
        }
    }
}

#[test]
fn magnitudes_equal_the_hosts() {
    for ty in INTEGERS {
        let alone = |b: &mut Builder, x, _| {
            shapes(b, x)
                .into_iter()
                .map(|x| (x, Operand::int(ty, 0)))
                .collect()
        };
        check(ty, alone, &|b, x, zero| {
            let negated = b.binary(Sub, zero, x);
            b.select(Test::new(x, Less, zero), negated, x)
        });
    }
}
