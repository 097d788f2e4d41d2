//! The display.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("display", "Display", Drawing("display"))
            .help("Shows a number, with as many decimals as fit in four digits.")
            .beginner()
            .input(port("value", Number)),
        Kind::step("display_text", "Display text", Drawing("display_text"))
            .help("Shows a short text, as well as seven segments can.")
            .beginner()
            .setting(Setting::new("text", Control::Text).starting_at("HELLO")),
        Kind::step(
            "display_symbol",
            "Display symbol",
            Drawing("display_symbol"),
        )
        .help("Shows or hides one of the display's small symbols.")
        .setting(Setting::choice("symbol", &["battery"]))
        .input(port("on", Bool).or(true)),
        Kind::step("clear_display", "Clear display", Drawing("clear_display"))
            .help("Takes the number or text off the display."),
    ]
}
