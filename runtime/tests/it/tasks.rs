//! The scheduler.

use runtime::Routine::*;
use runtime::inspect::{self, TaskState};
use runtime::{Config, MAX_TASKS};

use crate::image::{config, program};
use crate::rig::Rig;

fn with_tasks(entries: &[&str]) -> Config {
    config(vec![program(1, [None; 3], entries)], &[StartTask, Wait])
}

/// A first task that starts the others and ends.
fn start_all(tasks: usize) -> String {
    let starts: String = (1..tasks)
        .map(|task| format!("call task_start, {task}\n"))
        .collect();
    format!("task main\n{starts} rts\n")
}

/// A task that counts in the word `NAME_count`, with `body` in each round.
fn counter(name: &str, body: &str) -> String {
    format!(
        ".section .bss.{name}\n{name}_count: .space 2
        task {name}
1:      {body}
        mov.w @{name}_count, r1
        adds #1, r1
        mov.w r1, @{name}_count
        safepoint
        bra 1b\n"
    )
}

/// About 60 microseconds of work.
const WORK: &str = "mov.b #50, r0l\n2: dec r0l\n bne 2b";

#[test]
fn tasks_wake_at_their_own_times_and_the_last_to_end_finishes_the_program() {
    let delay = |task: usize| 10 + (task * 37) % 500;
    let names: Vec<_> = (1..MAX_TASKS).map(|task| format!("task_{task}")).collect();
    let entries: Vec<_> = ["main"]
        .into_iter()
        .chain(names.iter().map(String::as_str))
        .collect();
    let mut source = start_all(MAX_TASKS);
    for task in 1..MAX_TASKS {
        let wake = 50 + delay(task);
        source +=
            &format!("task task_{task}\n call wait_until, {wake}\n bsr clock_read\n bra keep\n");
    }
    let mut expected: Vec<_> = (1..MAX_TASKS).map(|task| 50 + delay(task) as i32).collect();
    expected.sort_unstable();
    assert_eq!(
        Rig::running(&with_tasks(&entries), &source).finish(1000),
        expected
    );
}

#[test]
fn busy_tasks_share_the_cpu_evenly() {
    let names = ["first", "second", "third"];
    let source = start_all(4) + &names.map(|name| counter(name, WORK)).concat();
    let mut rig = Rig::running(&with_tasks(&["main", "first", "second", "third"]), &source);
    rig.pass(1200);
    let counts = names.map(|name| f64::from(rig.word(&format!("{name}_count"))));
    assert!(counts[0] > 5000.0, "{counts:?}");
    assert!(
        counts
            .iter()
            .all(|count| (count / counts[0] - 1.0).abs() < 0.03),
        "{counts:?}"
    );
}

#[test]
fn tasks_that_wake_every_tick_and_overrun_it_starve_nobody() {
    let overrun = format!("bsr wait_tick\n.rept 12\n{WORK}\n.endr");
    let source = start_all(5)
        + &counter("first", &overrun)
        + &counter("second", &overrun)
        + &counter("busy", WORK)
        + &counter("sleeper", "call wait, 10");
    let entries = ["main", "first", "second", "busy", "sleeper"];
    let mut rig = Rig::running(&with_tasks(&entries), &source);
    rig.pass(1000);
    for name in &entries[1..] {
        assert!(rig.word(&format!("{name}_count")) > 50, "{name}");
    }
}

#[test]
fn yielding_keeps_every_register() {
    let checker = |name: &str, base: u16| {
        let set: String = (0..7)
            .map(|r| format!("mov.w #{}, r{r}\n", base + r))
            .collect();
        let check: String = (0..7)
            .map(|r| {
                format!(
                    "cmp.b #{}, r{r}l\n bne 2f\n cmp.b #{}, r{r}h\n bne 2f\n",
                    r,
                    base >> 8
                )
            })
            .collect();
        counter(
            name,
            &format!("{set} bsr task_yield\n{check} bra 3f\n2: bra program_end\n3:"),
        )
    };
    let source = start_all(3) + &checker("first", 0x1100) + &checker("second", 0x2200);
    let mut rig = Rig::running(&with_tasks(&["main", "first", "second"]), &source);
    rig.pass(600);
    assert!(rig.is_running());
    assert!(rig.word("first_count") > 1000 && rig.word("second_count") > 1000);
}

