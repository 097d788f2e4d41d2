//! Tones and melodies, heard at the speaker's pin.

use runtime::Routine::*;
use runtime::{Note, melody_table};
use simulator::{Button, EventKind};

use crate::image::simple;
use crate::rig::Rig;

/// When each tone or silence began, to the millisecond, and its pitch to 10 Hz.
fn heard(rig: &mut Rig) -> Vec<(u32, u32)> {
    let tone = |(at, event): (f64, EventKind)| match event {
        EventKind::Tone(hertz) => {
            Some((at as u32, (hertz.unwrap_or(0.0) / 10.0).round() as u32 * 10))
        }
        _ => None,
    };
    rig.events().into_iter().filter_map(tone).collect()
}

fn playing(notes: &[(u16, u16)], repeat: bool, then: &str) -> Rig {
    let notes: Vec<_> = notes
        .iter()
        .map(|&(hertz, milliseconds)| Note {
            hertz,
            milliseconds,
        })
        .collect();
    let words: String = melody_table(&notes, repeat)
        .iter()
        .map(|word| format!(".word {word}\n"))
        .collect();
    let source =
        format!("task main\n mov.w #tune, r1\n bsr sound_melody\n{then}\n rts\ntune:\n{words}");
    Rig::running(&simple(&[PlayMelody, Wait]), &source)
}

#[test]
fn every_audible_pitch_is_right_to_one_per_cent_and_others_are_rests() {
    let mut rig = Rig::new(&simple(&[PlayTone]), "task main\n serve sound_tone\n rts");
    let semitones = (0..112).map(|step| (31.0 * 2_f64.powf(f64::from(step) / 12.0)) as i32);
    for hertz in semitones.chain([122, 123, 488, 489, 976, 977, 3906, 3907, 3922, 20_000]) {
        rig.run_with(hertz, 100);
        let tone = rig.brick.tone().unwrap();
        assert!((tone / hertz as f32 - 1.0).abs() < 0.01, "{hertz}: {tone}");
    }
    for (hertz, length) in [(0, 100), (30, 100), (20_001, 100), (-1, 100), (440, 0)] {
        rig.run_with(hertz, length);
        assert_eq!(rig.brick.tone(), None, "{hertz}");
    }
}

#[test]
fn a_melody_plays_on_after_the_program_with_a_gap_after_each_note() {
    let mut rig = playing(&[(440, 100), (440, 50), (0, 30), (1000, 20)], false, "");
    rig.pass(1000);
    assert_eq!(
        heard(&mut rig),
        [
            (0, 440),
            (90, 0),
            (100, 440),
            (140, 0),
            (180, 1000),
            (200, 0)
        ]
    );
}

#[test]
fn a_repeating_melody_goes_on_until_run_stops_the_program() {
    let mut rig = playing(&[(500, 20), (1000, 30)], true, "call wait, 10000");
    rig.pass(110);
    assert_eq!(
        heard(&mut rig),
        [(0, 500), (20, 1000), (50, 500), (70, 1000), (100, 500)]
    );
    rig.click(Button::Run);
    assert_eq!(rig.brick.tone(), None);
}

#[test]
fn a_tone_replaces_a_melody_and_the_program_can_ask_and_stop() {
    let then = "call wait, 5
        call sound_tone, 2000, 40
        bsr sound_is_playing
        bsr keep_byte
        call wait, 50
        bsr sound_is_playing
        bsr keep_byte
        call sound_tone, 250, 1000
        call wait, 10
        bsr sound_stop";
    let mut rig = playing(&[(500, 20)], true, then);
    assert_eq!(rig.finish(100), [1, 0]);
    rig.pass(100);
    assert_eq!(
        heard(&mut rig),
        [(0, 500), (5, 2000), (45, 0), (55, 250), (65, 0)]
    );
}

#[test]
fn an_empty_melody_that_repeats_is_silent() {
    let mut rig = playing(&[(440, 0)], true, "");
    rig.finish(1);
    assert_eq!(rig.brick.tone(), None);
}

#[test]
fn a_repeating_melody_plays_to_its_end_once_the_program_has_finished() {
    let mut rig = playing(&[(500, 20), (1000, 30)], true, "call wait, 60");
    rig.pass(1000);
    assert_eq!(
        heard(&mut rig),
        [(0, 500), (20, 1000), (50, 500), (70, 1000), (100, 0)]
    );
}
