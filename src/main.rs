//! The `roomtwin` command.

fn main() -> std::process::ExitCode {
    roomtwin::main()
}
