//! Measures what each section saves when it lies on-chip, and writes `src/gains.tsv`.

#[path = "../tests/support/mod.rs"]
mod support;

fn main() -> std::io::Result<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/gains.tsv");
    std::fs::write(path, support::gains::table())
}
