//! Motors, sound, display, infrared and the data log, as seen at the brick's pins.

use runtime::inspect::LogValue;
use simulator::Symbol;

use super::waiting::{sampling_beside, values};
use crate::rig::{Rig, Run, assert_pitches, packet, run};

/// Runs these blocks with a pause after each, so that each one's effect can be seen.
fn slowly(blocks: &[&str]) -> Run {
    let steps = blocks
        .iter()
        .map(|block| format!("> {block}\n> wait seconds=0.4\n"));
    run(&format!("begin\n{}", steps.collect::<String>()))
}

/// A number that the optimiser cannot know.
fn unknown(number: i32) -> String {
    format!("(add a={number} b=(subtract a=(sensor port=1 type=raw) b=1023))")
}

fn letter(value: u8) -> Vec<u8> {
    packet(&[0xf7, value])
}

/// What an rcxlab brick sends for a number.
fn number(value: f32) -> Vec<u8> {
    slowly(&[&format!("send_number value={value}")]).sent
}

fn logged(run: &Run) -> Vec<(&str, u32, LogValue)> {
    let name = |series: u8| run.firmware.log_series[usize::from(series)].name.as_str();
    run.log()
        .iter()
        .map(|e| (name(e.series), (e.milliseconds + 5) / 10 * 10, e.value))
        .collect()
}

