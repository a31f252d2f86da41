//! Bytes to text, and back.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::storage::file::File;

/// The bytes that a code page is judged by.
const SAMPLE: usize = 1 << 16;
/// With fewer bytes outside ASCII than this, code pages are easily confused.
const ENOUGH_TO_TELL: usize = 24;

/// A file's text exactly as it is, with any byte-order mark.
pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    encoding: &'static Encoding,
}

impl<'a> Decoded<'a> {
    pub(crate) fn of(file: &'a File, remedy: &str, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let bytes = file.bytes.as_slice();
        let place = Place::file(&file.name);
        let refused = |what| format!("the file is {what}; {remedy}");
        let given = file.reading.encoding.map(|given| given.0);
        let encoding = match (bytes, Encoding::for_bom(bytes)) {
            _ if file.is_sheet => UTF_8,
            ([b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..], _) => {
                return Err(diagnostics.error(place, refused("a workbook, not text")));
            }
            ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], _) => {
                return Err(diagnostics.error(place, refused("UTF-32 text")));
            }
            (_, Some((marked, _))) => marked,
            _ if bytes.contains(&0) => unmarked_utf16(bytes).unwrap_or(UTF_8),
            _ if str::from_utf8(bytes).is_ok() => UTF_8,
            _ => match given.filter(|given| given.is_ascii_compatible()) {
                Some(given) => given,
                // Any bytes survive being read and written in this code page.
                None if is_foreign_only_in_comments(file) => WINDOWS_1252,
                None => code_page(file, remedy, diagnostics)?,
            },
        };
        let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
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
        if self.encoding == UTF_16LE {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        if self.encoding == UTF_16BE {
            return text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        }
        match self.encoding.encode(text) {
            (bytes, _, false) => bytes.into_owned(),
            _ => format!("\u{feff}{text}").into_bytes(),
        }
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

/// The code page of a file that is not Unicode. No file declares it, so there is always a note.
fn code_page(
    file: &File,
    remedy: &str,
    diagnostics: &mut Diagnostics,
) -> Checked<&'static Encoding> {
    let lines = || file.bytes.split_inclusive(|byte| b"\r\n".contains(byte));
    let sample: Vec<u8> = lines()
        .filter(|line| !line.is_ascii())
        .flatten()
        .copied()
        .take(SAMPLE)
        .collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let read_as = |encoding: &'static Encoding| encoding.decode_without_bom_handling(&sample).0;
    let is_western = read_as(guess) == read_as(WINDOWS_1252);
    let foreign_bytes = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let is_plausible = if is_western {
        !has_sign_within_word(&sample)
    } else {
        foreign_bytes >= ENOUGH_TO_TELL
    };
    let utf8_letters = sample
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii())
        .count();
    let strays = sample
        .utf8_chunks()
        .filter(|chunk| !chunk.invalid().is_empty())
        .count();
    let has_utf8_line = lines().any(|line| !line.is_ascii() && str::from_utf8(line).is_ok());
    // Two-byte code pages form some UTF-8 by chance.
    let is_partly_utf8 =
        utf8_letters > 2 * strays || is_western && (has_utf8_line || utf8_letters >= strays);
    let encoding = if is_western { WINDOWS_1252 } else { guess };

    let sound = file
        .bytes
        .utf8_chunks()
        .next()
        .map_or("", |chunk| chunk.valid());
    let line = line_after(sound);
    let text = read_as(encoding);
    let example = text
        .split([',', ';', '\t', '\r', '\n'])
        .find(|cell| !cell.is_ascii())
        .unwrap_or_default();
    let place = Place::file(&file.name);
    if is_partly_utf8 {
        let message = Message::new(format!(
            "the file is partly UTF-8, but line {line} is not; retype that line, or give "
        ))
        .option("encoding");
        Err(diagnostics.error(place, message))
    } else if is_plausible {
        let message = Message::new(format!(
            "the file is not UTF-8, and was read as {}; if this value looks wrong, give ",
            encoding.name()
        ))
        .option("encoding");
        diagnostics.note(place.value(example), message);
        Ok(encoding)
    } else {
        let message = Message::new(format!(
            "the file is not UTF-8 (see line {line}), and its code page cannot be told; give "
        ))
        .option_with("encoding", "windows-1252")
        .text(format!(
            " (Western Europe, the Americas), windows-1250 (Central Europe), macintosh or \
             another, or {remedy}"
        ));
        Err(diagnostics.error(place, message))
    }
}

/// Letters of other code pages show in Windows-1252 as signs and capitals: `v„xel`, `vŠxel`,
/// `ko³o`.
fn has_sign_within_word(bytes: &[u8]) -> bool {
    bytes.windows(3).any(|three| {
        let is_sign = matches!(three[1], 0x80..=0x91 | 0x93..=0x95 | 0x98 | 0x99 | 0x9b | 0x9d)
            || matches!(three[1], 0x9f | 0xa1..=0xac | 0xb1..=0xb3 | 0xb8..=0xbf);
        is_sign && three[0].is_ascii_alphabetic() && three[2].is_ascii_lowercase()
    })
}
