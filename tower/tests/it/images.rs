use h8_asm::{Address, Image};
use tower::{ImageFault, check_image};

use crate::firmware;

#[test]
fn an_image_may_fill_the_ram_up_to_the_roms_variables() {
    let mut image = firmware(&[]);
    image.bytes.resize(0xEE5E - 0x8000, 1);
    assert_eq!(check_image(&image), Ok(()));
    image.bytes.push(1);
    let fault = check_image(&image).unwrap_err();
    assert!(fault.to_string().contains("8000 to EE5E"), "{fault}");
}

#[test]
fn an_image_below_the_ram_or_empty_is_refused() {
    let low = Image::new(Address(0x7FFE), firmware(&[]).bytes);
    assert!(matches!(
        check_image(&low),
        Err(ImageFault::OutsideRam { .. })
    ));
    assert!(check_image(&Image::default()).is_err());
    assert!(check_image(&Image::new(Address::FIRMWARE, Vec::new())).is_err());
}

#[test]
fn the_text_counts_only_where_the_rom_looks() {
    let ending_at = |end: u16| check_image(&Image::new(Address(end - 26), firmware(&[]).bytes));
    assert_eq!(ending_at(0xCC00), Ok(()));
    assert_eq!(ending_at(0xCC02), Err(ImageFault::NoText));
}

#[test]
fn the_entry_must_be_an_instruction_of_the_image() {
    for entry in [0x7FFE, 0x8001, 0x801A].map(Address) {
        let image = Image {
            entry,
            ..firmware(&[])
        };
        assert_eq!(check_image(&image), Err(ImageFault::BadEntry(entry)));
    }
}
