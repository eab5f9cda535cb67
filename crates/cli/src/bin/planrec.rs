//! The `planrec` program.

fn main() -> std::process::ExitCode {
    prefixprob::main(prefixprob::Program::Planrec)
}
