//! The caller's word on how files spell what they hold: encoding, separator, numbers and dates.

use std::str::FromStr;

use crate::base::spelling::compact;
use crate::value::charset::Charset;

/// What to assume where a file can be read in more than one way. What a file itself shows comes
/// first, so files of several origins can be read together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The code page of files that are not Unicode.
    pub encoding: Option<Encoding>,
    /// What stands between cells.
    pub separator: Option<Separator>,
    /// The decimal mark, which settles `1,234` and `1.234`.
    pub decimal: Option<DecimalMark>,
    /// The order of day, month and year, which settles `01/02/2027`.
    pub date_order: Option<DateOrder>,
}

/// A text encoding, parsed from a name such as `windows-1252` or `cp850`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) Charset);

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Charset::named(&text.to_lowercase()).map(Self).ok_or(
            "name an encoding such as windows-1252, windows-1250, cp850, macintosh or shift_jis",
        )
    }
}

/// The character between cells, parsed from itself or from `comma`, `semicolon`, `tab` or `bar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Separator(pub(crate) char);

impl FromStr for Separator {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "," | "comma" => Ok(Self(',')),
            ";" | "semicolon" => Ok(Self(';')),
            "\t" | "\\t" | "tab" => Ok(Self('\t')),
            "|" | "bar" | "pipe" => Ok(Self('|')),
            _ => Err("write comma, semicolon, tab or bar"),
        }
    }
}

/// What stands before the fraction of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl FromStr for DecimalMark {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "." | "point" | "dot" | "period" => Ok(Self::Point),
            "," | "comma" => Ok(Self::Comma),
            _ => Err("write point or comma"),
        }
    }
}

/// The order of the numbers in a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 31/03/2027
    DayFirst,
    /// 03/31/2027
    MonthFirst,
    /// 27/03/31
    YearFirst,
}

impl FromStr for DateOrder {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match compact(text).as_str() {
            "dmy" | "dayfirst" => Ok(Self::DayFirst),
            "mdy" | "monthfirst" => Ok(Self::MonthFirst),
            "ymd" | "yearfirst" => Ok(Self::YearFirst),
            _ => Err("write dmy (day first), mdy (month first) or ymd (year first)"),
        }
    }
}
