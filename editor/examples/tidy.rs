//! Rewrites the given programs with every block where the editor's Tidy puts it.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for path in std::env::args_os().skip(1) {
        let mut program = compiler::Program::read(&files::read(&path)?)?;
        editor::tidy(&mut program);
        files::write_atomically(&path, program.to_json())?;
    }
    Ok(())
}
