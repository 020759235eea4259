fn main() -> std::process::ExitCode {
    qgt::command_line()
}
