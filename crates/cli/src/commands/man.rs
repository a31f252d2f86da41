use std::path::PathBuf;

use clap::Command;
use clap_mangen::Man;
use opportune::tables::write_files;

use crate::failure::Failure;
use crate::terminal::console;

/// Print the man page, or write one for every command
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    opportune man | man -l -\n  \
    opportune man --out ~/.local/share/man/man1")]
pub(crate) struct Arguments {
    /// Write every command's page in this folder instead
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments, program: Command) -> Result<(), Failure> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let pages = pages(&program);
    match &arguments.out {
        None => console::print(&String::from_utf8_lossy(&pages[0].1)),
        Some(folder) => {
            let files: Vec<_> = pages
                .into_iter()
                .map(|(name, page)| (folder.join(name), page))
                .collect();
            Ok(write_files(&files, &[])?)
        }
    }
}

/// The file name and page of `command`, and then of each command under it.
fn pages(command: &Command) -> Vec<(String, Vec<u8>)> {
    let man = Man::new(command.clone()).source(concat!("opportune ", env!("CARGO_PKG_VERSION")));
    let mut page = Vec::new();
    man.render(&mut page).expect("memory can be written to");
    [(man.get_filename(), page)]
        .into_iter()
        .chain(command.get_subcommands().flat_map(pages))
        .collect()
}
