//! One cell's element in an `.ods` file.

use std::io::BufRead;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::storage::workbook::archive::damaged;
use crate::storage::workbook::value::Content;

/// A cell, or a run of equal ones.
pub(super) struct CellElement {
    pub(super) repeats: u32,
    pub(super) rows_spanned: u32,
    pub(super) columns_spanned: u32,
    pub(super) is_filled: bool,
    /// At least the bytes of text that it stands for.
    pub(super) size: u64,
    /// What it holds, if calamine would take it for something else.
    pub(super) amendment: Option<Content<'static>>,
}

/// What lies between a cell's tags.
#[derive(Default)]
struct Body {
    /// Without that of comments and drawings.
    text: String,
    has_paragraph: bool,
    has_drawing: bool,
    size: u64,
}

impl CellElement {
    /// Reads on to the end of the cell that `start` opens.
    pub(super) fn read(
        start: &BytesStart<'_>,
        xml: &mut Reader<impl BufRead>,
    ) -> Result<Self, String> {
        let value_type = attribute(start, "office:value-type")?;
        let is_error = attribute(start, "calcext:value-type")?.as_deref() == Some("error");
        let is_formula = attribute(start, "table:formula")?.is_some();
        let has_value = start.attributes_raw().contains("office:");
        let body = Body::read(xml)?;
        let text = body.text.trim();
        let amendment = match value_type.as_deref() {
            _ if is_error => None,
            None if has_value => None,
            None if is_formula && !body.has_paragraph => Some(Content::no_result()),
            // Scripts leave the type out, and spreadsheets show such a cell as text.
            None if !text.is_empty() => Some(Content::text(text.to_owned())),
            // calamine would join a picture's caption to the text.
            Some("string") if body.has_drawing => Some(Content::text(text.to_owned())),
            _ => None,
        };
        Ok(Self {
            repeats: count(start, "table:number-columns-repeated")?,
            rows_spanned: count(start, "table:number-rows-spanned")?,
            columns_spanned: count(start, "table:number-columns-spanned")?,
            is_filled: has_value || is_error || is_formula || amendment.is_some(),
            size: body.size + own_size(start)?,
            amendment,
        })
    }
}

fn own_size(start: &BytesStart<'_>) -> Result<u64, String> {
    let mut size = 0;
    for attribute in start.attributes() {
        size += attribute.map_err(damaged)?.value.len() as u64;
    }
    Ok(size)
}

impl Body {
    fn read(xml: &mut Reader<impl BufRead>) -> Result<Self, String> {
        let mut body = Self::default();
        let mut buffer = Vec::new();
        let mut depth = 0_usize;
        let mut is_in_paragraph = false;
        loop {
            buffer.clear();
            let piece = match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(start) => {
                    let name = start.name();
                    if depth == 0 {
                        is_in_paragraph = name.as_ref() == "text:p";
                        body.has_paragraph |= is_in_paragraph;
                        body.has_drawing |= name.as_ref().starts_with("draw:");
                    }
                    depth += 1;
                    match name.as_ref() {
                        "text:p" | "text:line-break" => "\n".to_owned(),
                        "text:s" | "text:tab" => {
                            body.size += u64::from(count(&start, "text:c")?);
                            " ".to_owned()
                        }
                        _ => continue,
                    }
                }
                Event::End(_) if depth == 0 => return Ok(body),
                Event::End(_) => {
                    depth -= 1;
                    is_in_paragraph &= depth > 0;
                    continue;
                }
                Event::Text(text) => text.xml10_content().into_owned(),
                Event::GeneralRef(name) => {
                    let reference = format!("&{};", name.xml10_content());
                    unescape(&reference).map_err(damaged)?.into_owned()
                }
                Event::Eof => return Err(damaged("it ends within a cell")),
                _ => continue,
            };
            body.size += piece.len() as u64;
            if is_in_paragraph {
                body.text.push_str(&piece);
            }
        }
    }
}

pub(super) fn attribute(start: &BytesStart<'_>, name: &str) -> Result<Option<String>, String> {
    let Some(found) = start.try_get_attribute(name).map_err(damaged)? else {
        return Ok(None);
    };
    let value = found.normalized_value(XmlVersion::Implicit1_0);
    Ok(Some(value.map_err(damaged)?.into_owned()))
}

/// A number of repeats, or of rows or columns spanned, which is 1 if it is left out.
pub(super) fn count(start: &BytesStart<'_>, name: &str) -> Result<u32, String> {
    match attribute(start, name)?.map_or(Ok(1), |text| text.parse()) {
        Ok(0) | Err(_) => Err(damaged(format_args!("{name} is no count"))),
        Ok(count) => Ok(count),
    }
}
