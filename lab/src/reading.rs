//! What the readers of inputs and scenario files share: errors that say where they are.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use files::json::{self, Fields, ValueError};
use serde_json::Value;
use simulator::States;

/// The longest time that a file may name or a run may take: 1,000 hours.
pub const MAX_SECONDS: f64 = 3_600_000.0;

/// Why an inputs or scenario file cannot be used. The text names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

impl ReadError {
    pub(crate) fn new(cause: impl Display) -> Self {
        Self(cause.to_string())
    }

    /// The same error, within a larger whole.
    pub(crate) fn inside(self, place: impl Display) -> Self {
        Self(format!("{place}: {self}"))
    }
}

/// Reads a JSON file with `interpret`, and puts the file's name before any error.
pub(crate) fn read_file<T>(
    path: &Path,
    interpret: impl FnOnce(&Value) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let text = files::read_text(path).map_err(ReadError::new)?.text;
    let value = json::parse(&text).map_err(ReadError::new);
    value
        .and_then(|value| interpret(&value))
        .map_err(|error| error.inside(path.display()))
}

/// Reads each item of a list, which messages call `noun` and count from 1.
pub(crate) fn read_list<T>(
    list: &Value,
    noun: &str,
    read: impl Fn(&Value) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let items = json::list(list).map_err(|error| ReadError::new(format!("it {error}")))?;
    (1..)
        .zip(items)
        .map(|(number, item)| read(item).map_err(|e| e.inside(format!("{noun} {number}"))))
        .collect()
}

/// A JSON object whose keys are known.
pub(crate) struct Entry<'a>(Fields<'a>);

impl<'a> Entry<'a> {
    pub(crate) fn new(value: &'a Value, keys: &[&str]) -> Result<Self, ReadError> {
        let object = json::object(value).map_err(|error| ReadError::new(format!("it {error}")))?;
        Fields::new(object, keys).map(Self).map_err(ReadError::new)
    }

    pub(crate) fn value(&self, key: &str) -> Option<&'a Value> {
        self.0.get(key)
    }

    pub(crate) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Value) -> Result<T, ValueError>,
    ) -> Result<Option<T>, ReadError> {
        let read = self.value(key).map(read).transpose();
        read.map_err(|error| ReadError::new(format!("\"{key}\" {error}")))
    }

    pub(crate) fn required<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Value) -> Result<T, ValueError>,
    ) -> Result<T, ReadError> {
        let value = self.optional(key, read)?;
        value.ok_or_else(|| ReadError::new(format!("\"{key}\" is missing")))
    }

    /// Which of `subjects` the entry is about. Each comes with the keys that may stand beside it,
    /// and the keys of the others are refused.
    pub(crate) fn subject(
        &self,
        subjects: &[(&'static str, &[&str])],
    ) -> Result<&'static str, ReadError> {
        let has = |key: &str| self.value(key).is_some();
        let Some(&(subject, own)) = subjects.iter().find(|(subject, _)| has(subject)) else {
            let names: Vec<String> = subjects.iter().map(|s| format!("\"{}\"", s.0)).collect();
            return Err(ReadError::new(format!(
                "it needs one of {}",
                names.join(", ")
            )));
        };
        let mut keys = subjects
            .iter()
            .flat_map(|(other, keys)| keys.iter().chain([other]));
        match keys.find(|key| has(key) && **key != subject && !own.contains(key)) {
            Some(stray) => Err(ReadError::new(format!(
                "\"{stray}\" does not go with \"{subject}\""
            ))),
            None => Ok(subject),
        }
    }
}

/// The error for a value that is not what was `expected`.
pub(crate) fn unexpected(value: &Value, expected: impl Into<String>) -> ValueError {
    ValueError {
        expected: expected.into(),
        found: json::describe(value),
        help: None,
    }
}

pub(crate) fn number_in(value: &Value, range: RangeInclusive<f64>) -> Result<f64, ValueError> {
    let (least, most) = (range.start(), range.end());
    Some(json::number(value)?)
        .filter(|number| range.contains(number))
        .ok_or_else(|| unexpected(value, format!("a number from {least} to {most}")))
}

/// A time in milliseconds.
pub(crate) fn milliseconds(value: &Value) -> Result<States, ValueError> {
    let number = number_in(value, 0.0..=1e3 * MAX_SECONDS)?;
    Ok(States::from_seconds(number / 1e3))
}
