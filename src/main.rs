//! The `schedlab` command.

fn main() -> std::process::ExitCode {
    schedlab::Lab::new().main()
}
