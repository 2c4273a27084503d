//! The program `finis`.

fn main() -> std::process::ExitCode {
    finis::cli::main()
}
