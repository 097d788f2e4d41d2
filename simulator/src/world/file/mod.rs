//! The world file.

mod read;
mod write;

use std::path::Path;

use super::World;

const VERSION: i64 = 1;
const EMBEDDED_PNG: &str = "data:image/png;base64,";

/// Why a world cannot be loaded or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorldError {
    /// The name is neither a built-in world nor a file.
    #[error(
        "there is no world or world file \"{name}\"; {}",
        suggestion.map_or_else(
            || format!("the built-in worlds are {}", World::BUILT_IN.join(", ")),
            |world| format!("did you mean \"{world}\"?"),
        )
    )]
    Unknown {
        /// What was asked for.
        name: String,
        /// The built-in world that it may be a slip for.
        suggestion: Option<&'static str>,
    },
    /// The file cannot be read or written.
    #[error(transparent)]
    File(#[from] files::FileError),
    /// What is wrong in the world, one line for each fault.
    #[error("{}", .0.join("\n"))]
    Faulty(Vec<String>),
}

impl World {
    /// The built-in world of this name, or else the world in the file at this path.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, WorldError> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if let Some(world) = Self::built_in(&name) {
            return Ok(world);
        }
        if path.extension().is_none() && path.components().count() <= 1 && !path.exists() {
            return Err(WorldError::Unknown {
                suggestion: files::suggest(&name, Self::BUILT_IN),
                name: name.into(),
            });
        }
        let text = files::read_text(path)?.text;
        read::world(&text, path.parent()).map_err(|faults| {
            WorldError::Faulty(faults.iter().map(|f| format!("{name}: {f}")).collect())
        })
    }

    /// Reads the text of a world file. Its picture must be embedded, since it has no folder.
    pub fn from_json(text: &str) -> Result<Self, WorldError> {
        read::world(text, None).map_err(WorldError::Faulty)
    }

    /// The text of its file, with the picture embedded.
    pub fn to_json(&self) -> String {
        write::world(self)
    }

    /// Writes its file, unless that could not be read back. A failure leaves an older file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WorldError> {
        let text = self.to_json();
        Self::from_json(&text)?;
        Ok(files::write_atomically(path, text)?)
    }
}
