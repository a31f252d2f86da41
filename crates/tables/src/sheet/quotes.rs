//! Quotes in a row of text, which the CSV parser neither checks nor keeps.

/// The parser forgives stray quotes, which can swallow whole rows or split a cell in two.
pub(super) fn check_quotes(record: &str, separator: char) -> Result<(), String> {
    let is_space = |c: char| c != separator && c != '\n' && c.is_whitespace();
    let mut rest = if record.contains('"') { record } else { "" };
    while !rest.is_empty() {
        if let Some(inside) = rest.strip_prefix('"') {
            rest = after_closing_quote(inside)
                .map(|after| after.trim_start_matches(is_space))
                .filter(|after| after.is_empty() || after.starts_with([separator, '\n']))
                .ok_or(
                    "a quote opens a cell but does not close it; end the cell with a quote, and \
                     double any quote inside it",
                )?;
        } else if rest.trim_start_matches(is_space).starts_with('"') {
            return Err("a quoted cell has a space before it; remove the space".into());
        }
        rest = rest.split_once(separator).map_or("", |(_, next)| next);
    }
    Ok(())
}

/// The cells of a row that has been read, each exactly as it is written.
pub(crate) fn written_cells(row: &str, separator: char) -> Vec<&str> {
    let mut cells = Vec::new();
    let mut rest = row;
    loop {
        let unquoted = rest
            .strip_prefix('"')
            .and_then(after_closing_quote)
            .unwrap_or(rest);
        let Some((_, next)) = unquoted.split_once(separator) else {
            cells.push(rest);
            return cells;
        };
        cells.push(&rest[..rest.len() - next.len() - 1]);
        rest = next;
    }
}

fn after_closing_quote(mut inside: &str) -> Option<&str> {
    loop {
        let (_, after) = inside.split_once('"')?;
        match after.strip_prefix('"') {
            Some(after_doubled) => inside = after_doubled,
            None => return Some(after),
        }
    }
}
