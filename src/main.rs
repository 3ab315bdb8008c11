//! The `schedlab` command.

fn main() -> std::process::ExitCode {
    schedlab::main(schedlab::algorithms::Registry::default())
}
