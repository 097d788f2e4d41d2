//! S-records in and out, beside the `srecord` tools.

use std::io::Write;
use std::process::{Command, Stdio};

use h8_asm::{Address, Image, SrecordError};

/// Passes S-records through `srec_cat`.
fn srec_cat(text: &str, options: &[&str]) -> String {
    let mut child = Command::new("srec_cat")
        .args(["-", "-o", "-"])
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("srec_cat; install srecord");
    child
        .stdin
        .take()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

fn sample() -> Image {
    let mut random = fastrand::Rng::with_seed(3);
    Image {
        start: Address(0x8000),
        bytes: (0..1_001).map(|_| random.u8(..)).collect(),
        entry: Address(0x8002),
    }
}

#[test]
fn srec_cat_reads_ours_and_we_read_its_in_every_address_width() {
    for width in ["2", "3", "4"] {
        let theirs = srec_cat(&sample().to_srecords(), &["-address-length", width]);
        assert_eq!(Image::from_srecords(&theirs), Ok(sample()));
    }
}

#[test]
fn files_as_people_save_them_load() {
    let text = sample().to_srecords();
    let reversed: Vec<&str> = text.lines().rev().collect();
    let variants = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.to_lowercase(),
        text.replace('\n', " \n\n\t"),
        format!("\u{feff}{text}\x1a"),
        text.trim_end().into(),
        reversed.join("\n"),
        text.repeat(2),
    ];
    for variant in variants {
        assert_eq!(Image::from_srecords(&variant), Ok(sample()));
    }
}

#[test]
fn gaps_become_zeros() {
    let image = Image::from_srecords("S1048003AACE\nS10480005526\nS9030000FC").unwrap();
    assert_eq!(image, Image::new(Address(0x8000), vec![0x55, 0, 0, 0xaa]));
}

#[test]
fn each_fault_names_its_line() {
    use SrecordError::*;
    let line = 2;
    let cases = [
        (
            "S1048001552F",
            BadChecksum {
                line,
                found: 0x2f,
                expected: 0x25,
            },
        ),
        ("hello", NotARecord { line }),
        ("S104800G5525", NotHexadecimal { line, column: 8 }),
        ("S104800155", WrongLength { line }),
        ("S1", WrongLength { line }),
        (
            "S1048000AAD1",
            Conflict {
                line,
                address: Address(0x8000),
            },
        ),
        (
            "S105FFFF0102F9",
            BeyondMemory {
                line,
                address: 0x1_0000,
            },
        ),
        (
            "S5030002FA",
            WrongCount {
                line,
                expected: 2,
                found: 1,
            },
        ),
        ("", NoEnd),
    ];
    for (second, expected) in cases {
        assert_eq!(
            Image::from_srecords(&format!("S10480005526\n{second}")),
            Err(expected)
        );
    }
    assert_eq!(Image::from_srecords(""), Err(Empty));
}

#[test]
fn a_file_with_one_character_changed_or_cut_short_never_gives_another_image() {
    let image = Image::new(Address(0x8000), (1..=40).collect());
    let text = image.to_srecords();
    for at in 0..text.len() {
        let mut damaged = vec![text[..at].to_string()];
        let is_record_type = text[..at].ends_with('S');
        if !is_record_type {
            damaged.extend(
                ["0", "F", "S", "\n", "é"].map(|c| [&text[..at], c, &text[at + 1..]].concat()),
            );
        }
        for damaged in damaged {
            assert!(
                Image::from_srecords(&damaged).map_or(true, |read| read == image),
                "{damaged}"
            );
        }
    }
}
