use clap::Command;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::terminal::console;

/// Print the script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    opportune completions bash > ~/.local/share/bash-completion/completions/opportune")]
pub(crate) struct Arguments {
    /// The shell that will read it
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments, mut program: Command) -> Result<(), Failure> {
    // Written to memory first, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "opportune", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}
