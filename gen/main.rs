//! The `firstpath` command.

fn main() -> std::process::ExitCode {
    if cfg!(panic = "abort") {
        firstpath_sim::tools::clean_up_on_panic();
    }
    firstpath::cli::run(std::env::args_os().collect()).into()
}
