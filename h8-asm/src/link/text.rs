//! A linked program as text: one flat assembly file, a listing, and a map.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use super::ONCHIP_BYTES;
use super::linked::{Label, Line, Linked, PlacedSection, Value};
use crate::disassemble::{address_and_bytes, byte_directive};
use crate::isa::{ByteReg, Field, Instruction, Reg, Target};
use crate::{Address, Origin, SectionKind};

/// One line of a listing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListingLine {
    /// The address of its bytes while the program runs, if it has any.
    pub address: Option<Address>,
    /// The mark in force there.
    pub origin: Option<Origin>,
    /// The whole line.
    pub text: String,
}

const INDENT: &str = "        ";

macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        // Writing to a string cannot fail.
        let _ = writeln!($text, $($format)*);
    }};
}

/// Users' text as one line that no assembler reads as code.
fn comment(text: &str) -> String {
    format!("; {}", text.replace(char::is_control, " "))
}

struct Printer<'a> {
    linked: &'a Linked,
    /// For each label, a name that GNU `as` accepts and that no other label has.
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    fn new(linked: &'a Linked) -> Self {
        let labels = &linked.labels;
        let mut by_rank: Vec<usize> = (0..labels.len()).collect();
        by_rank.sort_by_key(|&index| (!labels[index].is_root, !labels[index].is_global));
        let mut names = vec![String::new(); labels.len()];
        let mut taken = HashSet::new();
        for index in by_rank {
            let mut name = plain_name(&labels[index].name);
            while !taken.insert(name.clone()) {
                name = format!("{name}.{index}");
            }
            names[index] = name;
        }
        Self { linked, names }
    }

    fn value(&self, value: Value) -> String {
        let Some(label) = value.label else {
            return match value.number {
                small @ 0..=9 => small.to_string(),
                number => format!("{number:#x}"),
            };
        };
        let name = &self.names[label];
        match i32::from(value.number) - i32::from(self.linked.labels[label].address.0) {
            0 => name.clone(),
            offset => format!("{name}{offset:+}"),
        }
    }

    /// The label that stands exactly at a value.
    fn exact_label(&self, value: &Value) -> Option<&'a Label> {
        Some(&self.linked.labels[value.label?]).filter(|label| label.address.0 == value.number)
    }

    /// GNU `as` sign-extends into the opcode whatever number it sees in a jump. So the flat file
    /// defines its constants last, and has one for each target that no label stands at.
    fn unlabelled_jump(&self, instruction: &Instruction<Value>) -> Option<u16> {
        match instruction {
            Instruction::Jmp(Target::Absolute(to)) | Instruction::Jsr(Target::Absolute(to)) => {
                self.exact_label(to).is_none().then_some(to.number)
            }
            _ => None,
        }
    }

    /// In the flat file a copied section stands at its load address, while its labels are
    /// constants. So its branches go by distance, as do those that have no label.
    fn flat_instruction(
        &self,
        instruction: &Instruction<Value>,
        at: Address,
        section: &PlacedSection,
    ) -> String {
        let text = |value: &Value| self.value(*value);
        if let Some(target) = self.unlabelled_jump(instruction) {
            return instruction.map(|_| target_name(target)).to_string();
        }
        let Some((target, Field::Relative)) = instruction.field() else {
            return instruction.map(text).to_string();
        };
        let kind = self.exact_label(target).and_then(|label| label.kind);
        if section.kind == SectionKind::Text && kind == Some(SectionKind::Text) {
            return instruction.map(text).to_string();
        }
        let distance = i32::from(target.number) - i32::from(at.0);
        let branch = instruction.map(|_| format!(".{distance:+}:8")).to_string();
        match target.label {
            Some(_) => format!("{branch:<24}; {}", text(target)),
            None => branch,
        }
    }

    /// `length` bytes of a section from `at` on.
    fn bytes(&self, section: &PlacedSection, at: Address, length: usize) -> &'a [u8] {
        let offset = i32::from(at.0 - section.address.0);
        let stored = section.load.map(|load| load.offset(offset));
        stored.map_or(&[], |load| &self.linked.image.bytes_from(load)[..length])
    }

    fn flat_section(&self, section: &PlacedSection, text: &mut String) {
        put!(text, "\n{}", comment(&section.name));
        for (at, line) in &section.lines {
            match line {
                Line::Label(label) if section.kind == SectionKind::Text => {
                    put!(text, "{}:", self.names[*label]);
                }
                Line::Label(label) => put!(text, "; {}: copied to {at}", self.names[*label]),
                Line::Instruction(instruction) => {
                    let instruction = self.flat_instruction(instruction, *at, section);
                    put!(text, "{INDENT}{instruction}");
                }
                Line::Pointer(value) => put!(text, "{INDENT}.word   {}", self.value(*value)),
                Line::Data(length) => {
                    for row in self.bytes(section, *at, *length).chunks(12) {
                        put!(text, "{INDENT}{}", byte_directive(row));
                    }
                }
                Line::Space(length) => put!(text, "{INDENT}.space  {length}"),
                Line::Comment(remark) => put!(text, "{INDENT}{}", comment(remark)),
                Line::Origin(_) => {}
            }
        }
    }

    /// Defines the labels that are used but do not stand in the file where the program sees them.
    fn flat_constants(&self, text: &mut String) {
        let (mut used, mut targets) = (HashSet::new(), BTreeSet::new());
        for (_, line) in self.linked.sections.iter().flat_map(|s| &s.lines) {
            match line {
                Line::Instruction(instruction) => {
                    used.extend(instruction.value().and_then(|value| value.label));
                    targets.extend(self.unlabelled_jump(instruction));
                }
                Line::Pointer(value) => used.extend(value.label),
                _ => {}
            }
        }
        put!(text, "");
        for (index, (label, name)) in self.linked.labels.iter().zip(&self.names).enumerate() {
            if label.kind != Some(SectionKind::Text) && (label.is_root || used.contains(&index)) {
                put!(text, "{INDENT}.equ    {name}, {:#x}", label.address.0);
            }
        }
        for target in targets {
            put!(text, "{INDENT}.equ    {}, {target:#x}", target_name(target));
        }
    }

    /// The rows of the listing for one line: each with its address, if it has one.
    fn rows(
        &self,
        section: &PlacedSection,
        at: Address,
        line: &Line,
    ) -> Vec<(Option<Address>, String)> {
        let row = |at: Address, length: usize, text: &str| {
            let start = address_and_bytes(at, self.bytes(section, at, length));
            (Some(at), format!("{start}{text}"))
        };
        match line {
            Line::Label(label) => vec![(None, format!("{}:", self.names[*label]))],
            Line::Instruction(instruction) => {
                let text = instruction.map(|value| self.value(*value)).to_string();
                vec![row(at, instruction.size(), &text)]
            }
            Line::Pointer(value) => vec![row(at, 2, &format!(".word   {}", self.value(*value)))],
            Line::Data(length) if section.load.is_some() => (0..)
                .zip(self.bytes(section, at, *length).chunks(8))
                .map(|(index, bytes)| row(at.offset(8 * index), 0, &byte_directive(bytes)))
                .collect(),
            Line::Data(length) | Line::Space(length) => {
                vec![row(at, 0, &format!(".space  {length}"))]
            }
            Line::Comment(remark) => vec![(None, format!("{INDENT}{}", comment(remark)))],
            Line::Origin(_) => Vec::new(),
        }
    }
}

