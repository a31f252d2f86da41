//! Changing parts of a user's file, and leaving every other byte as it is.

use std::ops::Range;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::storage::encoding::{Decoded, decode};
use crate::storage::file::File;

/// The decoded text of a file that has been read before, and so has no problems.
pub(super) fn decoded(file: &File) -> Checked<String> {
    decode(file, "", &mut Diagnostics::default()).map(String::from)
}

/// `file` with spans of its decoded text replaced and lines added, all in its own encoding and line
/// ends.
pub(super) fn spliced(
    file: &File,
    mut changes: Vec<(Range<usize>, String)>,
    added_lines: &[String],
) -> File {
    let decoded = Decoded::of(file, "", &mut Diagnostics::default())
        .expect("the file has been decoded before");
    let original = &decoded.text;
    let marks = original.len() - original.trim_start_matches('\u{feff}').len();
    // Decoding drops one byte from each of these line ends.
    let shortened: Vec<usize> = original
        .match_indices("\r\n")
        .enumerate()
        .map(|(earlier, (at, _))| at - marks - earlier)
        .collect();
    let position = |decoded: usize| marks + decoded + shortened.partition_point(|&at| at < decoded);
    let line_end = match original.find(['\r', '\n']).map(|at| &original[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) => &rest[..1],
        None => "\n",
    };

    changes.sort_by_key(|(span, _)| span.start);
    let mut text = String::new();
    let mut copied = 0;
    for (span, replacement) in changes {
        text.push_str(&original[copied..position(span.start)]);
        text.push_str(&replacement.replace('\n', line_end));
        copied = position(span.end);
    }
    text.push_str(&original[copied..]);
    if !added_lines.is_empty() && text.len() > marks && !text.ends_with(['\r', '\n']) {
        text.push_str(line_end);
    }
    text.extend(added_lines.iter().flat_map(|line| [line, line_end]));
    File {
        name: file.name.clone(),
        bytes: decoded.encode(&text),
        ..*file
    }
}
