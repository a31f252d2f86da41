//! What the words of a log's event column mean.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::base::text::{counted, quoted};
use crate::records::codes::Codes;
use crate::records::log::contents::EventMeaning::{self, Failed, Ignored, Replaced};
use crate::records::log::contents::EventWord;
use crate::records::log::options::LogOptions;
use crate::records::record_file::RecordFile;
use crate::sheet::free_form::FreeFormRow;

const FAILED: &[&str] = &[
    "failed",
    "failure",
    "fail",
    "breakdown",
    "broken",
    "corrective",
    "cm",
    "emergency",
    "em",
    "unplanned",
    "unscheduled",
    "reactive",
];
const REPLACED: &[&str] = &[
    "replaced",
    "replacement",
    "replace",
    "renewed",
    "renewal",
    "changed",
    "exchanged",
    "installed",
    "installation",
    "fitted",
    "commissioned",
    "new",
    "overhaul",
    "overhauled",
];
/// These mean a replacement too, unless they stand beside other work.
const PLANNED: &[&str] = &["preventive", "preventative", "pm", "planned", "scheduled"];
const IGNORED: &[&str] = &[
    "inspected",
    "inspection",
    "inspect",
    "insp",
    "check",
    "checked",
    "test",
    "tested",
    "lubrication",
    "lubricated",
    "greased",
    "cleaning",
    "cleaned",
    "calibration",
    "adjusted",
    "adjustment",
];
const FILLERS: &[&str] = &[
    "maintenance",
    "work",
    "order",
    "job",
    "part",
    "after",
    "and",
    "on",
];

/// The unknown words that get an error each.
const MOST_NAMED: usize = 12;

/// What a text means if every word of it is a usual one, and they agree.
pub(super) fn usual_meaning(text: &str) -> Option<EventMeaning> {
    let text = text.to_lowercase();
    // In the history's own format, a repair leaves the part's age alone.
    if text == "repaired" {
        return Some(Ignored);
    }
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    let has = |list: &[&str]| words.iter().any(|word| list.contains(word));
    let is_known = |word: &&str| {
        let mut lists = [FAILED, REPLACED, PLANNED, IGNORED, FILLERS].into_iter();
        lists.any(|list| list.contains(word)) || *word == "repair" && has(FAILED)
    };
    match (has(FAILED), has(REPLACED), has(IGNORED)) {
        _ if !words.iter().all(is_known) => None,
        (true, _, true) => None,
        (true, _, false) => Some(Failed),
        (false, true, _) => Some(Replaced),
        (false, false, true) => Some(Ignored),
        (false, false, false) => has(PLANNED).then_some(Replaced),
    }
}

/// A word, with the first row that has it.
struct Found<'a> {
    row: FreeFormRow<'a>,
    rows: usize,
    meaning: Option<EventMeaning>,
}

/// Every word in the `column`, from the commonest.
pub(super) fn read_words(
    source: &RecordFile,
    column: usize,
    options: &LogOptions,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<EventWord>> {
    let mut found = distinct(source, column);
    let missing = Codes::of_missing(&options.missing);
    let given = [
        (Ignored, Codes::new(&options.ignore)),
        (Failed, Codes::new(&options.failed)),
        (Replaced, Codes::new(&options.replaced)),
    ];
    let mut is_used = [false; 3];
    for word in &mut found {
        let text = word.row.cell(column).text;
        let listed = (given.iter()).position(|(_, own)| own.describe(&source.table, text));
        word.meaning = match listed {
            Some(list) => {
                is_used[list] = true;
                Some(given[list].0)
            }
            None if text.is_empty() || missing.has(word.row, column) => Some(Ignored),
            None => usual_meaning(text),
        };
    }
    let place = source.place().column(source.title(column));
    for (list, option) in ["ignore", "failed", "replaced"].into_iter().enumerate() {
        if !is_used[list] && !given[list].1.is_empty() {
            let message = Message::new("no row has a word that was given with ").option(option);
            diagnostics.note(place, message);
        }
    }
    settle_the_rest(&mut found, options);
    refuse_unknown(&found, column, diagnostics)?;
    let words = found.iter().map(|own| EventWord {
        word: own.row.text(column).to_owned(),
        meaning: own.meaning.unwrap_or(Ignored),
        rows: own.rows,
    });
    Ok(words.collect())
}

fn distinct(source: &RecordFile, column: usize) -> Vec<Found<'_>> {
    let mut by_text = FxHashMap::default();
    for row in source.table.rows() {
        let first = Found {
            row,
            rows: 0,
            meaning: None,
        };
        by_text.entry(row.text(column)).or_insert(first).rows += 1;
    }
    let mut found = Vec::from_iter(by_text.into_values());
    found.sort_by_key(|own| (std::cmp::Reverse(own.rows), own.row.number()));
    found
}

/// A caller who names both kinds of renewal has named all of them. One who names only the failures,
/// in a log with one other code and no replacement, has left that code no other meaning.
fn settle_the_rest(found: &mut [Found<'_>], options: &LogOptions) {
    let unknown = found.iter().filter(|own| own.meaning.is_none()).count();
    let has_replacement = found.iter().any(|own| own.meaning == Some(Replaced));
    let has_failures = !options.failed.is_empty() || options.failures.is_some();
    let rest = if has_failures && !options.replaced.is_empty() {
        Ignored
    } else if !options.failed.is_empty() && unknown == 1 && !has_replacement {
        Replaced
    } else {
        return;
    };
    for word in found {
        word.meaning.get_or_insert(rest);
    }
}

fn refuse_unknown(
    found: &[Found<'_>],
    column: usize,
    diagnostics: &mut Diagnostics,
) -> Checked<()> {
    let unknown = Vec::from_iter(found.iter().filter(|own| own.meaning.is_none()));
    let mut verdict = Ok(());
    for (position, word) in unknown.iter().take(MOST_NAMED).enumerate() {
        let text = quoted(word.row.text(column));
        let mut message = Message::new(format!(
            "this is in {}, and its meaning is not known; give ",
            counted(word.rows, "row")
        ))
        .option_with("failed", &text)
        .text(" for a failure, ")
        .option_with("replaced", &text)
        .text(" for a planned replacement, or ")
        .option_with("ignore", &text)
        .text(" for work that leaves the part as old as it was");
        if position == 0 && unknown.len() > MOST_NAMED {
            message = message.text(format!(
                ". There are {} such texts; a * stands for any letters, as in \"*leak*\"",
                unknown.len()
            ));
        }
        verdict = Err(diagnostics.error(word.row.place(column), message));
    }
    verdict
}