/// A name for an address, which no label can have.
fn target_name(address: u16) -> String {
    format!("at${address:04x}")
}

/// `name` in the characters that every assembler accepts, and unlike a register.
fn plain_name(name: &str) -> String {
    let is_odd = |c: char| !(c.is_ascii_alphanumeric() || c == '_' || c == '.');
    let plain = name.replace(is_odd, "_");
    // GNU `as` takes `r0.x` for r0, and knows the registers of the larger H8 chips too.
    let stem = plain
        .split('.')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_register = [
        stem.as_str(),
        stem.trim_start_matches('e'),
        &stem.replacen('e', "r", 1),
    ]
    .iter()
    .any(|name| Reg::from_name(name).is_some() || ByteReg::from_name(name).is_some())
        || ["pc", "fp", "ccr", "exr", "mach", "macl", "vbr", "sbr"].contains(&stem.as_str());
    let starts_well = plain.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if is_register || !(starts_well || plain.starts_with(".L")) {
        format!("_{plain}")
    } else {
        plain
    }
}

impl Linked {
    /// The whole program as one file that `h8300-hms-as` and `h8300-hms-ld -Ttext 0x8000` turn
    /// into the same bytes. Only the roots are global in it.
    ///
    /// It can be linked at another address too, if it has nothing but `.text` and `.rodata`, needs no
    /// alignment beyond words, and uses each address whole rather than a byte of it.
    pub fn assembly(&self) -> String {
        let printer = Printer::new(self);
        let mut text = String::new();
        for (label, name) in self.labels.iter().zip(&printer.names) {
            if label.is_root {
                put!(text, "{INDENT}.global {name}");
            }
        }
        put!(text, "{INDENT}.section .text\n{INDENT}.balign 2");

        let mut stored: Vec<(usize, &PlacedSection)> = (self.sections.iter())
            .filter_map(|section| Some((section.load?.into(), section)))
            .collect();
        stored.sort_by_key(|&(load, section)| (load, section.size));
        let mut next = usize::from(self.image.start);
        let pad = |text: &mut String, bytes: usize| {
            if bytes > 0 {
                put!(text, "{INDENT}.space  {bytes}");
            }
        };
        for (load, section) in stored {
            pad(&mut text, load - next);
            printer.flat_section(section, &mut text);
            next = load + section.size;
        }
        pad(&mut text, self.image.end() - next);
        printer.flat_constants(&mut text);
        text
    }

