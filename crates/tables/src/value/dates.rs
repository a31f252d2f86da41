//! Dates as people write them.

use std::ops::Range;

use jiff::civil::Date;

use crate::base::message::Message;
use crate::value::day_numbers::DateSystem;
use crate::value::parsed::{Parsed, wrong};
use crate::value::reading::DateOrder::{self, DayFirst, MonthFirst, YearFirst};

const ORDERS: [DateOrder; 3] = [DayFirst, MonthFirst, YearFirst];
/// No date takes more bytes than this.
const LONGEST: usize = 60;

const MONTHS: [&str; 8] = [
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "januari februari mars april maj juni juli augusti september oktober november december",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
];
/// Words that may stand between the fields of a date.
const FILLERS: [&str; 6] = ["st", "nd", "rd", "th", "of", "de"];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// A month that is written by its name.
struct NamedMonth {
    number: i8,
    /// The first of `MONTHS` that has the name.
    language: &'static str,
}

impl NamedMonth {
    /// Another `month` in this language, with the length and capitals that this one is `written`
    /// with.
    fn spell(&self, month: i8, written: &str) -> Option<String> {
        let name = |month: i8| self.language.split(' ').nth(month as usize - 1);
        let is_in_full = name(self.number)? == written.to_lowercase();
        let length = if is_in_full {
            usize::MAX
        } else {
            written.chars().count()
        };
        let mut model = written.chars();
        let mut spelt = String::new();
        for letter in name(month)?.chars().take(length) {
            let is_capital = model.next().is_some_and(char::is_uppercase);
            spelt.push(if is_capital {
                letter.to_ascii_uppercase()
            } else {
                letter
            });
        }
        Some(spelt)
    }
}

/// The month whose name begins with `word`, if all languages agree on it.
fn month_named(word: &str) -> Option<NamedMonth> {
    let word = word.to_lowercase();
    let mut found = MONTHS.iter().flat_map(|&language| {
        language
            .split(' ')
            .zip(1..)
            .filter(|(name, _)| name.starts_with(&word))
            .map(move |(_, number)| NamedMonth { number, language })
    });
    let first = found.next().filter(|_| word.chars().count() >= 3)?;
    found
        .all(|other| other.number == first.number)
        .then_some(first)
}

/// `text` without a time of day at its end.
pub(crate) fn without_time(text: &str) -> &str {
    let Some((before, after)) = text.split_once(':') else {
        return text;
    };
    let is_time = after
        .chars()
        .all(|c| c.is_ascii_digit() || ":.,+- \u{202f}ZAPMapmUTC".contains(c));
    let day = before
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .strip_suffix([' ', 'T']);
    day.filter(|_| is_time && !after.contains(".."))
        .map_or(text, |day| day.trim_end_matches([' ', ',']))
}

/// The run of digits or of letters that `text` begins with.
fn leading_word(text: &str) -> &str {
    let end = if text.starts_with(|c: char| c.is_ascii_digit()) {
        text.find(|c: char| !c.is_ascii_digit())
    } else {
        text.find(|c: char| !c.is_alphabetic())
    };
    &text[..end.unwrap_or(text.len())]
}

fn is_weekday(word: &str) -> bool {
    word.len() >= 3
        && word.starts_with(char::is_alphabetic)
        && WEEKDAYS
            .iter()
            .any(|day| day.starts_with(&word.to_lowercase()))
}

/// The three fields of a date, in the order in which they are written.
struct Fields<'a> {
    text: &'a str,
    spans: [Range<usize>; 3],
}

impl<'a> Fields<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let text = without_time(Some(text).filter(|text| text.len() <= LONGEST)?);
        if text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()) {
            return (text.starts_with("19") || text.starts_with("20")).then_some(Self {
                text,
                spans: [0..4, 4..6, 6..8],
            });
        }
        let mut spans = Vec::with_capacity(3);
        let mut at = 0;
        while let Some(first) = text[at..].chars().next() {
            if first.is_whitespace() || at > 0 && "-/.,年月日".contains(first) {
                at += first.len_utf8();
                continue;
            }
            let word = leading_word(&text[at..]);
            if word.is_empty() {
                return None;
            }
            let is_filler = FILLERS.contains(&word) || at == 0 && is_weekday(word);
            if !is_filler {
                spans.push(at..at + word.len());
            }
            at += word.len();
        }
        Some(Self {
            text,
            spans: spans.try_into().ok()?,
        })
    }

    /// The year, month and day, if the fields have the looks for this order.
    fn arranged(&self, order: DateOrder) -> Option<[Range<usize>; 3]> {
        let [first, second, third] = self.spans.clone();
        let [year, month, day] = match order {
            DayFirst => [third, second, first],
            MonthFirst => [third, first, second],
            YearFirst => [first, second, third],
        };
        let is_number = |span: &Range<usize>| self.text.as_bytes()[span.start].is_ascii_digit();
        // 12-Jun-24 is a spreadsheet's own format, and has its day first.
        let has_year =
            year.len() == 4 || year.len() == 2 && (order != YearFirst || is_number(&month));
        let has_month = month.len() <= 2 || !is_number(&month);
        (has_year && has_month && is_number(&year) && is_number(&day) && day.len() <= 2)
            .then_some([year, month, day])
    }

    fn date(&self, order: DateOrder) -> Option<Date> {
        let [year, month, day] = self.arranged(order)?.map(|span| &self.text[span]);
        let year = match (year.len(), year.parse().ok()?) {
            (2, year @ 0..50) => 2000 + year,
            (2, year) => 1900 + year,
            (_, year) => year,
        };
        let month = month
            .parse()
            .ok()
            .or_else(|| Some(month_named(month)?.number))?;
        Date::new(year, month, day.parse().ok()?).ok()
    }
}

