//! Doing several things at once.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("split", "Split task", Drawing("split"))
            .role(Role::Split)
            .help("Starts `task` beside this one. If that task is still running, it starts again. With a `name`, other blocks can stop it or wait for it.")
            .beginner()
            .setting(name())
            .exit("task"),
        Kind::step("when", "When", Drawing("when"))
            .role(Role::Watch)
            .help("From now on, runs `task` each time that `condition` becomes true, beside this task. It watches until it is stopped or reaches an \"End\".")
            .setting(name())
            .input(port("condition", Bool))
            .exit("task"),
        Kind::step("stop_task", "Stop task", Drawing("stop_task"))
            .help("Ends the task of the \"Split task\" or \"When\" block with this name.")
            .setting(Setting::new("task", Control::Task)),
        Kind::step("wait_for_task", "Wait for task", Drawing("wait_task"))
            .help("Waits until the task with this name is not running.")
            .setting(Setting::new("task", Control::Task)),
        Kind::new(Role::Finish, "stop_program", "Stop all tasks", Drawing("stop_program"))
            .help("Ends every task, and so the program. Motors keep running unless you stop them first.")
            .entered(),
    ]
}

fn name() -> Setting {
    Setting::new("name", Control::Name).or("")
}
