//! The `farreach` command.

fn main() -> std::process::ExitCode {
    farreach::command_line()
}
