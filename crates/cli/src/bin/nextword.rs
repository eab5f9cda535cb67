//! The `nextword` program.

fn main() -> std::process::ExitCode {
    prefixprob::main(prefixprob::Program::Nextword)
}
