//! The `reachprob` program.

fn main() -> std::process::ExitCode {
    prefixprob::main(prefixprob::Program::Reachprob)
}
