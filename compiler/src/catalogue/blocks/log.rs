//! The data log.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("log", "Log value", Drawing("log"))
            .help("Adds `value` and the time to the data log, under the name `series`. A full log takes no more.")
            .setting(series())
            .input(port("value", Number)),
        Kind::step("start_logging", "Start logging", Drawing("start_logging"))
            .role(Role::Watch)
            .help("Logs `value` every so many `milliseconds`, beside this task, until it has taken `samples` values or the log is full. With 0 `samples` there is no limit.")
            .setting(series())
            .setting(Setting::new("milliseconds", Control::Integer(1, 86_400_000)).or(100))
            .setting(Setting::new("samples", Control::Integer(0, 30_000)).or(0))
            .input(port("value", Number)),
        Kind::step("stop_logging", "Stop logging", Drawing("stop_logging"))
            .help("Stops what every \"Start logging\" block has started."),
        Kind::step("clear_log", "Clear log", Drawing("clear_log"))
            .help("Empties the data log."),
        Kind::data("log_count", "Log count", Drawing("log_count"))
            .help("How many values the data log holds.")
            .out(Int),
        Kind::data("log_full", "Log full", Drawing("log_full"))
            .help("True when the data log has no room for another value.")
            .out(Bool),
    ]
}

fn series() -> Setting {
    Setting::new("series", Control::Name).or("value")
}
