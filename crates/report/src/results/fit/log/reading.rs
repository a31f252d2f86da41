//! How a log's tables were understood.

use opportune::LogFit;
use opportune_tables::{EventMeaning, LogTable};

use crate::base::document::{Document, Table};
use crate::base::words::{self, count};
use crate::results::fit::tables::{columns_in_words, whole};

/// So many words of one meaning are named, and so many columns that were not used.
const NAMED_WORDS: usize = 8;
const NAMED_COLUMNS: usize = 40;

const MEANINGS: [(EventMeaning, &str); 3] = [
    (EventMeaning::Failed, "failures"),
    (EventMeaning::Replaced, "replacements"),
    (EventMeaning::Ignored, "ignored"),
];

pub(super) fn add(document: &mut Document, fit: &LogFit) {
    for table in &fit.tables {
        document.heading(format!(
            "Read from {}: {}",
            table.file,
            count(table.rows, "row")
        ));
        let mut lines = Table::new(["", ""]);
        lines.row(["columns".to_owned(), columns_in_words(&table.columns)]);
        if !table.unused.is_empty() {
            let titles = words::some_of(table.unused.iter().map(String::as_str), NAMED_COLUMNS);
            lines.row(["not used".to_owned(), titles]);
        }
        for (meaning, name) in MEANINGS {
            if let Some(rows) = rows_that_mean(table, meaning) {
                lines.row([name.to_owned(), rows]);
            }
        }
        document.table(lines);
    }
}

fn rows_that_mean(table: &LogTable, meaning: EventMeaning) -> Option<String> {
    match table.meaning {
        Some(EventMeaning::Replaced) if meaning == EventMeaning::Replaced => {
            return Some("every row, but for those on the day of a failure".to_owned());
        }
        Some(of_all) => return (of_all == meaning).then(|| "every row".to_owned()),
        None => {}
    }
    let own = table.words.iter().filter(|word| word.meaning == meaning);
    let named = own.map(|word| match word.word.as_str() {
        "" => format!("empty cells ({})", whole(word.rows)),
        text => format!("\"{text}\" ({})", whole(word.rows)),
    });
    Some(words::some_of(named, NAMED_WORDS)).filter(|text| !text.is_empty())
}
