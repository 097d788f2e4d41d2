//! Start and end, choices, loops and jumps.

use super::*;
use crate::catalogue::setting;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::new(Role::Begin, "begin", "Begin", Drawing("green_light"))
            .help("The program starts here. A graph can hold five programs, which the Prgm button chooses among.")
            .beginner()
            .setting(Setting::new("program", Control::Integer(1, 5)).or(1))
            .exit("next"),
        Kind::new(Role::End, "end", "End", Drawing("red_light"))
            .help("Ends this task. Motors keep running unless you stop them first.")
            .beginner()
            .entered(),
        Kind::new(Role::Step, "fork", "Fork", Drawing("fork"))
            .help("Goes on at `yes` if `condition` is true, and at `no` if it is false.")
            .beginner()
            .entered()
            .input(port("condition", Bool))
            .exit("yes")
            .exit("no"),
        Kind::new(Role::Step, "switch", "Many-way fork", Drawing("switch"))
            .help("Has an output `is_N` for each number N in `cases`. Goes on at the one that equals `value`, or else at `other`.")
            .setting(Setting::new("cases", Control::Cases).starting_at([1, 2, 3]))
            .entered()
            .input(port("value", Int))
            .exit("other")
            .shape(|place, ports| {
                let cases = place.block.with.get("cases").and_then(setting::cases);
                let exit = |case| Port::new(format!("is_{case}"), PortType::Flow);
                (ports.outputs.to_mut()).splice(..0, cases.into_iter().flatten().map(exit));
            }),
        looping("repeat", "Repeat", "repeat")
            .help("Runs `body` a number of `times`, then goes on at `next`. `index` counts the rounds from 0.")
            .beginner()
            .input(port("times", Int).starting_at(3)),
        looping("forever", "Forever", "forever")
            .help("Runs `body` again and again. Only \"Break\" leads to `next`.")
            .beginner(),
        looping("while", "While", "while")
            .help("Runs `body` as long as `condition` is true, testing before each round.")
            .beginner()
            .input(port("condition", Bool).starting_at(true)),
        looping("every", "Every", "every")
            .help("Starts a round of `body` every so many `milliseconds`, without drift. Only \"Break\" leads to `next`.")
            .input(port("milliseconds", Int).unit("ms").starting_at(100)),
        Kind::new(Role::Break, "break", "Break", Drawing("break"))
            .help("Leaves the innermost loop, and goes on at that loop's `next`.")
            .entered(),
        Kind::new(Role::Jump, "jump", "Jump", Drawing("jump"))
            .help("Goes on at the \"Land\" block with the same `label`.")
            .setting(Setting::new("label", Control::Label).starting_at("red"))
            .entered(),
        Kind::step("land", "Land", Drawing("land"))
            .role(Role::Land)
            .help("Where the \"Jump\" blocks with this `label` lead.")
            .setting(Setting::new("label", Control::Name).starting_at("red")),
    ]
}

fn looping(name: &'static str, title: &'static str, drawing: &'static str) -> Kind {
    Kind::new(Role::Loop, name, title, Drawing(drawing))
        .entered()
        .exit("body")
        .exit("next")
        .output(port("index", Int))
}
