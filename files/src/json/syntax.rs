//! Text to a value, refusing what is ambiguous.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

/// How deep lists and objects may lie inside one another.
pub const MAX_NESTING: usize = 64;

/// Where and why a text is not JSON.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct SyntaxError {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The cause, without the position.
    pub message: String,
}

/// Parses JSON. Keys keep their order, and a key that stands twice in one object is an error.
pub fn parse(text: &str) -> Result<Value, SyntaxError> {
    let mut parser = serde_json::Deserializer::from_str(text);
    Nested { depth: 0 }
        .deserialize(&mut parser)
        .and_then(|value| parser.end().map(|()| value))
        .map_err(|error| explain(text, &error))
}

fn explain(text: &str, error: &serde_json::Error) -> SyntaxError {
    let line = text.lines().nth(error.line().saturating_sub(1));
    let (column, culprit) = (line.unwrap_or_default().char_indices())
        .take_while(|&(offset, _)| offset < error.column())
        .fold((0, ' '), |(count, _), (_, letter)| (count + 1, letter));
    let full = error.to_string();
    let cause = full
        .rsplit_once(" at line ")
        .map_or(&*full, |split| split.0);
    let message = match (cause, culprit) {
        _ if text.trim().is_empty() => "the file is empty",
        _ if error.is_eof() => "the file ends too early: a closing bracket or quote is missing",
        _ if error.is_data() => cause,
        ("trailing comma", _) => "remove the comma before this bracket",
        (_, '/' | '#') => "JSON has no comments",
        (_, '\'' | '“' | '”' | '„' | '‘' | '’') => {
            "JSON needs straight double quotes (\")"
        }
        (_, '\u{A0}') => "this is a no-break space; type an ordinary one",
        ("key must be a string", '0'..='9') => "expected a key; decimals need a point, not a comma",
        ("key must be a string", _) => "expected a key in double quotes",
        ("trailing characters", _) => "there is more text after the last bracket",
        _ => cause,
    };
    SyntaxError {
        line: error.line().max(1),
        column: column.max(1),
        message: message.to_owned(),
    }
}

/// Builds the value that lies inside `depth` brackets.
#[derive(Clone, Copy)]
struct Nested {
    depth: usize,
}

impl Nested {
    fn inside<E: Error>(self) -> Result<Self, E> {
        let depth = self.depth + 1;
        if depth > MAX_NESTING {
            let message = format!("brackets are nested more than {MAX_NESTING} deep");
            return Err(E::custom(message));
        }
        Ok(Self { depth })
    }
}

impl<'de> DeserializeSeed<'de> for Nested {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Nested {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        let inside = self.inside()?;
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(inside)? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Value::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        let inside = self.inside()?;
        let mut entries = Map::new();
        while let Some(key) = source.next_key::<String>()? {
            if entries.contains_key(&key) {
                let message = format!("duplicate key {key:?}: remove or rename one of the two");
                return Err(A::Error::custom(message));
            }
            entries.insert(key, source.next_value_seed(inside)?);
        }
        Ok(Value::Object(entries))
    }
}
