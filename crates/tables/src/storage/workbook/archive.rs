//! The zip archive around a workbook, which is measured before anything in it is parsed.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::base::limits::MOST_MEGABYTES;
use crate::base::text::shortened;

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of `.xls` files, and of workbooks that have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
const MOST_PARTS: usize = 20_000;
/// For the list of sheets and for the styles, which take far more room in memory than as text.
const MOST_INDEX_MEGABYTES: u64 = 16;
const INDEXES: [&[u8]; 3] = [b"styles.xml", b"styles.bin", b"workbook.bin"];
pub(super) const SAVE_AS: &str = "save it as \"Excel Workbook (.xlsx)\"";
/// How the names of workbooks end.
pub(crate) const ENDINGS: [&str; 4] = ["xlsx", "xlsm", "xlsb", "ods"];

pub(super) enum Format {
    Xlsx {
        /// Whether its formulas are marked as still to be calculated.
        awaits_calculation: bool,
    },
    Xlsb,
    Ods,
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn damaged(cause: impl Display) -> String {
    let cause = shortened(&cause.to_string());
    format!(
        "the workbook is damaged, or is not an .xlsx, .xlsb or .ods file ({cause}); open it in a \
         spreadsheet, and {SAVE_AS}"
    )
}

fn too_large() -> String {
    format!("a workbook may unpack to at most {MOST_MEGABYTES} MB; remove sheets, rows or pictures")
}

/// Refuses an archive that unpacks past the limits. Otherwise tells its format.
pub(super) fn inspect(bytes: &[u8]) -> Result<Format, String> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(format!(
            "this workbook has the old .xls format or a password; {SAVE_AS}, with no password"
        ));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > MOST_PARTS {
        return Err(format!(
            "a workbook may have at most {MOST_PARTS} sheets, pictures and other parts; remove some"
        ));
    }

    let mut room = MOST_MEGABYTES << 20;
    if archive
        .decompressed_size()
        .is_some_and(|declared| declared > room.into())
    {
        return Err(too_large());
    }
    let mut awaits_calculation = false;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = part.name_raw().to_ascii_lowercase();
        let declared = part.size();
        let is_searched = name.ends_with(b"workbook.xml") || name.ends_with(b"manifest.xml");
        let is_index = is_searched || INDEXES.iter().any(|index| name.ends_with(index));
        room = room.checked_sub(declared).ok_or_else(too_large)?;
        if is_index && declared > MOST_INDEX_MEGABYTES << 20 {
            return Err(format!(
                "a workbook's styles and names may unpack to at most {MOST_INDEX_MEGABYTES} MB; \
                 copy the values into a new workbook"
            ));
        }
        // The declared size may be false, so the part is unpacked to count it.
        let mut part = part.take(declared + 1);
        let mut kept = Vec::new();
        let unpacked = if is_searched {
            io::copy(&mut part, &mut kept)
        } else {
            io::copy(&mut part, &mut io::sink())
        };
        if unpacked.map_err(damaged)? > declared {
            return Err(damaged("it unpacks to more than it declares"));
        }
        let text = String::from_utf8_lossy(&kept);
        if text.contains("<manifest:encryption-data") {
            return Err("this workbook has a password; save it with none".to_owned());
        }
        awaits_calculation |= ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""]
            .iter()
            .any(|mark| text.contains(mark));
    }
    Ok(if archive.index_for_name("xl/workbook.bin").is_some() {
        Format::Xlsb
    } else if archive.index_for_name("content.xml").is_some() {
        Format::Ods
    } else {
        Format::Xlsx { awaits_calculation }
    })
}
