//! The numbers and names of a `whatif` study, in words.

use opportune_policy::whatif::Method;

use crate::base::words::{self, per_cent};

/// Well-kept equipment can have a mean life of any number of digits.
pub(super) fn number(value: f64) -> String {
    if value >= 1e9 {
        format!("{value:.2e}")
    } else {
        words::number(value)
    }
}

/// A number as the user might have written it.
pub(super) fn plain(value: f64) -> String {
    let text = number(value);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

pub(super) fn years(time: f64) -> String {
    if time == 1.0 {
        "1 year".into()
    } else {
        format!("{} years", plain(time))
    }
}

/// A chance to a tenth of a per cent, never rounded to certain or impossible.
pub(super) fn risk(chance: f64) -> String {
    match chance {
        _ if chance < 0.0005 => "<0.1%".into(),
        _ if chance >= 0.9995 => ">99.9%".into(),
        _ => per_cent(chance),
    }
}

pub(super) fn method_name(method: Method) -> &'static str {
    match method {
        Method::Secant => "secant",
        Method::FalsePosition => "false_position",
        _ => "nola",
    }
}
