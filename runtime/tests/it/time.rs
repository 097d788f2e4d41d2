//! The clock and the waits, with one task and with the scheduler.

use runtime::Routine::*;
use runtime::{Config, Routine};

use crate::image::simple;
use crate::rig::Rig;

fn both_kinds(routines: &[Routine]) -> [Config; 2] {
    [simple(routines), simple(&[routines, &[Yield]].concat())]
}

#[test]
fn a_wait_lasts_its_time_also_beyond_16_bits() {
    for config in both_kinds(&[Wait]) {
        let mut rig = Rig::new(&config, "task main\n serve wait\n rts");
        for time in [
            i32::MIN,
            -1,
            0,
            1,
            2,
            127,
            128,
            129,
            256,
            1000,
            32_768,
            65_536,
            70_001,
        ] {
            rig.set_arguments(time, 0);
            rig.start();
            rig.finish(80_000);
            let error = rig.elapsed() - f64::from(time.max(0));
            assert!(error.abs() < 0.7, "{time}: {error}");
        }
    }
}

#[test]
fn the_longest_wait_does_not_end_at_once() {
    for config in both_kinds(&[Wait]) {
        let mut rig = Rig::running(
            &config,
            "task main\n call wait, 5\n call wait, 0x7fffffff\n rts",
        );
        rig.pass(70_000);
        assert!(rig.is_running());
    }
}

#[test]
fn the_clock_starts_at_each_run_and_carries_into_its_high_word() {
    let source = "task main
        bsr clock_read
        bsr keep
        call wait_until, 65534
        .rept 3
        bsr wait_tick
        bsr clock_read
        bsr keep
        .endr
        call wait_until, 3
        bsr clock_read
        bra keep";
    for config in both_kinds(&[Clock]) {
        let mut rig = Rig::new(&config, source);
        for _ in 0..2 {
            rig.start();
            assert_eq!(rig.finish(70_000), [0, 65_535, 65_536, 65_537, 65_537]);
        }
    }
}

#[test]
fn the_seed_depends_on_when_run_is_pressed() {
    let source = "task main\n bsr random_seed_read\n bra keep";
    let seed_after = |delay| {
        let mut rig = Rig::new(&simple(&[RandomSeed]), source);
        rig.pass(delay);
        rig.start();
        rig.finish(1)
    };
    assert_eq!(seed_after(100), seed_after(100));
    assert_ne!(seed_after(100), seed_after(140));
}
