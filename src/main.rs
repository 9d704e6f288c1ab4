//! The `lumadeck` program.

fn main() -> std::process::ExitCode {
    lumadeck::run()
}
