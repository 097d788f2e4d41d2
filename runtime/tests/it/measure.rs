//! The measurements that the benchmark prints and the tests guard.

use runtime::Routine::*;
use runtime::inspect::{Place, Probe};
use runtime::{Outputs, Port, Sensor, hot_sections};
use simulator::{EventKind, Input, Sensor as Plugged, States};

use crate::image::{config, link_with, program, simple};
use crate::rig::Rig;

/// Times in milliseconds.
pub struct Spread {
    pub mean: f64,
    pub worst: f64,
}

impl Spread {
    fn of(times: impl Iterator<Item = f64>) -> Self {
        let times: Vec<_> = times.collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        Self {
            mean,
            worst: times.into_iter().fold(0.0, f64::max),
        }
    }
}

/// Two tasks that do integer work, with a safepoint every 60 microseconds. The second also keeps
/// the display changing, because a frame is the longest that the tick can hold up a task.
const BUSY_TASKS: &str = "
        task counting
1:      mov.b #50, r0l
2:      dec r0l
        bne 2b
        safepoint
        bra 1b
        task showing
1:      adds #1, r6
        push r6
        sub.w r0, r0
        mov.b r6h, r1l
        mov.b #0, r1h
        bsr display_int
        pop r6
        safepoint
        bra 1b
        task main
        call task_start, 1
        call task_start, 2
";

const ENTRIES: [&str; 3] = ["main", "counting", "showing"];

/// The bytes of "motor on, wait, motor off", and how many of them serve the infrared link.
pub fn smallest_image() -> (usize, usize) {
    let source = "task main
        mov.w #0xc080, r1
        bsr motor_switch
        load r0, r1, 1000
        bsr wait
        mov.w #0xc0c0, r1
        bra motor_switch";
    let linked = link_with(&simple(&[MotorSwitch, Wait]), source, &[]);
    let [link, runtime] = ["serial_open", "cold_start"].map(|name| linked.symbol(name).unwrap().0);
    (linked.image().bytes.len(), usize::from(runtime - link))
}

/// From a press at a random moment to the motor latch. With `powered`, rotation sensors turn on
/// the other inputs.
pub fn press_to_latch(powered: bool, presses: usize) -> Spread {
    let source = BUSY_TASKS.to_owned()
        + "
        .macro await branch
1:      bsr touch_1
        mov.b r1l, r1l
        \\branch 2f
        bsr wait_tick
        bra 1b
2:      safepoint
        .endm
again:  await bne
        call motor_switch, 0xc080
        await beq
        call motor_switch, 0xc000
        bra again";
    let other = powered.then_some(Sensor::Rotation);
    let program = program(1, [Some(Sensor::Touch), other, other], &ENTRIES);
    let mut rig = Rig::running(&config(vec![program], &[MotorSwitch, DisplayInt]), &source);
    turn(&mut rig, 0.0, 1000.0);
    rig.brick.trace_latch(true);
    let mut random = fastrand::Rng::with_seed(1);
    Spread::of((0..presses).map(|_| {
        rig.brick
            .set_sensor(Input::One, Plugged::Touch { pressed: false });
        rig.pass_states(States::from_micros(random.u64(20_000..52_000)));
        rig.events();
        let pressed = rig.elapsed();
        rig.brick
            .set_sensor(Input::One, Plugged::Touch { pressed: true });
        rig.pass(20);
        let driven = rig
            .events()
            .into_iter()
            .find(|(_, kind)| *kind == EventKind::Latch(0x80));
        driven.expect("the motor starts").0 - pressed
    }))
}

/// How far waits of 1 to 50 ms, begun at random moments beside two busy tasks, miss their length.
pub fn wait_error(waits: usize) -> Spread {
    let source = BUSY_TASKS.to_owned()
        + "
1:      mov.w @argument + 6, r0
2:      subs #1, r0
        mov.w r0, r0
        bne 2b
before: serve wait
after:  bra 1b";
    let mut rig = Rig::new(
        &config(vec![program(1, [None; 3], &ENTRIES)], &[DisplayInt]),
        &source,
    );
    rig.set_arguments(1, 1);
    rig.start();
    rig.reach("after", 100);
    let mut random = fastrand::Rng::with_seed(2);
    Spread::of((0..waits).map(|_| {
        let length = random.i32(1..=50);
        rig.set_arguments(length, random.i32(1..700));
        rig.reach("before", 10);
        let begun = rig.elapsed();
        rig.reach("after", 100);
        (rig.elapsed() - begun - f64::from(length)).abs()
    }))
}

/// How late, in milliseconds, a loop with a period of 10 ms is after so many seconds.
pub fn drift_after(seconds: u32) -> f64 {
    let source = format!(
        "task main
        load r4, r5, 0
        load r0, r1, 0
1:      add.b #10, r1l
        addx #0, r1h
        addx #0, r0l
        addx #0, r0h
        bsr wait_until
        load r4, r5, {}
        cmp.w r5, r1
        bne 1b
        cmp.w r4, r0
        bne 1b
        rts",
        seconds * 1000
    );
    let sensors = [Sensor::Touch, Sensor::Light, Sensor::Rotation].map(Some);
    let mut rig = Rig::running(
        &config(vec![program(1, sensors, &["main"])], &[WaitUntil]),
        &source,
    );
    rig.finish(u64::from(seconds) * 1001);
    rig.elapsed() - f64::from(seconds) * 1000.0
}

