//! Telling the code page of a file that is not Unicode, or saying that it cannot be told.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::storage::file::File;
use crate::value::alphabets::{has_foreign_word, is_one_language};
use crate::value::charset::Charset;

/// The bytes that a code page is judged by.
pub(super) const SAMPLE: usize = 1 << 16;
/// With fewer bytes outside ASCII than this, code pages are easily confused.
const ENOUGH_TO_TELL: usize = 24;
/// The code pages of Latin letters that the detector confuses with others, or does not know.
const RIVALS: [&str; 6] = [
    "windows-1250",
    "windows-1254",
    "windows-1257",
    "cp850",
    "cp852",
    "macintosh",
];

/// The code page of a file whose first foreign byte is in `line`. No file declares it, so there is
/// always a note.
pub(super) fn tell(
    file: &File,
    line: usize,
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
        !has_sign_within_word(&sample) && !has_foreign_word(&read_as(guess))
    } else {
        foreign_bytes >= ENOUGH_TO_TELL
    };
    let is_plausible = is_plausible && !has_better_rival(&sample, &read_as(guess));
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
            " (Western Europe, the Americas), windows-1250 (Central Europe), windows-1251 \
             (Cyrillic), cp850 (MS-DOS), macintosh or another, or {remedy}"
        ));
        Err(diagnostics.error(place, message))
    }
}

/// Whether `sample` spells the words of one language in another code page, while its `guessed`
/// text does not.
fn has_better_rival(sample: &[u8], guessed: &str) -> bool {
    let mut rivals = RIVALS.into_iter().filter_map(Charset::named);
    !is_one_language(guessed) && rivals.any(|rival| is_one_language(&rival.decode(sample).0))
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