block_tests!(
    fn motor() {
        let run = slowly(&[
            "motor ports=AC",
            "motor ports=A direction=reverse power=30",
            "motor ports=A direction=reverse power=-75",
            &format!("motor ports=B power={}", unknown(-40)),
            &format!("motor ports=B power={}", unknown(250)),
            "motor ports=C direction=brake",
            "motor ports=A direction=float",
        ]);
        let wanted = [
            "A forward 100",
            "C forward 100",
            "A reverse 30",
            "A forward 75",
            "B reverse 40",
            "B forward 100",
            "C brake 0",
            "A float 0",
        ];
        assert_eq!(run.motor_commands(), wanted);
    }

    fn stop_motors() {
        let run = slowly(&[
            "motor ports=AB",
            "stop_motors ports=B how=float",
            "stop_motors",
        ]);
        assert_eq!(
            run.motor_commands()[2..],
            ["B float 0", "A brake 0", "B brake 0", "C brake 0"]
        );
    }

    fn lamp() {
        let run = slowly(&[
            "lamp ports=B",
            "lamp ports=B brightness=20",
            &format!("lamp ports=B brightness={}", unknown(-5)),
        ]);
        assert_eq!(
            run.motor_commands(),
            ["B forward 100", "B forward 20", "B float 0"]
        );
    }

    fn motor_power() {
        let run = slowly(&[
            "motor ports=C direction=reverse",
            "motor_power ports=C power=60",
        ]);
        assert_eq!(run.motor_commands(), ["C reverse 100", "C reverse 60"]);
    }

    fn flip() {
        let run = slowly(&["motor ports=A power=50", "motor ports=B", "flip ports=AC"]);
        assert_eq!(
            run.motor_commands(),
            ["A forward 50", "B forward 100", "A reverse 50"]
        );
    }

    fn beep() {
        assert_pitches(
            &slowly(&["beep", "beep sound=rising"]).pitches(),
            &[880.0, 523.0, 659.0, 784.0, 1047.0, 1319.0],
        );
        run("begin\n> beep sound=buzz").assert_ends_at(0);
    }

    fn note() {
        let run =
            run("begin\n> note note=A4 seconds=0.2\n> note note=A4 seconds=0.2\n> note note=Bb5");
        assert_pitches(&run.pitches(), &[440.0, 440.0, 932.3]);
        run.assert_ends_at(900);
    }

    fn tone() {
        let run = run(&format!(
            "begin\n> tone hertz={} seconds=0.25",
            unknown(1500)
        ));
        assert_pitches(&run.pitches(), &[1500.0]);
        assert!((run.tones[1].0 - 250.0).abs() < 3.0, "{:?}", run.tones);
        run.assert_ends_at(250);
    }

    fn melody() {
        let run = run(
            "begin\n> melody notes=\"C4:2 R G4:1/2\" tempo=600 repeat=true\n> wait seconds=0.6\n> stop_sound",
        );
        assert_pitches(&run.pitches(), &[261.6, 392.0, 261.6]);
        let starts = run
            .tones
            .iter()
            .filter(|(_, hertz)| *hertz > 0.0)
            .map(|(ms, _)| (ms / 10.0).round());
        assert_eq!(starts.collect::<Vec<_>>(), [0.0, 30.0, 35.0]);
    }

    fn wait_for_sound() {
        run("begin\n> melody notes=\"C4 D4 E4\" tempo=300\n> wait_for_sound")
            .assert_ends_between(599.0, 603.0);
    }

    fn stop_sound() {
        let run = slowly(&["melody notes=C4:16", "stop_sound"]);
        assert!(
            matches!(run.tones[..], [_, (399.0..403.0, 0.0)]),
            "{:?}",
            run.tones
        );
    }

    fn display() {
        let run = slowly(&[
            "display value=-42",
            "display value=(pi)",
            "display value=123.46",
        ]);
        assert_eq!(run.texts(), ["-42", "3.142", "123.5"]);
    }

    fn display_text() {
        assert_eq!(slowly(&["display_text text=HELP"]).texts(), ["HELP"]);
    }

    fn display_symbol() {
        let run = slowly(&[
            "display_symbol symbol=infrared_far",
            "display_symbol symbol=dot_3",
            "display_symbol symbol=infrared_far on=false",
        ]);
        assert_eq!(
            [Symbol::InfraredFar, Symbol::Dot(2)].map(|s| run.brick.display().shows(s)),
            [false, true]
        );
    }

    fn clear_display() {
        let run = slowly(&["display value=8", "clear_display"]);
        assert_eq!(
            (run.texts(), run.brick.display().text().trim()),
            (vec!["8"], "")
        );
    }

    fn send_mail() {
        let run = slowly(&[
            "send_mail value=77",
            &format!("send_mail value={}", unknown(300)),
        ]);
        assert_eq!(run.sent, [letter(77), letter(255)].concat());
    }

    fn wait_for_mail() {
        let text = "var n int32\nbegin\n> repeat times=2 body->m\nm: wait_for_mail\n> add_to container=n value=@m.value";
        let run = Rig::new(text)
            .receive(100, letter(200))
            .receive(400, letter(200))
            .run();
        assert_eq!(run.get::<i32>("n"), 400);
        run.assert_ends_between(430.0, 460.0);
    }

    fn mail() {
        assert_eq!(
            values::<i32>(sampling_beside::<i32>("mail", 3, "end").receive(100, letter(9))),
            [0, 9, 9]
        );
    }

    fn clear_mail() {
        let boxes = sampling_beside::<i32>("mail", 3, "wait seconds=0.3\n> clear_mail");
        assert_eq!(values::<i32>(boxes.receive(100, letter(9))), [0, 9, 0]);
        let waits = Rig::new("begin\n> wait seconds=0.3\n> clear_mail\n> wait_for_mail");
        assert_eq!(
            waits.receive(100, letter(9)).run_for(1000).finished_at,
            None
        );
    }

    fn send_number() {
        let payload: Vec<_> = number(-2.5).into_iter().skip(3).step_by(2).collect();
        assert!(
            payload
                .windows(4)
                .any(|bytes| bytes == (-2.5_f32).to_be_bytes()),
            "{payload:02x?}"
        );
    }

    fn wait_for_number() {
        let text =
            "var x float\nbegin\n> wait_for_number\n> set container=x value=@wait_for_number.value";
        assert_eq!(
            Rig::new(text)
                .receive(100, number(0.1))
                .run()
                .get::<f32>("x"),
            0.1
        );
    }

    fn received_number() {
        let received = sampling_beside::<f32>("received_number", 2, "end").receive(50, number(1e9));
        assert_eq!(values::<f32>(received), [0.0, 1e9]);
    }

    fn infrared_range() {
        assert!(
            slowly(&["infrared_range range=long", "send_mail value=1"])
                .brick
                .is_long_range()
        );
        assert!(
            !slowly(&["infrared_range", "infrared_range range=short"])
                .brick
                .is_long_range()
        );
    }

    fn remote() {
        // LEGO's remote sends D2 and a word of buttons, in which 0008 is A forward and 0040 A reverse.
        let held = sampling_beside::<bool>("remote button=a_forward", 4, "end");
        let held = held
            .receive(100, packet(&[0xd2, 0x00, 0x08]))
            .receive(300, packet(&[0xd2, 0x00, 0x40]));
        assert_eq!(values::<bool>(held), [false, true, false, false]);
    }

    fn log() {
        let run = slowly(&["log series=speed value=-7", "log series=heat value=0.5"]);
        assert_eq!(
            logged(&run),
            [
                ("speed", 0, LogValue::Int(-7)),
                ("heat", 400, LogValue::Float(0.5))
            ]
        );
    }

    fn start_logging() {
        let text =
            "begin\n> start_logging milliseconds=50 samples=3 value=(sensor port=1 type=raw)";
        let run = Rig::new(text).raw(0, 1, 10).raw(70, 1, 20).run();
        assert_eq!(
            logged(&run),
            [(0, 10), (50, 10), (100, 20)].map(|(ms, raw)| ("value", ms, LogValue::Int(raw)))
        );
        assert_eq!(
            slowly(&["start_logging milliseconds=150 value=1"])
                .log()
                .len(),
            3
        );
    }

    fn stop_logging() {
        assert_eq!(
            slowly(&["start_logging milliseconds=150 value=1", "stop_logging"])
                .log()
                .len(),
            3
        );
    }

    fn clear_log() {
        assert_eq!(
            logged(&slowly(&["log value=1", "clear_log", "log value=2"])),
            [("value", 800, LogValue::Int(2))]
        );
    }

    fn log_count() {
        let counts = sampling_beside::<i32>(
            "log_count",
            2,
            "wait seconds=0.1\n> log value=1\n> log value=2",
        );
        assert_eq!(values::<i32>(counts), [0, 2]);
    }

    fn log_full() {
        let run = run(
            "var canary int32 = 123456\nvar ballast int32[6000]
             begin\n> while condition=(not x=(log_full)) body->add\n> log value=-1\nadd: log value=@while.index",
        );
        let (log, room) = (run.log(), run.firmware.budget.free / 8);
        assert!(
            room > 20 && (room - 1..=room).contains(&log.len()),
            "{} of {room}",
            log.len()
        );
        assert_eq!(
            log.last().unwrap().value,
            LogValue::Int(log.len() as i32 - 1)
        );
        assert_eq!(
            (run.get("canary"), run.array::<i32>("ballast")),
            (123_456, vec![0; 6000])
        );
    }
);
