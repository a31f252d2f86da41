//! Which character stands between the cells of a file.

use std::cmp::Reverse;

use crate::base::message::Message;
use crate::value::reading::Separator;

const CANDIDATES: [char; 4] = [',', ';', '\t', '|'];
/// The lines that a separator is judged by, and the cells of each.
const SAMPLE: usize = 60;

/// Tells whether a cell is the title of a known column.
pub(crate) type Titles<'a> = Option<&'a dyn Fn(&str) -> bool>;

/// The separator that a `sep=;` line declares.
pub(crate) fn declared(line: &str) -> Option<char> {
    let line = line.trim_start_matches('"');
    let rest = line
        .get(..4)
        .filter(|start| start.eq_ignore_ascii_case("sep="))
        .map(|_| &line[4..])?;
    let separator = rest
        .chars()
        .next()
        .filter(|&mark| mark == '\t' || mark.is_ascii_punctuation() && mark != '"')?;
    rest[1..]
        .chars()
        .all(|mark| mark.is_whitespace() || "\",;".contains(mark))
        .then_some(separator)
}

/// The separator that sets the most known titles apart or, failing that, divides the most rows.
pub(crate) fn find(
    text: &str,
    given: Option<Separator>,
    titles: Titles<'_>,
) -> Result<char, Message> {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    if let Some(separator) = lines.clone().next().and_then(declared) {
        return Ok(separator);
    }
    let is_comment = |line: &str| {
        line.strip_prefix('#')
            .is_some_and(|rest| !rest.starts_with(CANDIDATES))
    };
    let lines: Vec<&str> = lines
        .filter(|line| !is_comment(line.trim_start()))
        .take(SAMPLE)
        .collect();
    let mut ranked =
        CANDIDATES.map(|separator| (Merit::of(separator, &lines, given, titles), separator));
    ranked.sort_by_key(|&(merit, _)| Reverse(merit));
    let [(best, separator), (second, _), ..] = ranked;
    if best.occurrences == 0 {
        Ok(',')
    } else if best == second {
        Err(
            Message::new("more than one character could separate the cells; give ")
                .option_with("separator", "comma")
                .text(", semicolon, tab or bar"),
        )
    } else {
        Ok(separator)
    }
}

/// What speaks for a separator, with the weightiest evidence first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// The most known titles that it sets apart in one line, if that is more than one.
    known_titles: Option<usize>,
    /// Whether it is the given one, and divides the rows evenly.
    is_meant: bool,
    divided_rows: usize,
    is_given: bool,
    occurrences: usize,
}

impl Merit {
    fn of(separator: char, lines: &[&str], given: Option<Separator>, titles: Titles<'_>) -> Self {
        let counts = counts(lines, separator);
        let divided_rows = counts.iter().filter(|&&count| count > 0).count();
        let is_given = given == Some(Separator(separator)) && divided_rows > 0;
        // Decimal commas can be in every row but the header, so one row fewer is no close call.
        let is_even = counts
            .windows(2)
            .all(|pair| pair[0] == pair[1] || pair[0] == 0);
        let divides_first = counts.first().is_some_and(|&count| count > 0);
        let known_titles = lines
            .iter()
            .map(|line| known_titles(line, separator, titles))
            .max();
        Self {
            known_titles: known_titles.filter(|&known| known > 1),
            is_meant: is_given && is_even && (titles.is_some() || divides_first),
            divided_rows,
            is_given,
            occurrences: counts.iter().sum(),
        }
    }
}

fn known_titles(line: &str, separator: char, titles: Titles<'_>) -> usize {
    let Some(is_title) = titles else { return 0 };
    let cells = line.split(separator).take(SAMPLE);
    cells
        .filter(|cell| is_title(cell.trim_matches('"')))
        .count()
}

/// How often `separator` stands outside quotes in each row.
fn counts(lines: &[&str], separator: char) -> Vec<usize> {
    let mut counts = Vec::new();
    let mut count = 0;
    let mut is_quoted = false;
    for line in lines {
        let mut may_open = true;
        for character in line.chars() {
            if character == '"' && (is_quoted || may_open) {
                is_quoted = !is_quoted;
                may_open = true;
            } else {
                count += usize::from(character == separator && !is_quoted);
                may_open = CANDIDATES.contains(&character);
            }
        }
        if !is_quoted {
            counts.push(std::mem::take(&mut count));
        }
    }
    counts
}
