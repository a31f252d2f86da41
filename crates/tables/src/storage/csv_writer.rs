//! The one CSV writer, and the guard that keeps text from running as a formula.

/// One cell of a table to write.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// Text. If a spreadsheet would run it as a formula, it is written after an apostrophe.
    Text(String),
    /// A number, with the digits needed to read it back exactly.
    Number(f64),
    /// A whole number.
    Integer(i64),
    /// A day, as `2027-03-31`.
    Date(String),
    /// An empty cell.
    Empty,
}

impl Field {
    pub(crate) fn into_cell(self) -> String {
        match self {
            Self::Text(text) | Self::Date(text) => guarded(text),
            // Also turns -0 into 0.
            Self::Number(0.0) => "0".to_owned(),
            Self::Number(number) if (1e-6..1e16).contains(&number.abs()) => number.to_string(),
            Self::Number(number) => format!("{number:e}"),
            Self::Integer(number) => number.to_string(),
            Self::Empty => String::new(),
        }
    }
}

/// A table as CSV text, which spreadsheets and this crate's readers take as it was meant.
pub fn csv_text(header: &[&str], rows: impl IntoIterator<Item = Vec<Field>>) -> String {
    const IN_MEMORY: &str = "writing text to memory cannot fail";
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        // Puts cells with a # in quotes, so that no row reads back as a comment.
        .comment(Some(b'#'))
        .from_writer(Vec::new());
    let header = header.iter().map(|&name| guarded(name.to_owned()));
    writer.write_record(header).expect(IN_MEMORY);
    for row in rows {
        let cells = row.into_iter().map(Field::into_cell);
        writer.write_record(cells).expect(IN_MEMORY);
    }
    String::from_utf8(writer.into_inner().expect(IN_MEMORY)).expect(IN_MEMORY)
}

/// One cell as it is written in a row. Text that is a number stays one.
pub(crate) fn csv_cell(text: &str, separator: char) -> String {
    if text.is_empty() || text.parse::<f64>().is_ok_and(f64::is_finite) {
        return text.to_owned();
    }
    let text = guarded(text.to_owned());
    if text.contains([separator, '"', '#', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

fn guarded(text: String) -> String {
    if needs_guard(&text) {
        format!("'{text}")
    } else {
        text
    }
}

/// Undoes the guard, and leaves other apostrophes alone.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|text| needs_guard(text))
        .unwrap_or(cell)
}

/// Text that already looks guarded is guarded again, so that undoing it is exact.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace())
        .starts_with(['=', '+', '-', '@'])
}
