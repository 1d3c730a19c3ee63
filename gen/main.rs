//! The `firstpath` command.

fn main() -> std::process::ExitCode {
    firstpath::cli::run(std::env::args_os().collect()).into()
}
