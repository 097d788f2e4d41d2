//! Each fault ends in a verified image or in a message that names the cause.

use std::time::Duration;

use lab::link::Echo;
use runtime::infrared::loader::{SYNC, boot_image, serial_format};
use simulator::Button;
use tower::{Method, Speed, Transport};

use super::*;

/// A brick, an image for it, and how to download.
struct Case {
    air: Air,
    image: Image,
    options: DownloadOptions,
    method: Method,
}

impl Case {
    fn first() -> Self {
        Self {
            air: empty_brick(),
            image: program(70),
            options: DownloadOptions::default(),
            method: Method::Fast,
        }
    }

    /// The change is large enough for the unpacker, which must not run twice.
    fn again() -> Self {
        let ballast = random_bytes(1, 400);
        let old = program_with(30, &ballast);
        Self {
            air: brick_with(&old),
            image: program_with(70, &[&[1; 40], &ballast[..]].concat()),
            options: remembering(&old),
            method: Method::Changes,
        }
    }

    fn slow() -> Self {
        Self {
            air: brick_with(&program(30)),
            options: slow(),
            method: Method::Rom,
            ..Self::first()
        }
    }

    fn all() -> [Self; 3] {
        [Self::first(), Self::again(), Self::slow()]
    }

    fn run(&self, faults: Faults) -> (Result<Downloaded, Error>, Air) {
        let mut air = self.air.clone();
        let result = try_download(
            &mut faulty_tower(&mut air, faults),
            &self.image,
            &self.options,
        );
        (result, air)
    }

    /// It must succeed, and without falling back.
    fn survives(&self, faults: Faults) -> Downloaded {
        let report = self.run(faults.clone()).0;
        let report = report.unwrap_or_else(|error| panic!("{error}: {faults:?}"));
        assert_eq!(report.method, self.method, "{faults:?}");
        report
    }

    /// The requests and the bytes on a faultless line.
    fn size(&self) -> (usize, usize) {
        let mut air = self.air.clone();
        let mut link = tower(&mut air);
        try_download(&mut link, &self.image, &self.options).unwrap();
        (link.transport().requests(), link.transport().bytes())
    }

    /// After a failure the brick runs nothing wrong, and takes the next download as it is.
    fn recovers(&self, mut air: Air) {
        let mut left_alone = air.clone();
        pass(&mut left_alone, 7000);
        let before = tower(&mut self.air.clone()).ping().unwrap().system;
        match tower(&mut left_alone).ping().unwrap().system {
            System::Rom => {}
            system if system == before => {
                let memory = |air: &Air| air.bricks()[0].read(Address::FIRMWARE, 2000).to_vec();
                assert!(memory(&left_alone) == memory(&self.air));
            }
            _ => assert_holds(&mut left_alone, &self.image),
        }
        download(&mut air, &self.image, &self.options);
    }
}

fn under_seeds(set: impl Fn(&mut Faults)) -> usize {
    let mut retries = 0;
    for case in Case::all() {
        for seed in 0..3 {
            let mut faults = faults(&set);
            faults.seed = seed;
            retries += case.survives(faults).retries;
        }
    }
    retries
}

#[test]
fn any_one_request_may_be_lost() {
    for case in Case::all() {
        for request in 0..case.size().0 {
            case.survives(faults(|it| it.lost_request = Some(request)));
        }
    }
}

#[test]
fn any_one_reply_may_be_lost_so_that_the_block_comes_twice() {
    for case in Case::all() {
        let clean = case.survives(Faults::default());
        for request in 0..case.size().0 {
            let report = case.survives(faults(|it| it.lost_reply = Some(request)));
            assert!(report.confirmed);
            assert!(
                report.bytes_sent < clean.bytes_sent + 520,
                "{request}: {report:?}"
            );
        }
    }
}

#[test]
fn a_silent_firmware_whose_last_reply_is_lost_is_reported_as_unconfirmed() {
    for (options, method) in [
        (DownloadOptions::default(), Method::Fast),
        (slow(), Method::Rom),
    ] {
        let case = Case {
            image: foreign(&[]),
            options,
            method,
            ..Case::first()
        };
        let last = Some(case.size().0 - 1);
        assert!(case.survives(faults(|it| it.lost_request = last)).confirmed);
        assert!(!case.survives(faults(|it| it.lost_reply = last)).confirmed);
    }
}

#[test]
fn headers_may_be_damaged() {
    assert!(under_seeds(|it| it.damaged_headers = 0.3) > 0);
}

#[test]
fn noise_may_come_before_a_header() {
    assert!(under_seeds(|it| it.noise = 0.4) > 0);
}

#[test]
fn the_echo_may_be_late_split_or_missing() {
    let delay = Duration::from_millis;
    for case in Case::all() {
        for echo in [
            Echo::Late(delay(150)),
            Echo::Late(delay(400)),
            Echo::Split(delay(90)),
            Echo::Missing,
        ] {
            case.survives(faults(|it| it.echo = echo));
        }
    }
}

#[test]
fn the_serial_tower_may_doze() {
    assert!(under_seeds(|it| it.dozing = true) > 0);
}

#[test]
fn another_bricks_mail_may_come_in_between() {
    assert!(under_seeds(|it| it.foreign_mail = 0.4) > 0);
}

#[test]
fn where_4800_baud_fails_the_download_falls_back_by_itself() {
    for case in [Case::first(), Case::again()] {
        let (result, _) = case.run(faults(|it| it.only_rom_speed = true));
        assert_eq!(result.unwrap().method, Method::Rom);
    }
}

