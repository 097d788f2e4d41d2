//! The rules of `docs/language.md` that no single block's test shows, and the safety promises.

use crate::blocks::trail;
use crate::rig::{Button, Rig, run, run_both};

#[test]
fn an_unwired_output_ends_the_round_of_the_innermost_loop() {
    let text = "begin
        > outer: repeat times=2 body->inner
        > note 9
        inner: repeat times=2 body->a
        a: note 1";
    assert_eq!(trail(text), 11119);
}

#[test]
fn a_block_that_can_also_be_reached_from_outside_is_not_in_the_loop() {
    assert_eq!(
        trail("begin\n> repeat times=3 body->shared\n> shared: note 1"),
        1
    );
}

#[test]
fn a_wire_out_of_an_inner_loop_leads_into_the_outer_one() {
    let text = "begin
        > repeat times=2 body->inner
        > note 9
        inner: repeat times=3 body->a
        > b: note 2
        a: note 1 next->b";
    assert_eq!(trail(text), 12129);
}

#[test]
fn a_new_task_is_in_no_loop_and_restarts_when_it_is_split_again() {
    let text = "begin
        > repeat times=3 body->split
        split task->a
        > wait seconds=0.01
        a: note 1
        > wait seconds=0.05
        > note 2";
    assert_eq!(trail(text), 1112);
}

#[test]
fn times_is_read_once() {
    assert_eq!(
        trail("begin\n> note 2\n> repeat times=$trail body->a\na: note 1"),
        211
    );
}

