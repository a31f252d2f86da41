//! Bytes to text, and back.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::storage::code_page::{self, SAMPLE};
use crate::storage::file::File;
use crate::value::charset::Charset::{self, Standard};

/// A file's text exactly as it is, with any byte-order mark.
pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    encoding: Charset,
}

impl<'a> Decoded<'a> {
    pub(crate) fn of(file: &'a File, remedy: &str, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let bytes = file.bytes.as_slice();
        let place = Place::file(&file.name);
        let refused = |what| format!("the file is {what}; {remedy}");
        let given = file.reading.encoding.map(|given| given.0);
        let encoding = match (bytes, Encoding::for_bom(bytes)) {
            _ if file.is_sheet => Standard(UTF_8),
            ([b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..], _) => {
                return Err(diagnostics.error(place, refused("a workbook, not text")));
            }
            ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], _) => {
                return Err(diagnostics.error(place, refused("UTF-32 text")));
            }
            (_, Some((marked, _))) => Standard(marked),
            _ if bytes.contains(&0) => Standard(unmarked_utf16(bytes).unwrap_or(UTF_8)),
            _ if str::from_utf8(bytes).is_ok() => Standard(UTF_8),
            _ => match given.filter(|given| given.is_ascii_compatible()) {
                Some(given) => given,
                // Any bytes survive being read and written in this code page.
                None if is_foreign_only_in_comments(file) => Standard(WINDOWS_1252),
                None => Standard(code_page::tell(
                    file,
                    first_foreign_line(bytes),
                    remedy,
                    diagnostics,
                )?),
            },
        };
        let (text, is_damaged) = encoding.decode(bytes);
        if text.contains('\0') {
            return Err(diagnostics.error(place, refused("binary, not text")));
        }
        if is_damaged {
            let line = line_after(text.split('\u{fffd}').next().unwrap_or_default());
            let message = Message::new(format!(
                "the file is not {} text (see line {line}); {remedy}, or check ",
                encoding.name()
            ))
            .option("encoding");
            return Err(diagnostics.error(place, message));
        }
        Ok(Self { text, encoding })
    }

    /// `text` in this file's encoding or, if that lacks one of its characters, in marked UTF-8.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        let encoded = self.encoding.encode(text);
        encoded.unwrap_or_else(|| format!("\u{feff}{text}").into_bytes())
    }
}

/// The file's text, with `\n` for every line end. `remedy` says how to save it instead.
pub(crate) fn decode<'a>(
    file: &'a File,
    remedy: &str,
    diagnostics: &mut Diagnostics,
) -> Checked<Cow<'a, str>> {
    Ok(match Decoded::of(file, remedy, diagnostics)?.text {
        Cow::Borrowed(text) => with_plain_line_ends(text.trim_start_matches('\u{feff}')),
        Cow::Owned(text) => with_plain_line_ends(text.trim_start_matches('\u{feff}'))
            .into_owned()
            .into(),
    })
}

fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Cow::Borrowed(text)
    }
}

fn line_after(text: &str) -> usize {
    with_plain_line_ends(text).matches('\n').count() + 1
}

/// The first line that is not UTF-8.
fn first_foreign_line(bytes: &[u8]) -> usize {
    line_after(bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
}

/// Digits and separators leave every other byte of UTF-16 zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let [even, odd] = [0, 1].map(|first| {
        sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    });
    (even.max(odd) * 8 > sample.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn is_foreign_only_in_comments(file: &File) -> bool {
    let mut lines = file.bytes.split(|byte| b"\r\n".contains(byte));
    file.name.to_lowercase().ends_with(".toml") && lines.all(is_ascii_outside_comment)
}

fn is_ascii_outside_comment(line: &[u8]) -> bool {
    let Some(foreign) = line.iter().position(|byte| !byte.is_ascii()) else {
        return true;
    };
    let Some(comment) = line[..foreign].iter().position(|&byte| byte == b'#') else {
        return false;
    };
    // A # within quotes starts no comment.
    let count = |quote: u8| {
        line[..comment]
            .iter()
            .filter(|&&byte| byte == quote)
            .count()
    };
    count(b'"') % 2 == 0 && count(b'\'') % 2 == 0
}