#[test]
fn a_brick_that_is_off_out_of_range_or_deaf_is_named() {
    let mut off = Case::again();
    off.air.bricks_mut()[0].click(Button::OnOff).unwrap();
    pass(&mut off.air, 1500);
    let deaf = Case {
        air: brick_with(&foreign(&[])),
        ..Case::first()
    };
    let out_of_range = faults(|it| it.cut_after = Some(0));
    for (result, _) in [
        off.run(Faults::default()),
        deaf.run(Faults::default()),
        Case::first().run(out_of_range),
    ] {
        let error = result.unwrap_err();
        assert!(matches!(error, Error::NoAnswer), "{error}");
        assert!(
            ["switch the RCX on", "30 cm", "brickOS"]
                .iter()
                .all(|it| error.advice().contains(it))
        );
    }
}

#[test]
fn a_tower_with_a_flat_battery_is_named() {
    let dark = faults(|it| (it.cut_after, it.echo) = (Some(0), Echo::Missing));
    assert!(matches!(Case::first().run(dark).0, Err(Error::NoEcho)));
}

#[test]
fn two_different_bricks_are_named_and_neither_loses_its_program() {
    let images = [program(30), program(40)];
    let mut air = Air::new(
        images
            .iter()
            .map(|it| Brick::with_firmware(it).unwrap())
            .collect(),
    );
    air.add(Brick::new());
    pass(&mut air, 100);
    let error = try_download(
        &mut tower(&mut air),
        &program(70),
        &DownloadOptions::default(),
    );
    assert!(error.unwrap_err().to_string().contains("two bricks"));
    for (brick, image) in air.into_bricks().into_iter().zip(&images) {
        assert_holds(&mut Air::new(vec![brick]), image);
    }
}

/// Their answers may coincide, so that the tower cannot tell.
#[test]
fn two_alike_bricks_both_get_the_program_or_are_named() {
    let case = Case::first();
    for lead in [0, 150, 400, 2300] {
        let mut second = Brick::new();
        second.run_for(States::from_micros(lead)).unwrap();
        let mut air = Air::new(vec![Brick::new(), second]);
        let result = try_download(&mut tower(&mut air), &case.image, &case.options);
        for brick in air.into_bricks() {
            match &result {
                Ok(_) => assert_holds(&mut Air::new(vec![brick]), &case.image),
                Err(error) => {
                    assert!(matches!(error, Error::Garbled), "{error}");
                    case.recovers(Air::new(vec![brick]));
                }
            }
        }
    }
}

#[test]
fn the_tower_may_be_unplugged_halfway() {
    for case in Case::all() {
        let half = case.size().1 / 2;
        let (result, air) = case.run(faults(|it| it.unplugged_after = Some(half)));
        assert!(matches!(result, Err(Error::Unplugged(_))), "{result:?}");
        case.recovers(air);
    }
}

/// `RCXLAB_EVERY_BYTE=1` makes this the full sweep.
#[test]
fn the_link_may_be_cut_at_any_byte() {
    for case in Case::all() {
        let bytes = case.size().1;
        let every_byte = std::env::var_os("RCXLAB_EVERY_BYTE").is_some();
        let stride = if every_byte { 1 } else { bytes / 20 };
        for cut in (0..bytes).rev().step_by(stride) {
            // Unplugging ends it sooner, and the next download then meets a waiting loader.
            for unplugged in [None, Some(cut)] {
                let faults =
                    faults(|it| (it.cut_after, it.unplugged_after) = (Some(cut), unplugged));
                match case.run(faults) {
                    (Ok(_), _) => {}
                    (Err(Error::NoAnswer | Error::LinkLost | Error::Unplugged(_)), air) => {
                        case.recovers(air)
                    }
                    (Err(error), _) => panic!("cut at {cut}: {error}"),
                }
            }
        }
    }
}

/// How many of 200 downloads succeed: first ones, repeated ones and a few at ROM speed.
fn successes(damaged_bytes: f64) -> usize {
    let cases = Case::all();
    let succeeds = |&seed: &u64| {
        let case = &cases[if seed % 20 == 0 { 2 } else { seed as usize % 2 }];
        let (result, air) = case.run(faults(|it| {
            (it.seed, it.damaged_bytes) = (seed, damaged_bytes)
        }));
        if result.is_err() {
            case.recovers(air);
        }
        result.is_ok()
    };
    (0..200).filter(succeeds).count()
}

#[test]
fn at_one_damaged_byte_in_1000_all_of_200_downloads_succeed() {
    assert_eq!(successes(0.001), 200);
}

#[test]
fn at_one_damaged_byte_in_100_at_least_95_per_cent_succeed() {
    let successes = successes(0.01);
    assert!(successes >= 190, "{successes}");
}

#[test]
fn arbitrary_bytes_harm_neither_the_loader_nor_a_program() {
    let mut random = fastrand::Rng::with_seed(1);
    let case = Case::first();
    let loader = boot_image(serial_format(4800, false));
    for (image, speed) in [(&loader, Speed::Fast), (&case.image, Speed::Rom)] {
        for _ in 0..10 {
            let mut air = brick_with(image);
            let mut tower = SimulatedTower::new(&mut air);
            tower.set_speed(speed).unwrap();
            let bytes = (0..1000).flat_map(|_| match (random.u8(..8), random.u8(..)) {
                (0, _) => [0xFF, 0x00],
                (1, length) => [SYNC, length],
                (2, _) => [SYNC, 0],
                (_, byte) => [byte, !byte],
            });
            let bytes: Vec<u8> = bytes.collect();
            tower.send(&bytes).unwrap();
            pass(&mut air, speed.air_time(bytes.len()).as_millis() as u64);
            assert!(air.bricks()[0].read(image.start, image.bytes.len()) == image.bytes);
            download(&mut air, &case.image, &case.options);
        }
    }
}
