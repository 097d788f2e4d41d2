//! Reading within a limit, and writing all or nothing.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::text::{DecodeError, Decoded, decode};

/// The size of the largest file that [`read`] takes.
pub const MAX_FILE_BYTES: u64 = 16 << 20;

/// Why a file could not be read or written. The message names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum FileError {
    /// The system refused to read it.
    #[error("cannot read {}: {}", path.display(), plain_cause(cause))]
    Read { path: PathBuf, cause: io::Error },
    /// It holds more than `limit` bytes.
    #[error("{} is too large: the limit is {} KB", path.display(), limit >> 10)]
    TooLarge { path: PathBuf, limit: u64 },
    /// It is not text.
    #[error("cannot read {}: {cause}", path.display())]
    Decode { path: PathBuf, cause: DecodeError },
    /// The system refused to write it. What was there before is untouched.
    #[error("cannot write {}: {}", path.display(), plain_cause(cause))]
    Write { path: PathBuf, cause: io::Error },
}

fn plain_cause(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".into(),
        io::ErrorKind::PermissionDenied => "it is protected (permission denied)".into(),
        io::ErrorKind::IsADirectory => "it is a folder, not a file".into(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "the disk is full".into(),
        io::ErrorKind::ReadOnlyFilesystem => "the disk is read-only".into(),
        _ => cause.to_string(),
    }
}

/// Reads a file of at most [`MAX_FILE_BYTES`].
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
    read_up_to(path, MAX_FILE_BYTES)
}

/// Reads a file of at most `limit` bytes. A pipe or device is read no further than that either.
pub fn read_up_to(path: impl AsRef<Path>, limit: u64) -> Result<Vec<u8>, FileError> {
    let path = path.as_ref().to_owned();
    let mut bytes = Vec::new();
    let read = File::open(&path)
        .and_then(|file| file.take(limit.saturating_add(1)).read_to_end(&mut bytes));
    match read {
        Err(cause) => Err(FileError::Read { path, cause }),
        Ok(length) if length as u64 > limit => Err(FileError::TooLarge { path, limit }),
        Ok(_) => Ok(bytes),
    }
}

/// [`read`], then [`decode`].
pub fn read_text(path: impl AsRef<Path>) -> Result<Decoded, FileError> {
    let path = path.as_ref();
    decode(&read(path)?).map_err(|cause| FileError::Decode {
        path: path.to_owned(),
        cause,
    })
}

/// Replaces a file's contents, or leaves it exactly as it was.
///
/// A symbolic link is followed and the file keeps its permissions. A read-only file is refused.
/// A pipe or device, such as `/dev/stdout`, is simply written to.
pub fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), FileError> {
    let path = path.as_ref();
    replace(path, bytes.as_ref()).map_err(|cause| FileError::Write {
        path: path.to_owned(),
        cause,
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let target = match &existing {
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Some(_) => fs::canonicalize(path)?,
        None => std::path::absolute(path)?,
    };
    let folder = target.parent().ok_or(io::ErrorKind::NotFound)?;
    // Created as any other file is, so that the user's umask decides who may read it.
    let mut draft = tempfile::Builder::new()
        .prefix(".rcxlab-")
        .make_in(folder, |name| File::create_new(name))?;
    if let Some(old) = existing {
        // USB sticks and some network drives keep no permissions, and must still take the file.
        let _ = draft.as_file().set_permissions(old.permissions());
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}
