//! Memory and machine code.

use super::*;
use crate::catalogue::setting::{self, ASSEMBLY_SLOTS};

const ASSEMBLY_INPUTS: [&str; ASSEMBLY_SLOTS] = ["a", "b", "c"];
const ASSEMBLY_OUTPUTS: [&str; ASSEMBLY_SLOTS] = ["out", "out2", "out3"];

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::data("peek", "Read memory", Drawing("peek"))
            .help("The byte or 16-bit word at `address`, without a sign. Only the low 16 bits of the address count.")
            .setting(size())
            .input(address())
            .out(Int),
        Kind::step("poke", "Write memory", Drawing("poke"))
            .help("Writes the low byte or word of `value` at `address`. Nothing protects the program from a wrong address.")
            .setting(size())
            .input(address())
            .input(port("value", Int)),
        Kind::step("assembly", "Assembly", Text("asm"))
            .help("Runs H8/300 `code` in GNU syntax, to its last line or an `rts`. `inputs` and `outputs` list the types of the ports `a`, `b`, `c` and `out`, `out2`, `out3`. These use r0:r1, r2:r3 and r4:r5; an `int16` uses only r1, r3 or r5, and a `bool` its low byte. The compiler finds out which registers and how much stack the code uses.")
            .setting(Setting::new("code", Control::Code).starting_at("nop"))
            .setting(Setting::new("inputs", Control::Types).or([0; 0]))
            .setting(Setting::new("outputs", Control::Types).or([0; 0]))
            .shape(|place, ports| {
                let declared = |setting, names: [&'static str; ASSEMBLY_SLOTS]| {
                    let types = place.block.with.get(setting).and_then(setting::types);
                    (names.into_iter().zip(types.unwrap_or_default()))
                        .map(|(name, ty)| Port::new(name, ty.wire_type()))
                };
                (ports.inputs.to_mut()).extend(declared("inputs", ASSEMBLY_INPUTS));
                (ports.outputs.to_mut()).extend(declared("outputs", ASSEMBLY_OUTPUTS));
            }),
    ]
}

fn size() -> Setting {
    Setting::choice("size", &["byte", "word"])
}

fn address() -> Port {
    port("address", Int).starting_at(0x8000)
}
