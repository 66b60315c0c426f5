fn main() -> std::process::ExitCode {
    milkrun::run_command_line()
}
