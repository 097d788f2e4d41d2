//! The arguments on which routines are timed.

use fastrand::Rng;
use math_kernel::Routine::{self, *};
use peers::gcc::{FLOAT_FUNCTIONS, FloatFunction};

/// The routine that a peer is compared with.
pub fn rival(peer: &FloatFunction) -> Routine {
    Routine::from_symbol(&format!("f32_{}", peer.name))
        .expect("the kernel has every peer's routine")
}

/// The peers' inputs. A routine without a peer borrows those of a like one.
pub fn inputs(routine: Routine, count: usize) -> Vec<Vec<u32>> {
    let mut rng = Rng::with_seed(2004);
    let like = match routine {
        Sub | Rem | Less | LessEqual | Equal | Min | Max | Clamp | Atan2 => Add,
        Abs | Neg | Floor | Ceil | Round | ToI32 | FromI32 => Add,
        Exp2 => Exp,
        Log2 | Log10 => Ln,
        Tan => Sin,
        Asin | Acos => Atan,
        other => other,
    };
    let peer = FLOAT_FUNCTIONS.iter().find(|peer| rival(peer) == like);
    let adapt = |arguments: Vec<f32>| match routine {
        FromI32 => vec![rng.i32(-1023..=1023).cast_unsigned()],
        Asin | Acos => vec![(arguments[0] / 10.0).to_bits()],
        Clamp => [arguments[0], -100.0, 100.0].map(f32::to_bits).into(),
        _ => (arguments.iter().map(|x| x.to_bits()))
            .take(routine.arguments().len())
            .collect(),
    };
    let drawn = peer.expect("a like routine with a peer").inputs(count);
    drawn.into_iter().map(adapt).collect()
}
