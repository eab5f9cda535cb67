//! The `gramtool` program.

fn main() -> std::process::ExitCode {
    prefixprob::main(prefixprob::Program::Gramtool)
}