    /// Every instruction with its address and bytes. Above each run of instructions that share an
    /// origin stands a comment with what `describe` says of it.
    pub fn listing(&self, describe: impl Fn(Origin) -> String) -> String {
        let lines = self.listing_lines(describe).into_iter();
        lines.map(|line| line.text + "\n").collect()
    }

    /// The lines of [`Self::listing`], each with its address and origin.
    pub fn listing_lines(&self, describe: impl Fn(Origin) -> String) -> Vec<ListingLine> {
        let printer = Printer::new(self);
        let mut lines = Vec::new();
        for section in &self.sections {
            let mut add = |address, origin, text| {
                lines.push(ListingLine {
                    address,
                    origin,
                    text,
                });
            };
            add(None, None, String::new());
            add(
                None,
                None,
                comment(&format!("{} ({})", section.name, section.object)),
            );
            let (mut origin, mut announced) = (None, None);
            for (at, line) in &section.lines {
                if let Line::Origin(mark) = line {
                    origin = *mark;
                }
                for (address, text) in printer.rows(section, *at, line) {
                    if address.is_some() && origin != announced {
                        let heading = origin.map_or("(shared)".into(), &describe);
                        add(None, origin, format!("{INDENT}{}", comment(&heading)));
                        announced = origin;
                    }
                    add(address, origin, text);
                }
            }
        }
        lines.drain(..lines.len().min(1));
        lines
    }

    /// The memory in use, then every section and its global symbols, by address.
    pub fn map(&self) -> String {
        let usage = self.usage;
        let mut text = String::new();
        put!(text, "image      {:>6} bytes", usage.image_bytes);
        put!(text, "variables  {:>6} bytes", usage.variable_bytes());
        put!(text, "free       {:>6} bytes", usage.free_bytes);
        put!(
            text,
            "on-chip    {:>6} of {ONCHIP_BYTES} bytes",
            usage.onchip_bytes
        );
        put!(text, "\naddress  stored   bytes  section or symbol");
        for section in &self.sections {
            let load = section.load.map_or("-".into(), |load| load.to_string());
            let title = format!("{} ({})", section.name, section.object);
            let title = title.replace(char::is_control, " ");
            put!(
                text,
                "{}     {load:<6}  {:>6}  {title}",
                section.address,
                section.size
            );
            for (at, line) in &section.lines {
                if let Line::Label(label) = line
                    && self.labels[*label].is_global
                {
                    let name = self.labels[*label].name.replace(char::is_control, " ");
                    put!(text, "{at}{:25}{name}", "");
                }
            }
        }
        text
    }
}