#[test]
fn a_data_block_is_evaluated_once_for_each_run_of_a_flow_block() {
    let run = run("var same int32 = 1\nvar first int32\nvar second int32
         begin
         > set container=same value=(subtract a=@random b=@random)
         > set container=first value=@random
         > set container=second value=@random
         random high=1000000");
    assert_eq!(run.get::<i32>("same"), 0);
    assert_ne!(run.get::<i32>("first"), run.get::<i32>("second"));
}

#[test]
fn end_in_a_subroutine_ends_the_task() {
    assert_eq!(
        trail("begin\n> call subroutine=quit\n> note 9\nsub quit\nenter\n> note 1\n> end"),
        1
    );
}

#[test]
fn two_tasks_adding_to_one_container_lose_nothing() {
    let run = run_both(
        "var n int32\nvar x float
         begin
         > split task->repeat
         > repeat times=3000 body->a
         a: set container=n value=(add a=$n b=1)
         > add_to container=x value=0.5",
    );
    assert_eq!((run.get("n"), run.get("x")), (6000, 3000_f32));
}

#[test]
fn locals_start_afresh_and_belong_to_each_call() {
    let run = run_both(
        "var a int32\nvar b int32\nvar own int32 = 77
         begin
         > split task->second
         > repeat times=2 body->first
         first: call subroutine=slow n=10
         > add_to container=a value=@first.sum
         second: call subroutine=slow n=2000
         > set container=b value=@second.sum
         sub slow n:int -> sum:int
         var own int32 = 100
         var list int16[6] = [1,2]
         enter
         > add_to container=own value=@enter.n
         > set_element array=list index=5 value=(add a=@enter.n b=(get_element array=list index=5))
         > wait seconds=0.01
         > return sum=(add a=$own b=(add a=(get_element array=list index=1) b=(get_element array=list index=5)))",
    );
    assert_eq!(
        (run.get("a"), run.get("b"), run.get("own")),
        (2 * 122, 4102, 77)
    );
}

#[test]
fn the_most_tasks_all_run() {
    let splits = "> split task->wait\n".repeat(compiler::limits::TASKS - 1);
    let run = run(&format!(
        "var n int16\nbegin\n{splits}> wait seconds=0.02\n> add_to container=n"
    ));
    assert_eq!(run.get::<i32>("n"), compiler::limits::TASKS as i32);
}

#[test]
fn a_subroutine_names_the_right_task_in_each_program() {
    let text = "var n int16
        begin\n> split\n> shared: split name=ticker task->forever\n> call subroutine=halt
        begin program=2 next->shared
        forever
        sub halt\nenter\n> stop_task task=ticker";
    for presses in [0, 1] {
        Rig::new(text)
            .pressing_prgm_first(presses)
            .run()
            .assert_ends_at(0);
    }
}

/// The time from a press to the motor, beside two tasks that start at a block called `busy`.
fn reaction_beside(busy: &str) -> f64 {
    let text = format!(
        "var n int32 = 1\nvar x float = 1.5\nvar big int16[4000]
         begin\n> split task->busy\n> split task->busy\n> wait_for_touch port=1\n> motor ports=A\n{busy}"
    );
    let worst = (0..4).map(|phase| {
        let pressed = 40.0 + 0.27 * f64::from(phase);
        let traced = Rig::new(&text).at(0, |brick| brick.trace_latch(true));
        let run = traced.raw(pressed, 1, 50).run_for(50);
        run.latch.first().expect("the motor starts") - pressed
    });
    worst.fold(0.0, f64::max)
}

#[test]
fn no_busy_task_delays_another_by_more_than_two_milliseconds() {
    let step = "set container=n value=(bit_xor a=(multiply a=$n b=$n) b=(add a=$n b=12345))";
    let doubling = (0..16).map(|n| {
        format!(
            "sub s{n}\nenter\n> call subroutine=s{0}\n> call subroutine=s{0}\n",
            n + 1
        )
    });
    for busy in [
        "busy: forever".into(),
        format!("busy: forever body->a\na: {step}"),
        format!("busy: {step} next->busy"),
        "busy: land label=l\n> jump label=l".into(),
        "busy: wait seconds=0 next->busy".into(),
        "busy: wait seconds=-1 next->busy".into(),
        "busy: forever body->f\nf: fork condition=(less a=$n b=0) yes->w\nw: wait seconds=1".into(),
        format!(
            "busy: every milliseconds=1 body->a\na: {step}\n{}",
            format!("> {step}\n").repeat(60)
        ),
        "busy: fill array=big value=$n next->busy".into(),
        format!(
            "busy: beep sound=click\n{}> jump label=l\nland label=l next->busy",
            format!("> {step}\n").repeat(60)
        ),
        format!(
            "busy: call subroutine=s0\n{}sub s16\nenter\n> {step}",
            doubling.collect::<String>()
        ),
    ] {
        let reaction = reaction_beside(&busy);
        assert!(reaction <= 2.0, "{reaction} ms beside {busy}");
    }
}

#[test]
fn an_index_out_of_range_stops_the_motors_and_shows_a_code_for_the_block() {
    for index in [-1, 3, 65_536] {
        let text = format!(
            "var a int16[3]\nvar i int32\nvar after int16
             begin
             > motor ports=A
             > wait seconds=0.3
             > set_element array=a index=$i value=(get_element array=a index=$i)
             > set container=i value={index}
             > culprit: set_element array=a index=$i value=7
             > set container=after value=1"
        );
        let run = run(&text);
        assert_eq!(
            (run.array::<i32>("a"), run.get::<i32>("after")),
            (vec![0; 3], 0)
        );
        assert!(!run.motor_commands().last().unwrap().contains("forward"));
        let code = run
            .texts()
            .last()
            .unwrap()
            .trim_start_matches(['E', ' '])
            .parse()
            .unwrap();
        let fault = run.firmware.fault(code).unwrap();
        assert_eq!(fault.block.as_ref().unwrap().id, "culprit");
        assert!(fault.help.contains("0 to 2"));
    }
}

#[test]
fn run_stops_a_busy_loop_and_its_motors() {
    let run = Rig::new("begin\n> motor ports=B\n> forever")
        .hold(Button::Run, 400..500)
        .run();
    assert!(
        run.finished_at
            .is_some_and(|ms| (400.0..600.0).contains(&ms))
    );
    assert!(!run.motor_commands().last().unwrap().contains("forward"));
}

#[test]
fn fewer_math_bits_are_quicker_and_less_exact() {
    let [coarse, fine] = [8, 22].map(|bits| {
        let run = run(&format!(
            "option math compact\noption math_bits {bits}\nvar x float[1] = 1.9999\nvar y float
             begin\n> repeat times=100 body->set
             set container=y value=(exp2 x=(add a=(get_element array=x index=0) b=(multiply a=(timer) b=1e-30)))"
        ));
        ((f64::from(run.get::<f32>("y")) / 1.9999_f64.exp2() - 1.0).abs(), run.finished_at.unwrap())
    });
    assert!(
        fine.0 < 1e-6 && (1e-5..1e-2).contains(&coarse.0),
        "{coarse:?} {fine:?}"
    );
    assert!(coarse.1 < fine.1);
}
