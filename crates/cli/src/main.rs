//! The `homap` command.

fn main() {
    homap_cli::exit(homap_cli::run(std::env::args_os()))
}
