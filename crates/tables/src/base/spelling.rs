//! Finding the known name that a user meant.

use unicode_normalization::UnicodeNormalization;

use crate::base::text::quoted;

/// Comparing takes quadratic time, and nobody types a name this long.
const LONGEST_COMPARED: usize = 200;

/// The known name that `word` most likely stands for, if any is close.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest(word, known, |length| (length / 3).clamp(1, 3))
}

/// Like [`suggest`], but strict enough to refuse a file over.
pub(crate) fn misspelling_of<'a>(
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    closest(word, known, |length| if length < 8 { 1 } else { 2 })
}

pub(crate) fn did_you_mean(name: &str) -> String {
    format!("did you mean {}?", quoted(name))
}

/// The form in which headers and keywords are compared: `Replace Cost` is `replace_cost`.
pub(crate) fn folded(word: &str) -> String {
    let words = word.split(|c: char| c.is_whitespace() || c == '-' || c == '_');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join("_").to_lowercase()
}

/// Looser than [`folded`]: `ReplaceCost` and `replace.cost` are `replacecost`.
pub(crate) fn compact(word: &str) -> String {
    word.chars()
        .filter(|&c| !c.is_whitespace() && !"-_.:".contains(c))
        .flat_map(char::to_lowercase)
        .collect()
}

/// The form in which names are compared: letter case, spacing and the composition of accents don't
/// count.
pub(crate) fn name_key(name: &str) -> String {
    name.split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase()
        .nfc()
        .collect()
}

fn closest<'a>(
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
    edits_allowed: impl Fn(usize) -> usize,
) -> Option<&'a str> {
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let word = folded(word);
    let length = word.chars().count();
    known
        .into_iter()
        .filter(|name| name.len() <= LONGEST_COMPARED)
        .filter_map(|name| {
            let candidate = folded(name);
            let edits = strsim::osa_distance(&word, &candidate);
            let is_close = edits <= edits_allowed(length) && edits < length;
            (is_close || shares_stems(&word, &candidate)).then_some((edits, name))
        })
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, name)| name)
}

/// Whether two names of several words differ only in word endings, as `inspection_cost` and
/// `inspect_cost` do.
fn shares_stems(one: &str, other: &str) -> bool {
    let same_stem =
        |(a, b): (&str, &str)| a.len().min(b.len()) >= 3 && (a.starts_with(b) || b.starts_with(a));
    one.contains('_')
        && one.split('_').count() == other.split('_').count()
        && one.split('_').zip(other.split('_')).all(same_stem)
}
