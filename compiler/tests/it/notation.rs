//! A short way to write programs in tests.
//!
//! ```text
//! var total int32                      a container; `int16[4]` is an array, `= 5` a value
//! begin                                a block, whose id is its kind unless it has a `name:`
//! > loop: repeat times=3 body->keep    `>` wires the last flow block's `next` to this one
//! keep: add_to container=total value=(multiply a=$total b=@loop.index)
//! sub twice x:int -> y:int             what follows is in this subroutine
//! ```
//!
//! A value is JSON, a bare word, `$container`, `@block.port`, or a data block in brackets.

use compiler::Program;
use serde_json::{Value, json};

pub fn program(text: &str) -> Program {
    Program::from_value(&file(text)).unwrap_or_else(|faults| panic!("{faults}"))
}

pub fn file(text: &str) -> Value {
    let mut file = json!({ "rcxlab": 1, "wires": [] });
    let mut subroutine = None;
    let mut last = String::new();
    for line in text.lines() {
        let words = words(line);
        let sheet = match &subroutine {
            Some(name) => &mut file["subroutines"][name],
            None => &mut file,
        };
        match words[..] {
            [] => {}
            ["option", key, value] => sheet[key] = literal(value),
            ["var", name, ty, ref value @ ..] => sheet["containers"][name] = container(ty, value),
            ["sub", name, ref parameters @ ..] => {
                let mut sides = parameters.split(|word| *word == "->").map(parameter_list);
                let mut side = || sides.next().unwrap_or_default();
                file["subroutines"][name] =
                    json!({ "inputs": side(), "outputs": side(), "wires": [] });
                subroutine = Some(name.to_owned());
            }
            [">", ref rest @ ..] => {
                let id = block(sheet, rest);
                wire(sheet, format!("{last}.next"), format!("{id}.in"));
                last = id;
            }
            _ => last = block(sheet, &words),
        }
    }
    file
}

/// Splits at spaces outside quotes and brackets.
fn words(line: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let words = line.split(|c| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' if !quoted => depth += 1,
            ')' | ']' if !quoted => depth -= 1,
            _ => {}
        }
        c == ' ' && depth == 0 && !quoted
    });
    words.filter(|word| !word.is_empty()).collect()
}

fn literal(word: &str) -> Value {
    serde_json::from_str(word).unwrap_or_else(|_| word.into())
}

fn container(ty: &str, value: &[&str]) -> Value {
    let mut container = match ty.trim_end_matches(']').split_once('[') {
        Some((ty, length)) => json!({ "type": ty, "length": literal(length) }),
        None => json!({ "type": ty }),
    };
    if let ["=", value] = value {
        container["value"] = literal(value);
    }
    container
}

fn parameter_list(words: &[&str]) -> Vec<Value> {
    let parts = words.iter().map(|word| word.split_once(':').unwrap());
    parts
        .map(|(name, ty)| json!({ "name": name, "type": ty }))
        .collect()
}

fn wire(sheet: &mut Value, from: String, to: String) {
    sheet["wires"]
        .as_array_mut()
        .unwrap()
        .push(json!([from, to]));
}

/// Adds a block, and gives its id.
fn block(sheet: &mut Value, words: &[&str]) -> String {
    let name = words[0].strip_suffix(':');
    let (kind, rest) = words[name.iter().count()..].split_first().unwrap();
    let mut id = name.unwrap_or(kind).to_string();
    if !sheet["blocks"][&id].is_null() {
        id += &format!("_{}", sheet["blocks"].as_object().unwrap().len());
    }
    sheet["blocks"][&id] = json!({ "kind": kind });
    for word in rest {
        let Some((key, value)) = word.split_once('=') else {
            let (output, target) = word.split_once("->").unwrap();
            wire(sheet, format!("{id}.{output}"), format!("{target}.in"));
            continue;
        };
        let source = match value.split_at(1) {
            ("@", port) if port.contains('.') => port.to_owned(),
            ("@", other) => format!("{other}.out"),
            ("$", name) => block(sheet, &["get", &format!("container={name}")]) + ".out",
            ("(", inner) => block(sheet, &self::words(&inner[..inner.len() - 1])) + ".out",
            _ => {
                sheet["blocks"][&id]["with"][key] = literal(value);
                continue;
            }
        };
        wire(sheet, source, format!("{id}.{key}"));
    }
    id
}
