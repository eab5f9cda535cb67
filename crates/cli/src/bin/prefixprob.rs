//! The `prefixprob` program.

fn main() -> std::process::ExitCode {
    prefixprob::main(prefixprob::Program::Prefixprob)
}
