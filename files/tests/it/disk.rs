use std::fs;

use files::{FileError, read, read_up_to, write_atomically};

#[test]
fn a_file_is_replaced_and_nothing_else_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my robot.rcx.json");
    write_atomically(&path, "old").unwrap();
    write_atomically(&path, "new").unwrap();
    assert_eq!(read(&path).unwrap(), b"new");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_read_only_file_is_kept() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "old").unwrap();
    let mut permissions = fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file, permissions).unwrap();
    let message = write_atomically(&file, "new").unwrap_err().to_string();
    assert!(message.contains("protected"), "{message}");
    assert_eq!(read(&file).unwrap(), b"old");
}

#[test]
fn reading_stops_at_the_limit() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, [b' '; 2048]).unwrap();
    assert!(read_up_to(&file, 2048).is_ok());
    let refused = read_up_to(&file, 2047);
    assert!(matches!(refused, Err(FileError::TooLarge { .. })));
}

#[test]
fn a_missing_file_is_named() {
    let message = read("no such.json").unwrap_err().to_string();
    assert!(message.starts_with("cannot read no such.json: there is no such file"));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_atomically(&link, "new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(read(&file).unwrap(), b"new");
    let mode = fs::metadata(&file).unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_named() {
    let message = write_atomically("/dev/full", "x").unwrap_err().to_string();
    assert!(message.ends_with("the disk is full"), "{message}");
}
