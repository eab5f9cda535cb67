//! The `probquery` program.

fn main() -> std::process::ExitCode {
    prefixprob::main(prefixprob::Program::Probquery)
}
