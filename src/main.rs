fn main() -> std::process::ExitCode {
    intentd::run_cli()
}
