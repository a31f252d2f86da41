//! The signs and names of currencies, and amounts that carry one.

/// Each currency's spellings in lower case. A sign that several share stands for itself.
const CURRENCIES: &[&[&str]] = &[
    &["€", "eur", "euro", "euros"],
    &["£", "gbp"],
    &["$", "usd", "us$", "dollars"],
    &["¥", "￥", "jpy", "cny", "rmb", "円", "元"],
    &["kr", "kr.", "sek", "nok", "dkk", "isk"],
    &["chf", "fr.", "sfr"],
    &["zł", "pln"],
    &["kč", "czk"],
    &["₹", "inr", "rs", "rs."],
    &["r$", "brl"],
    &["cad", "c$", "ca$"],
    &["aud", "a$", "au$"],
    &["nzd", "nz$"],
    &["₩", "krw"],
    &["₽", "rub"],
    &["₺", "try"],
    &["huf"],
    &["mxn"],
    &["zar"],
    &["sgd"],
];

/// The currencies that a bare `$` may stand for.
const DOLLARS: [&str; 5] = ["cad", "aud", "nzd", "sgd", "mxn"];

/// The usual sign of the currency that `word` names.
pub(crate) fn currency(word: &str) -> Option<&'static str> {
    let word = word.trim().to_lowercase();
    CURRENCIES
        .iter()
        .find(|names| names.contains(&word.as_str()))
        .map(|names| names[0])
}

/// An amount without the currency before or after it, and that currency.
pub(crate) fn without_currency(text: &str) -> (&str, Option<&'static str>) {
    let is_digit = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_digit);
    if is_digit(text.as_bytes().first()) && is_digit(text.as_bytes().last()) {
        return (text, None);
    }
    let is_numeric = |c: char| c.is_ascii_digit() || c == '-' || c == '–';
    let (Some(first), Some((last, end))) = (
        text.find(is_numeric),
        text.rmatch_indices(is_numeric).next(),
    ) else {
        return (text, None);
    };
    let end = last + end.len();
    let (amount, sign) = match (&text[..first], &text[end..]) {
        ("", "") => (text, None),
        (before, "") if currency(before).is_some() => (&text[first..], currency(before)),
        (before, "")
            if before.ends_with(['.', ',']) && currency(&before[..first - 1]).is_some() =>
        {
            (&text[first - 1..], currency(&before[..first - 1]))
        }
        ("", after) if currency(after).is_some() => (&text[..end], currency(after)),
        _ => (text, None),
    };
    // The accounting format shows zero so.
    if sign.is_some() && matches!(amount, "-" | "–") {
        return ("0", sign);
    }
    let whole = [",-", ".-", ",–", ".–", ":-"]
        .iter()
        .find_map(|end| amount.strip_suffix(end));
    (whole.unwrap_or(amount), sign)
}

pub(crate) fn may_be_one_currency(one: &str, other: &str) -> bool {
    match (one, other) {
        ("$", named) | (named, "$") => named == "$" || DOLLARS.contains(&named),
        _ => one == other,
    }
}
