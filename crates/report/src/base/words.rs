//! Numbers, dates and lists in the words of a planner.

use std::borrow::Borrow;
use std::ops::Range;

use opportune_model::{Activity, Operation, Step};
use opportune_tables::{Case, Clock};

/// Amounts of money, all with the decimals that suit the largest.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Money<'a> {
    decimals: usize,
    currency: Option<&'a str>,
}

impl<'a> Money<'a> {
    pub(crate) fn new(largest: f64, currency: Option<&'a str>) -> Self {
        let decimals = match largest.abs() {
            size if size >= 10_000.0 => 0,
            size if size >= 10.0 || size == 0.0 => 2,
            size => decimals_for(size, 4),
        };
        Self { decimals, currency }
    }

    /// For a table.
    pub(crate) fn bare(self, amount: f64) -> String {
        grouped(amount, self.decimals)
    }

    /// For a sentence.
    pub(crate) fn full(self, amount: f64) -> String {
        self.currency.map_or(self.bare(amount), |currency| {
            format!("{} {currency}", self.bare(amount))
        })
    }
}

fn decimals_for(value: f64, digits: i32) -> usize {
    if value == 0.0 {
        0
    } else {
        (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 20) as usize
    }
}

/// A number with commas between its thousands.
pub(crate) fn grouped(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let is_negative = value < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
    let mut text = String::from(if is_negative { "-" } else { "" });
    for (position, digit) in digits.char_indices() {
        if position > 0 && position < whole && (whole - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A number to four digits.
pub(crate) fn number(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-4 {
        format!("{value:.2e}")
    } else {
        grouped(value, decimals_for(value, 4))
    }
}

/// A positive estimate, to three digits.
pub(crate) fn three_digits(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e9).contains(&value) {
        return format!("{value:.1e}");
    }
    let value = format!("{value:.2e}").parse().unwrap_or(value);
    grouped(value, decimals_for(value, 3))
}

/// An estimate, to two digits.
pub(crate) fn roughly(value: f64) -> String {
    if value < 0.005 {
        return "0".to_owned();
    }
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    grouped((value / unit).round() * unit, decimals_for(value, 2))
}

/// A time that need not be whole: to four digits or the nearest step, with no trailing zeros.
pub(crate) fn time(steps: f64) -> String {
    match number(steps) {
        _ if steps >= 1e15 => format!("{steps:.2e}"),
        text if text.contains('.') && !text.contains('e') => {
            text.trim_end_matches('0').trim_end_matches('.').into()
        }
        text => text,
    }
}

/// The decimals that show hundredths, and at least three digits.
fn amount_decimals(value: f64) -> usize {
    decimals_for(value, 3).max(2)
}

/// Money or hours as a rule would state them, with no trailing zeros.
pub(crate) fn amount(value: f64) -> String {
    grouped(value, amount_decimals(value))
        .trim_end_matches('0')
        .trim_end_matches('.')
        .into()
}

/// A shortfall, rounded up so that its [`amount`] is enough.
pub(crate) fn rounded_up(value: f64) -> f64 {
    let scale = 10f64.powi(amount_decimals(value) as i32);
    (value * scale - 1e-6).ceil() / scale
}

/// A chance in whole per cent, never rounded to certain or impossible.
pub(crate) fn chance(value: f64) -> String {
    if value > 0.0 && value < 0.005 {
        "<1%".into()
    } else if (0.995..1.0 - 1e-12).contains(&value) {
        ">99%".into()
    } else {
        format!("{:.0}%", 100.0 * value)
    }
}

pub(crate) fn per_cent(share: f64) -> String {
    format!("{}%", grouped(100.0 * share, 1))
}

/// A proven gap in per cent, rounded up so that it stays true.
pub(crate) fn gap(value: f64) -> String {
    format!("{:.2}%", (value * 1e4).ceil() / 100.0)
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{} {noun}s", grouped(number as f64, 0)),
    }
}

/// The first `most` of `items`, and how many more there are.
pub(crate) fn some_of(items: impl IntoIterator<Item = impl Borrow<str>>, most: usize) -> String {
    let mut items = items.into_iter();
    let named = Vec::from_iter(items.by_ref().take(most)).join(", ");
    match items.count() {
        0 => named,
        rest => format!("{named} and {} more", grouped(rest as f64, 0)),
    }
}

/// The end of a warning that holds for `more` others too, with other details.
pub(crate) fn likewise(more: usize, noun: &str) -> String {
    match more {
        0 => String::new(),
        _ => format!(
            ". Likewise for {}; --unit NAME shows a unit's own",
            count(more, &format!("more {noun}"))
        ),
    }
}

/// The label of an axis that shows money.
pub(crate) fn money_label(quantity: &str, case: &Case) -> String {
    case.currency().map_or(quantity.to_owned(), |currency| {
        format!("{quantity} ({currency})")
    })
}

pub(crate) fn part_name(case: &Case, part: usize) -> &str {
    &case.unit().parts()[part].name
}

pub(crate) fn unit_name(case: &Case) -> &str {
    case.name().unwrap_or_default()
}

pub(crate) fn when(clock: &Clock, step: Step) -> String {
    clock.label(step.0 as i64)
}

/// As in "on 2028-03-01" or "in step 14".
pub(crate) fn on_step(case: &Case, step: Step) -> String {
    format!(
        "{} {}",
        if case.clock().is_dated() { "on" } else { "in" },
        when(case.clock(), step)
    )
}

/// As in "in 2028", "in steps 8 to 9" or "from 2027-10-01 to 2028-03-31".
pub(crate) fn during(clock: &Clock, steps: &Range<usize>) -> String {
    let period = clock.period(steps.clone());
    format!(
        "{} {period}",
        if clock.is_dated() && period.contains(' ') {
            "from"
        } else {
            "in"
        }
    )
}

/// An `operation` on the part at this position, as in "replace" or "repair (regrind)".
pub(crate) fn operation(case: &Case, part: usize, operation: Operation) -> String {
    match operation.repair() {
        Some(repair) => format!(
            "repair ({})",
            case.unit().parts()[part].repairs[repair].name
        ),
        None => operation.name().to_owned(),
    }
}

/// The name of the part of some `work`, with that of its repair: "gearbox (regrind)".
pub(crate) fn subject(case: &Case, name: &str, work: Activity) -> String {
    match case.unit().repair_name(work) {
        Some(repair) => format!("{name} ({repair})"),
        None => name.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_keeps_digits_that_matter_at_any_scale() {
        let shown = |largest, amount| Money::new(largest, None).bare(amount);
        assert_eq!(shown(1234567.8, 1234567.8), "1,234,568");
        assert_eq!(shown(1257.5, -1221.224), "-1,221.22");
        assert_eq!(shown(0.00123456, 0.00123456), "0.001235");
        assert_eq!(shown(100.0, -1e-9), "0.00");
    }

    #[test]
    fn rounding_never_overstates() {
        assert_eq!(
            [0.0, 0.001, 0.4, 0.999, 1.0].map(chance),
            ["0%", "<1%", "40%", ">99%", "100%"]
        );
        assert_eq!(gap(0.012301), "1.24%");
    }

    #[test]
    fn a_shortfall_is_never_understated() {
        let shown =
            [4200.000000001, 4200.001, 0.0012341, 100.0].map(|value| amount(rounded_up(value)));
        assert_eq!(shown, ["4,200", "4,200.01", "0.00124", "100"]);
    }
}
