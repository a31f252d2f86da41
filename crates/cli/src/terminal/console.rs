//! Standard output and standard error. A closed pipe is not an error.

use std::io::{ErrorKind, Write};

use opportune::Diagnostic;
use opportune_report::Flags;

use crate::failure::Failure;

/// Writes a result to standard output.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut output = std::io::stdout().lock();
    match output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Usage(format!(
            "could not write the output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes `notes` from reading to standard error.
pub(crate) fn tell_notes<'a>(notes: impl IntoIterator<Item = &'a Diagnostic>) {
    for note in notes {
        tell(&note.worded(&Flags).to_string());
    }
}
