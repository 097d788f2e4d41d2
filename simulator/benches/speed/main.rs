//! How many times faster than a real RCX the simulator runs, on one core.
//!
//! Arguments pick the rows whose names contain them.

use compiler::{Options, Program};
use cpu_time::ThreadTime;
use simulator::{Air, Brick, Button, Playground, States, World};

/// Each row is timed so often, in CPU time of this thread. The median counts.
const ROUNDS: usize = 31;
const SPAN: States = States::SECOND;

fn main() {
    let example = |name| examples::find(name).expect("an example").source;
    let rows = [
        ("integer loop", include_str!("integers.rcx.json"), None),
        ("float loop", include_str!("floats.rcx.json"), None),
        (
            "waiting, with pulsed motors and a light sensor",
            include_str!("waiting.rcx.json"),
            None,
        ),
        (
            "`bumper-car` in `maze`",
            example("bumper-car"),
            Some("maze"),
        ),
        (
            "`pid-line-follower` on `oval`",
            example("pid-line-follower"),
            Some("oval"),
        ),
        (
            "`line-follower` on `oval`",
            example("line-follower"),
            Some("oval"),
        ),
    ];
    let filters: Vec<String> = std::env::args()
        .skip(1)
        .filter(|a| a != "--bench")
        .collect();
    println!("| Program | CPU asleep | Times real time |\n|---|---|---|");
    for (name, source, world) in rows {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            let (asleep, speed) = measure(started(source), world);
            println!("| {name} | {:.0} % | {speed:.0} |", 100.0 * asleep);
        }
    }
}

fn started(source: &str) -> Air {
    let program = Program::read(source.as_bytes()).expect("a program");
    let firmware = compiler::build(&program, &Options::default()).expect("a good program");
    let mut brick = Brick::with_firmware(&firmware.image).expect("a hand-over");
    brick.run_for(States::from_millis(100)).expect("a start-up");
    brick.set_button(Button::Run, true);
    Air::new(vec![brick])
}

/// The share of the time that the CPU sleeps, and the speed.
fn measure(mut air: Air, world: Option<&str>) -> (f64, f64) {
    let mut playground = world.map(|name| Playground::new(World::open(name).expect("a world"), 1));
    let mut run = |air: &mut Air, span| {
        let end = air.now() + span;
        let halt = match &mut playground {
            Some(playground) => playground.run_until(air, end),
            None => air.run_until(end),
        };
        assert_eq!(halt, None);
        air.bricks_mut()[0].take_events();
    };
    run(&mut air, Brick::CLICK);
    air.bricks_mut()[0].set_button(Button::Run, false);
    run(&mut air, States::SECOND);

    let asleep_before = air.bricks()[0].time_asleep();
    let time = |_| {
        let began = ThreadTime::now();
        run(&mut air, SPAN);
        began.elapsed().as_secs_f64()
    };
    let mut seconds: Vec<f64> = (0..ROUNDS).map(time).collect();
    seconds.sort_by(f64::total_cmp);
    let asleep = air.bricks()[0].time_asleep() - asleep_before;
    let share = asleep.as_seconds() / (SPAN * ROUNDS as u64).as_seconds();
    (share, SPAN.as_seconds() / seconds[ROUNDS / 2])
}
