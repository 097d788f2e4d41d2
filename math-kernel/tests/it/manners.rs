//! What a caller may rely on beside the result.

use h8_asm::isa::{ByteReg, Reg};
use h8_asm::{Address, Analyser, LinkOptions, link};
use math_kernel::{Math, Routine, library};
use simulator::Bare;

use crate::support::cases::cases;
use crate::support::machine::{MODES, Machine};

#[test]
fn routines_keep_no_state_and_touch_only_what_analysis_reports() {
    let mut rng = fastrand::Rng::with_seed(1);
    for math in MODES {
        let objects = library(math);
        let mut analyser = Analyser::new(&objects).unwrap();
        let mut machine = Machine::external(math);
        machine.cpu.start_profile();
        let below_stack = usize::from(Bare::STACK_TOP.0 - Address::FIRMWARE.0) - 64;
        let memory = machine.cpu.read(Address::FIRMWARE, below_stack).to_vec();
        for &routine in Routine::ALL {
            let effects = analyser.effects(routine.symbol()).unwrap();
            assert!(effects.stack_bytes <= 32, "{routine:?}: {effects:?}");
            for arguments in cases(routine, 2_000).step_by(7) {
                let mut before = [0; 14].map(|_| rng.u8(..));
                let bytes = arguments.iter().flat_map(|bits| bits.to_be_bytes());
                before
                    .iter_mut()
                    .zip(bytes)
                    .for_each(|(byte, new)| *byte = new);
                for (number, word) in (0..).zip(before.as_chunks().0) {
                    machine.cpu.set_register(number, u16::from_be_bytes(*word));
                }
                machine.call(routine, &arguments);
                assert!(machine.cpu.stack_bytes().unwrap() <= effects.stack_bytes);
                for (number, word) in (0..).zip(before.as_chunks::<2>().0) {
                    let after = machine.cpu.register(number).to_be_bytes();
                    let register = Reg::ALL[usize::from(number)];
                    let halves: [ByteReg; 2] = [register.high(), register.low()];
                    for (index, half) in halves.into_iter().enumerate() {
                        let may_change = effects.clobbers.contains(half);
                        assert!(
                            may_change || after[index] == word[index],
                            "{routine:?}: {half}"
                        );
                    }
                }
            }
        }
        assert!(machine.cpu.read(Address::FIRMWARE, below_stack) == memory);
        let options = LinkOptions::with_roots(Routine::ALL.iter().map(|routine| routine.symbol()));
        assert_eq!(
            link(&objects, &options).unwrap().usage().variable_bytes(),
            0
        );
    }
}

#[test]
fn adding_and_comparing_leave_the_caller_registers() {
    let objects = library(Math::Fast);
    let mut analyser = Analyser::new(&objects).unwrap();
    for routine in [
        Routine::Add,
        Routine::Less,
        Routine::FromI32,
        Routine::Floor,
    ] {
        let clobbers = analyser.effects(routine.symbol()).unwrap().clobbers;
        for register in [Reg::R5, Reg::R6] {
            assert!(!clobbers.contains(register.high()) && !clobbers.contains(register.low()));
        }
    }
}