#[test]
fn starting_a_running_task_restarts_it_and_stopping_ends_it() {
    let source = "task main
        call task_start, 1
        call wait, 25
        call task_start, 1
        call wait, 15
        call task_is_running, 1
        bsr keep_byte
        call task_stop, 1
        call task_is_running, 1
        bsr keep_byte
        call wait, 50
        rts
        task other
        call keep, 100
1:      call wait, 10
        bsr clock_read
        bsr keep
        bra 1b";
    let mut rig = Rig::running(&with_tasks(&["main", "other"]), source);
    assert_eq!(rig.finish(100), [100, 10, 20, 100, 35, 1, 0]);
}

#[test]
fn a_task_can_restart_itself_and_stop_itself() {
    let source = "task main
        bsr clock_read
        bsr keep
        call wait, 5
        mov.w @kept_bytes, r0
        cmp.b #12, r0l
        beq 1f
        call task_start, 0
        call keep, -1
1:      call task_stop, 0
        call keep, -2
        rts";
    assert_eq!(
        Rig::running(&with_tasks(&["main"]), source).finish(100),
        [0, 5, 10]
    );
}

#[test]
fn a_background_task_ends_with_the_program() {
    let source = "task main\n call task_start, 1\n call wait, 35\n bsr task_end\n".to_owned()
        + &counter("background", "call wait, 10");
    let mut rig = Rig::running(&with_tasks(&["main", "background"]), &source);
    rig.finish(36);
    rig.pass(100);
    assert_eq!(rig.word("background_count"), 3);
}

#[test]
fn waiting_tasks_let_the_cpu_sleep() {
    let source = start_all(11) + "task idler\n1: call wait, 1000\n bra 1b";
    let entries = [&["main"][..], &["idler"; 10]].concat();
    let mut rig = Rig::running(&with_tasks(&entries), &source);
    let awake = rig.percent_awake(5000);
    assert!(awake < 3.0, "{awake}");
}

#[test]
fn a_debugger_sees_where_each_task_is() {
    let source = "task main
        call task_start, 1
        call task_start, 2
        call wait, 100
after_wait: rts
        task first
        bsr task_yield
after_yield: bra first
        task second
        call wait, 5
second_wakes: rts";
    let mut rig = Rig::running(&with_tasks(&["main", "first", "second", "second"]), source);
    rig.reach("second_wakes", 20);
    let [records, current] =
        [inspect::TASK_RECORDS, inspect::CURRENT_TASK].map(|s| rig.address(s).0);
    let states =
        [0, 1, 2, 3].map(|task| inspect::task(task, records, current, |at| rig.word_at(at)));
    let expected = [
        TaskState::Waiting {
            resumes_at: rig.address("after_wait").0,
        },
        TaskState::Ready {
            resumes_at: rig.address("after_yield").0,
        },
        TaskState::Running,
        TaskState::Stopped,
    ];
    assert_eq!(states, expected);
}

#[test]
fn a_loop_of_waits_that_are_over_at_once_starves_nobody() {
    for wait in ["call wait, 0", "call wait, -1", "call wait_until, 0"] {
        let source = start_all(3)
            + &format!("task hasty\n1: {wait}\n bra 1b\n")
            + &counter("sleeper", "call wait, 10");
        let mut rig = Rig::running(&with_tasks(&["main", "hasty", "sleeper"]), &source);
        rig.pass(209);
        assert_eq!(rig.word("sleeper_count"), 20, "{wait}");
    }
}
