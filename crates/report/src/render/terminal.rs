//! A document as text for a terminal.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, presets};
use opportune_tables::printable;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::base::document::{Block, Detail, Document, Mark, Table, Timeline};

const WIDTH: u16 = 100;
const NAME_WIDTH: usize = 22;
const TIMELINE_WIDTH: usize = 72;
const BRIEF_TIMELINE_ROWS: usize = 20;

/// Cells up to this long are never wrapped.
const SHORT_CELL: u16 = 14;

pub(crate) fn render(document: &Document, detail: Detail) -> String {
    let mut lines = Vec::new();
    for block in &document.blocks {
        match if let Block::Terminal(own) = block {
            own
        } else {
            block
        } {
            Block::Heading(text) => lines.extend([String::new(), printable(text)]),
            Block::Text(text) => lines.extend(wrapped(&printable(text))),
            Block::Table(content) => lines.extend(table(content, detail)),
            Block::Chart(chart) if detail == Detail::Full => lines.push(printable(&format!(
                "  {}: --out writes {}.csv",
                chart.title, chart.name
            ))),
            Block::Chart(_) | Block::Bars(_) | Block::Page(_) | Block::Terminal(_) => {}
            Block::Timeline(content) => lines.extend(timeline(content, detail)),
        }
    }
    lines
        .iter()
        .skip_while(|line| line.is_empty())
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

/// How many of `rows` to show, and the line that says so if that is not all.
/// Every line has the indent of the first, and no date is split.
fn wrapped(text: &str) -> Vec<String> {
    let indent = &text[..text.len() - text.trim_start_matches(' ').len()];
    let options = textwrap::Options::new(usize::from(WIDTH))
        .subsequent_indent(indent)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    Vec::from_iter(textwrap::wrap(text, options).into_iter().map(String::from))
}

fn shown(rows: usize, brief: usize, detail: Detail) -> (usize, Option<String>) {
    if detail == Detail::Full || rows <= brief.saturating_add(1) {
        return (rows, None);
    }
    (
        brief,
        Some(format!("  … and {} more; --all shows them", rows - brief)),
    )
}

fn table(content: &Table, detail: Detail) -> Vec<String> {
    let mut table = comfy_table::Table::new();
    table
        .load_style(presets::NOTHING)
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(WIDTH);
    if content.header.iter().any(|heading| !heading.is_empty()) {
        table.set_header(content.header.iter().map(|heading| printable(heading)));
    }
    let (rows, more) = shown(content.rows.len(), content.brief_rows, detail);
    table.add_rows(
        content.rows[..rows]
            .iter()
            .map(|row| row.iter().map(|cell| printable(cell))),
    );
    let widths = table.column_max_content_widths();
    for ((column, &numeric), width) in table.column_iter_mut().zip(&content.numeric).zip(widths) {
        column.set_padding((2, 0));
        if numeric {
            column.set_cell_alignment(CellAlignment::Right);
        }
        if width <= SHORT_CELL {
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
    }
    // No-break spaces have done their job, and would trip a search of the text.
    table
        .lines()
        .map(|line| line.replace('\u{a0}', " "))
        .chain(more)
        .collect()
}

fn timeline(content: &Timeline, detail: Detail) -> Vec<String> {
    let steps_per_cell = content.steps.len().div_ceil(TIMELINE_WIDTH);
    let cells = content.steps.len().div_ceil(steps_per_cell);
    let (rows, more) = shown(content.rows.len(), BRIEF_TIMELINE_ROWS, detail);
    let names: Vec<_> = content.rows[..rows]
        .iter()
        .map(|(name, _)| shortened(&printable(name)))
        .collect();
    let name_width = names.iter().map(|name| name.width()).max().unwrap_or(0);
    let line = |name: &str, cells: &str| {
        format!("  {name}{}  {cells}", " ".repeat(name_width - name.width()))
    };

    let spacing =
        if content.steps.iter().any(|label| label.len() > 8) || content.step_name == "month" {
            12
        } else {
            10
        };
    let axis = (0..cells)
        .step_by(spacing)
        .map(|cell| format!("|{:1$}", content.steps[cell * steps_per_cell], spacing - 1));
    let mut lines = vec![line("", &axis.collect::<String>())];
    for (name, (_, marks)) in names.iter().zip(&content.rows) {
        let mut row = vec![None; cells];
        for &(step, mark) in marks {
            row[step / steps_per_cell] = row[step / steps_per_cell].max(Some(mark));
        }
        lines.push(line(
            name,
            &row.into_iter()
                .map(|mark| mark.map_or('·', |mark| symbol(mark).0))
                .collect::<String>(),
        ));
    }
    lines.extend(more);

    let used: std::collections::BTreeSet<_> = content
        .rows
        .iter()
        .flat_map(|(_, marks)| marks)
        .map(|&(_, mark)| mark)
        .collect();
    let mut key: Vec<_> = used
        .into_iter()
        .rev()
        .map(symbol)
        .map(|(symbol, meaning)| format!("{symbol} {meaning}"))
        .collect();
    if steps_per_cell > 1 {
        key.push(format!(
            "one column is {steps_per_cell} {}s",
            content.step_name
        ));
    }
    lines.push(line("", &key.join("   ")));
    lines
}

fn symbol(mark: Mark) -> (char, &'static str) {
    match mark {
        Mark::Closed => ('x', "closed"),
        Mark::Failure => ('F', "failed"),
        Mark::Inspection => ('i', "inspect"),
        Mark::Repair => ('+', "repair"),
        Mark::Provisional => ('r', "replace (provisional)"),
        Mark::Replacement => ('R', "replace"),
    }
}

fn shortened(name: &str) -> String {
    if name.width() <= NAME_WIDTH {
        return name.to_owned();
    }
    let mut width = 0;
    let fits = |letter: &char| {
        width += letter.width().unwrap_or(0);
        width < NAME_WIDTH
    };
    let mut short: String = name.chars().take_while(fits).collect();
    short.push('…');
    short
}