/// Whether `text` has the looks of a date, be it one that the calendar lacks.
pub(crate) fn is_date_like(text: &str) -> bool {
    Fields::of(text)
        .is_some_and(|fields| ORDERS.iter().any(|&order| fields.arranged(order).is_some()))
}

/// The order that a header such as `date (dd/mm/yyyy)` declares.
pub(crate) fn declared_order(pattern: &str) -> Option<DateOrder> {
    let mut letters: Vec<char> = pattern
        .to_lowercase()
        .chars()
        .filter(|c| c.is_alphabetic())
        .collect();
    letters.dedup();
    match String::from_iter(letters).as_str() {
        "dmy" | "tmj" | "jma" | "dma" => Some(DayFirst),
        "mdy" => Some(MonthFirst),
        "ymd" => Some(YearFirst),
        _ => None,
    }
}

/// What is known about how a file writes its dates.
#[derive(Clone, Copy, Default)]
pub(crate) struct DateFormat {
    /// For each of `ORDERS`, whether a date has ruled it out.
    excluded: [bool; 3],
    given: Option<DateOrder>,
    pub(crate) system: DateSystem,
}

impl DateFormat {
    pub(crate) fn given(order: Option<DateOrder>, system: DateSystem) -> Self {
        Self {
            given: order,
            system,
            ..Self::default()
        }
    }

    /// Takes in what this cell shows. A date whose looks give its order says nothing of the others.
    pub(crate) fn observe(&mut self, text: &str) {
        if text.len() < 6 || is_iso(text) {
            return;
        }
        let Some(fields) = Fields::of(text) else {
            return;
        };
        let fits = ORDERS.map(|order| fields.date(order).is_some());
        if [DayFirst, MonthFirst]
            .iter()
            .all(|&order| fields.arranged(order).is_some())
            && fits.contains(&true)
        {
            self.excluded = [0, 1, 2].map(|index| self.excluded[index] || !fits[index]);
        }
    }

    /// Whether the file's dates rule out the order that was given, and agree on another.
    pub(crate) fn overrules_given(self) -> bool {
        self.given
            .is_some_and(|given| self.excluded[given as usize])
            && self.excluded.contains(&false)
    }

    /// The date, if `text` has the looks of one.
    pub(crate) fn read(self, text: &str) -> Parsed<Option<Date>> {
        if is_iso(text)
            && let Ok(date) = text.parse()
        {
            return Ok(Some(date));
        }
        let Some(fields) = Fields::of(text) else {
            return Ok(None);
        };
        let readings: Vec<_> = ORDERS
            .into_iter()
            .filter_map(|order| Some((order, fields.date(order)?)))
            .collect();
        let date = agreed(&readings, |_| true)
            .or_else(|| agreed(&readings, |order| !self.excluded[order as usize]))
            .or_else(|| agreed(&readings, |order| self.given == Some(order)));
        if date.is_some() || readings.is_empty() {
            return Ok(date);
        }
        let cause = if self.excluded.contains(&false) {
            "the order of day and month cannot be told"
        } else {
            "the file has both day-first and month-first dates"
        };
        let mut message = Message::new(format!("{cause}; give "));
        for (index, (order, date)) in readings.into_iter().enumerate() {
            message = message
                .text(if index > 0 { " or " } else { "" })
                .option_with("date_order", ["dmy", "mdy", "ymd"][order as usize])
                .text(format!(" for {}", date.strftime("%-d %B %Y")));
        }
        wrong(message.text(", or write year-month-day"))
    }

    /// `date` in the form of `model`, a date of this file, if it will read back so.
    pub(crate) fn write_like(self, date: Date, model: &str) -> Option<String> {
        if self.system.read(model).is_some() {
            return self.system.number(date).map(|number| number.to_string());
        }
        let fields = Fields::of(model)?;
        let known = self.read(model).ok()??;
        let mut orders: Vec<_> = ORDERS
            .into_iter()
            .filter(|&order| fields.date(order) == Some(known))
            .collect();
        orders.sort_by_key(|&order| (self.excluded[order as usize], self.given != Some(order)));
        let [year, month, day] = fields.arranged(*orders.first()?)?;
        let width = if day.len() == 1 || month.len() == 1 {
            1
        } else {
            2
        };
        let written_month = &model[month.clone()];
        let month_text = match month_named(written_month) {
            Some(model) => model.spell(date.month(), written_month)?,
            None => format!("{:0width$}", date.month()),
        };
        let year_text = format!("{:04}", date.year()).split_off(4 - year.len());
        let mut changes = [
            (year, year_text),
            (month, month_text),
            (day, format!("{:0width$}", date.day())),
        ];
        changes.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        let first = fields.spans[0].start;
        let mut text = fields.text.to_owned();
        // An ordinal's ending belongs to the model's own day.
        if ["st", "nd", "rd", "th"].iter().any(|end| {
            fields
                .spans
                .iter()
                .any(|span| model[span.end..].starts_with(end))
        }) {
            return None;
        }
        for (span, new) in changes {
            text.replace_range(span, &new);
        }
        Some(text.split_off(first)).filter(|text| self.read(text).ok() == Some(Some(date)))
    }
}

/// The one date that a text stands for in all the orders that are `possible`.
fn agreed(readings: &[(DateOrder, Date)], possible: impl Fn(DateOrder) -> bool) -> Option<Date> {
    let mut dates = readings
        .iter()
        .filter(|(order, _)| possible(*order))
        .map(|&(_, date)| date);
    let first = dates.next()?;
    dates.all(|date| date == first).then_some(first)
}

pub(crate) fn is_iso(text: &str) -> bool {
    matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _])
}
