//! The speaker.

use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("beep", "Beep", Drawing("beep"))
            .help("Starts one of six short sounds, and goes on at once.")
            .beginner()
            .setting(Setting::choice("sound", &["beep", "click", "rising", "falling", "buzz", "chirp"])),
        Kind::step("note", "Note", Drawing("note"))
            .help("Plays a note and waits for its end. A short silence at the end parts it from the next.")
            .beginner()
            .setting(Setting::new("note", Control::Note).starting_at("A4"))
            .input(seconds("seconds").or(0.5)),
        Kind::step("tone", "Tone", Drawing("tone"))
            .help("Plays a tone of any pitch and waits for its end.")
            .input(port("hertz", Int).unit("Hz").range(31, 20_000).starting_at(440))
            .input(seconds("seconds").or(0.5)),
        Kind::step("melody", "Melody", Drawing("melody"))
            .help("Starts a melody, which plays while the program goes on. A note lasts one beat unless it has a length, as in `E4:2` or `G4:1/2`; `R` is a rest. `tempo` is in beats a minute.")
            .beginner()
            .setting(Setting::new("notes", Control::Melody).starting_at("C5 E5 G5 C6:2"))
            .setting(Setting::new("tempo", Control::Integer(30, 600)).or(120))
            .setting(Setting::new("repeat", Control::Toggle).or(false)),
        Kind::step("wait_for_sound", "Wait for silence", Drawing("wait_sound"))
            .help("Waits until the melody or beep has ended."),
        Kind::step("stop_sound", "Stop sound", Drawing("stop_sound"))
            .help("Silences the speaker."),
    ]
}