/// What the brick does while its CPU share is measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Load {
    /// Nothing.
    NoDevice,
    /// It counts milliseconds.
    Clock,
    /// Touch, light and a rotation sensor at 300 rpm; three motors at part power; a number that
    /// changes ten times a second.
    Mixed,
    /// The same with three rotation sensors at rest.
    ThreeAtRest,
    /// The same with all three at 1,000 rpm, and a new number in every frame.
    ThreeAtFullSpeed,
}

/// The per cent of the CPU that a busy task does not get, the formatting of numbers included.
pub fn cpu_share(load: Load, on_chip: bool) -> f64 {
    let three = [Some(Sensor::Rotation); 3];
    let (sensors, rpm, period) = match load {
        Load::NoDevice | Load::Clock => ([None; 3], 0.0, 0),
        Load::Mixed => (
            [Sensor::Touch, Sensor::Light, Sensor::Rotation].map(Some),
            300.0,
            100,
        ),
        Load::ThreeAtRest => (three, 0.0, 100),
        Load::ThreeAtFullSpeed => (three, 1000.0, 32),
    };
    let routines = match load {
        Load::NoDevice => vec![],
        Load::Clock => vec![Clock],
        _ => vec![Clock, MotorDrive(Outputs::ALL), DisplayInt],
    };
    let source = match period {
        0 => "task main\nspin: bra spin".to_owned(),
        _ => format!(
            "task main
        call motor_drive, 0xcf8a, 50
        sub.w r5, r5
show:   push r5
        sub.w r0, r0
        mov.w r5, r1
        bsr display_int
        pop r5
        add.b #{period}, r5l
        addx #0, r5h
spin:   mov.w @clock + 2, r0
        cmp.w r5, r0
        bmi spin
        bra show"
        ),
    };
    let config = config(vec![program(1, sensors, &["main"])], &routines);
    let hot = hot_sections(&config).into_iter().map(|(name, _)| name);
    let mut rig = Rig::with_on_chip(
        &config,
        &source,
        &hot.filter(|_| on_chip).collect::<Vec<_>>(),
    );
    rig.start();
    turn(&mut rig, 0.0, rpm);
    if load == Load::Mixed {
        rig.brick
            .set_sensor(Input::One, Plugged::Touch { pressed: false });
        rig.brick
            .set_sensor(Input::Two, Plugged::Light { percent: 40.0 });
    }
    rig.brick.start_profile();
    let span = States::from_millis(4096);
    rig.pass_states(span);
    let spin = rig.address("spin");
    let loop_bytes = if period == 0 { 2 } else { 8 };
    let own = rig
        .brick
        .profile()
        .unwrap()
        .states_in(spin..spin.offset(loop_bytes));
    100.0 - 100.0 * own.as_millis() / span.as_millis()
}

/// Rotation sensors on all inputs.
pub fn three_rotation_sensors(source: &str) -> Rig {
    let sensors = [Some(Sensor::Rotation); 3];
    let routines = [DisplayInt, Wait, RotationSpeed(Port::Two)];
    Rig::running(
        &config(vec![program(1, sensors, &["main"])], &routines),
        source,
    )
}

/// A program that keeps the display busy.
pub const SHOW_COUNT: &str = "task main
1:      bsr rotation_1
        bsr display_int
        bsr wait_tick
        bra 1b";

pub fn count(rig: &Rig, port: Port) -> i32 {
    let probe = Probe::new(port, Sensor::Rotation);
    let Place::Variable(symbol) = &probe.place else {
        panic!("{probe:?}")
    };
    probe.value(rig.brick.read(rig.address(symbol), probe.bytes)) as i32
}

/// Puts a rotation sensor on every input, at this position and speed.
pub fn turn(rig: &mut Rig, turns: f64, rpm: f64) {
    for input in Input::ALL {
        let turns_per_second = rpm / 60.0;
        rig.brick.set_sensor(
            input,
            Plugged::Rotation {
                turns,
                turns_per_second,
            },
        );
    }
}

/// Turns three noisy sensors by `steps`, and gives the largest error of their counts.
pub fn counts_lost(rpm: f64, steps: i32) -> i32 {
    let mut rig = three_rotation_sensors(SHOW_COUNT);
    let turns = f64::from(steps) / 16.0;
    rig.brick.set_noise(8.0, 1);
    turn(&mut rig, 0.0, rpm.copysign(turns));
    rig.pass_states(States::from_seconds(turns.abs() * 60.0 / rpm));
    turn(&mut rig, turns, 0.0);
    rig.pass(10);
    Port::ALL
        .into_iter()
        .map(|port| (count(&rig, port) - steps).abs())
        .max()
        .unwrap()
}
