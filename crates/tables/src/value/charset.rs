//! The character sets that files may be in: those of the web's standard, and those of MS-DOS.

use std::borrow::Cow;

use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};
use oem_cp::encode_string_checked;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    Standard(&'static encoding_rs::Encoding),
    /// By its number. Excel writes these as "CSV (MS-DOS)".
    Dos(u16),
}

impl Charset {
    /// The one with this `name`, which is in lower case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let label = match name {
            "latin-1" => "latin1",
            "mac-roman" | "mac_roman" | "macroman" => "macintosh",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            name => name,
        };
        if let Some(known) = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            return Some(Self::Standard(known));
        }
        let number = ["cp", "ibm", "dos", "oem", ""]
            .iter()
            .find_map(|prefix| name.trim().strip_prefix(prefix))?
            .trim_start_matches(['-', '_', ' '])
            .parse()
            .ok()?;
        DECODING_TABLE_CP_MAP
            .contains_key(&number)
            .then_some(Self::Dos(number))
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Standard(encoding) => encoding.name().to_owned(),
            Self::Dos(number) => format!("cp{number}"),
        }
    }

    pub(crate) fn is_ascii_compatible(self) -> bool {
        match self {
            Self::Standard(encoding) => encoding.is_ascii_compatible(),
            Self::Dos(_) => true,
        }
    }

    /// The text, and whether U+FFFD stands in it for bytes that have no meaning.
    pub(crate) fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes),
            Self::Dos(number) => {
                let text = DECODING_TABLE_CP_MAP[&number].decode_string_lossy(bytes);
                let is_damaged = text.contains(char::REPLACEMENT_CHARACTER);
                (text.into(), is_damaged)
            }
        }
    }

    /// `None` if this set lacks a character of `text`.
    pub(crate) fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Standard(encoding) if encoding == encoding_rs::UTF_16LE => {
                Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
            Self::Standard(encoding) if encoding == encoding_rs::UTF_16BE => {
                Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
            }
            Self::Standard(encoding) => {
                let (bytes, _, lacks_some) = encoding.encode(text);
                (!lacks_some).then(|| bytes.into_owned())
            }
            Self::Dos(number) => encode_string_checked(text, ENCODING_TABLE_CP_MAP.get(&number)?),
        }
    }
}
