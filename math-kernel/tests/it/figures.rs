//! Guards on states and bytes, which the simulator counts exactly.

use math_kernel::Math;
use math_kernel::Routine::{self, *};

use crate::support::cases::cases;
use crate::support::machine::{COMPACT, Machine, exported};
use crate::support::typical::inputs;

/// The peer's mean states and linked bytes, and how many times faster the kernel must be.
const PEERS: [(Routine, f64, usize, f64); 10] = [
    (Add, 2_329.0, 1_200, 8.0),
    (Mul, 1_946.0, 1_200, 5.0),
    (Div, 3_830.0, 1_200, 4.0),
    (Sqrt, 13_172.0, 1_462, 10.0),
    (Exp, 58_722.0, 2_366, 40.0),
    (Ln, 64_267.0, 2_942, 40.0),
    (Sin, 60_573.0, 11_536, 20.0),
    (Cos, 61_386.0, 11_536, 20.0),
    (Atan, 67_379.0, 2_226, 20.0),
    (Pow, 216_119.0, 7_176, 40.0),
];

fn mean_states(math: Math, together: &[Routine], routine: Routine) -> f64 {
    let mut machine = Machine::of(&exported(math, together));
    machine.mean_states(routine.symbol(), &inputs(routine, 3_000))
}

fn bytes(math: Math, routines: &[Routine]) -> usize {
    exported(math, routines).image().bytes.len()
}

#[test]
fn each_routine_alone_is_far_faster_than_its_peer_and_small() {
    for (routine, peer_states, most_bytes, factor) in PEERS {
        let states = mean_states(Math::Fast, &[routine], routine);
        assert!(states * factor <= peer_states, "{routine:?} takes {states}");
        assert!(bytes(Math::Fast, &[routine]) < most_bytes, "{routine:?}");
    }
}

#[test]
fn add_and_mul_keep_their_speed_beside_other_routines() {
    for together in [&[Add, Mul][..], &[Add, Mul, Div], &[]] {
        for (routine, peer_states, _, factor) in &PEERS[..2] {
            let states = mean_states(Math::Fast, together, *routine);
            assert!(
                states * factor <= *peer_states,
                "{routine:?} in {together:?}: {states}"
            );
        }
    }
}

#[test]
fn the_kernels_fit_their_room() {
    assert!(bytes(Math::Fast, &[Add, Mul, Div]) <= 1_200);
    assert!(bytes(Math::Fast, &[]) <= 6_000);
    assert!(bytes(COMPACT, &[Exp, Ln]) <= 1_200);
}

#[test]
fn no_compact_routine_is_larger_than_the_fast_one() {
    for &routine in Routine::ALL {
        assert!(
            bytes(COMPACT, &[routine]) <= bytes(Math::Fast, &[routine]),
            "{routine:?}"
        );
    }
}

#[test]
fn fewer_bits_take_less_time() {
    for routine in [Exp, Ln] {
        let states = [8, 15, 22].map(|bits| {
            let math = Math::Compact(math_kernel::MathBits::new(bits).unwrap());
            mean_states(math, &[routine], routine)
        });
        assert!(
            states[0] < 0.85 * states[1] && states[1] < 0.85 * states[2],
            "{states:?}"
        );
    }
}

#[test]
fn no_argument_takes_long() {
    const MILLISECOND: u64 = 16_000;
    for (math, most) in [(Math::Fast, 2 * MILLISECOND), (COMPACT, 8 * MILLISECOND)] {
        let mut machine = Machine::external(math);
        for &routine in Routine::ALL {
            for arguments in cases(routine, 1_000) {
                let (_, states) = machine.call(routine, &arguments);
                assert!(states <= most, "{routine:?}{arguments:08x?} takes {states}");
            }
        }
    }
}
