//! The page: its frame, its text and its tables.

use crate::base::document::{Block, Document, Table};
use crate::base::words;
use crate::render::html::escape::escaped;
use crate::render::html::{bars, chart, timeline};

/// A table with more rows than this can be sorted and searched.
const PLAIN_ROWS: usize = 12;

/// Cells up to this many letters long are never wrapped.
const SHORT_CELL: usize = 18;

/// Even users' text that escaped its element could neither run nor load anything.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-tables'";

pub(crate) fn render(title: &str, document: &Document, warnings: &[String]) -> String {
    let mut blocks = Vec::new();
    gather(document, &mut blocks);
    let lead = blocks
        .iter()
        .take_while(|block| matches!(block, Block::Text(_)))
        .count();
    let mut body = format!("<header><h1>{}</h1>\n", escaped(title));
    body.extend(blocks[..lead].iter().map(block));
    body.push_str("</header>\n");
    if !warnings.is_empty() {
        let items: String = warnings
            .iter()
            .map(|warning| format!("<li>{}</li>", escaped(warning)))
            .collect();
        let open = if warnings.len() <= 5 { " open" } else { "" };
        body += &format!(
            "<details class=\"warnings\"{open}><summary>{}</summary><ul>{items}</ul></details>\n",
            words::count(warnings.len(), "warning")
        );
    }
    body.extend(blocks[lead..].iter().map(block));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{}{body}\
         <footer>Made with opportune {}.</footer>\n<script nonce=\"tables\">\n{}</script>\n\
         </body>\n</html>\n",
        escaped(title),
        include_str!("report.css"),
        // The fills of bars, `layer0` to `layer5`, and of closed steps.
        include_str!("patterns.svg"),
        env!("CARGO_PKG_VERSION"),
        include_str!("tables.js"),
    )
}

fn gather(document: &Document, blocks: &mut Vec<Block>) {
    for block in &document.blocks {
        match block {
            Block::Terminal(_) => {}
            Block::Page(add) => {
                let mut added = Document::default();
                (add.0)(&mut added);
                gather(&added, blocks);
            }
            _ => blocks.push(block.clone()),
        }
    }
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("<h2>{}</h2>\n", escaped(text)),
        // The terminal sets a note in by two spaces.
        Block::Text(text) if text.starts_with(' ') => {
            format!("<p class=\"note\">{}</p>\n", escaped(text.trim()))
        }
        Block::Text(text) => format!("<p>{}</p>\n", escaped(text)),
        Block::Table(content) => table(content),
        Block::Timeline(content) => timeline::draw(content),
        Block::Chart(content) => chart::draw(content),
        Block::Bars(content) => bars::draw(content),
        Block::Page(_) | Block::Terminal(_) => String::new(),
    }
}

fn table(content: &Table) -> String {
    let has_header = content.header.iter().any(|heading| !heading.is_empty());
    // A row with an empty first cell belongs to the one above, and sorting would part them.
    let stands_alone = |row: &Vec<String>| row.first().is_some_and(|cell| !cell.is_empty());
    let sorts =
        has_header && content.rows.len() > PLAIN_ROWS && content.rows.iter().all(stands_alone);
    let mut html = format!("<table{}>", if sorts { " class=\"sortable\"" } else { "" });
    if has_header {
        html += &format!(
            "<thead><tr>{}</tr></thead>",
            cells("th", &content.header, &content.numeric)
        );
    }
    html += "<tbody>\n";
    for row in &content.rows {
        let is_total = row.first().is_some_and(|cell| cell == "Total");
        html += &format!(
            "<tr{}>{}</tr>\n",
            if is_total { " class=\"total\"" } else { "" },
            cells("td", row, &content.numeric)
        );
    }
    html + "</tbody></table>\n"
}

fn cells(tag: &str, row: &[String], numeric: &[bool]) -> String {
    let mut html = String::new();
    for (text, &is_number) in row.iter().zip(numeric) {
        let class = match is_number {
            true => " class=\"number\"",
            false if text.chars().count() <= SHORT_CELL => " class=\"short\"",
            false => "",
        };
        html += &format!("<{tag}{class}>{}</{tag}>", escaped(text));
    }
    html
}
