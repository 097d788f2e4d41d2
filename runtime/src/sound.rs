//! Melodies, as the sound driver reads them.

use std::ops::RangeInclusive;

/// The pitches that the speaker's timer can make.
pub const AUDIBLE_HERTZ: RangeInclusive<u16> = 31..=20_000;

/// The silence that ends a note, so that two equal notes are heard as two.
const GAP_MS: u16 = 10;

/// A note or a rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// The pitch; 0 for a rest.
    pub hertz: u16,
    /// The time until the next note.
    pub milliseconds: u16,
}

/// The words for [`Routine::PlayMelody`](crate::Routine::PlayMelody).
///
/// Each step is a length and a pitch. A length of 0 ends the table, and the word after it is the
/// distance in bytes back to the first step, or 0 to stop. A melody repeats only while its program
/// runs.
pub fn melody_table(notes: &[Note], repeat: bool) -> Vec<u16> {
    let mut words = Vec::new();
    for note in notes.iter().filter(|note| note.milliseconds > 0) {
        if note.hertz != 0 && note.milliseconds >= 4 * GAP_MS {
            words.extend([note.milliseconds - GAP_MS, note.hertz, GAP_MS, 0]);
        } else {
            words.extend([note.milliseconds, note.hertz]);
        }
    }
    // A table too long for this distance is also too long for the RAM.
    let back = u16::try_from(2 * (words.len() + 2)).unwrap_or(0);
    let repeats = repeat && !words.is_empty();
    words.extend([0, if repeats { back } else { 0 }]);
    words
}
