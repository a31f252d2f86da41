//! The cell `booked`: `group:crane|part:seal`. A bar within a name is doubled.

use opportune_model::{Booking, Unit};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{did_you_mean, folded, suggest};
use crate::base::text::quoted;
use crate::case::parts::name_index::NameList;
use crate::value::cell::Cell;
use crate::value::parsed::{Parsed, wrong};

const GROUP: &str = "group";
const PART: &str = "part";

/// The text that [`Bookable::read`] reads back.
pub(super) fn booked_text(booking: &Booking, unit: &Unit) -> String {
    let mut items = Vec::new();
    for &group in booking.groups() {
        items.push(item_text(GROUP, &unit.site().groups[group].name));
    }
    for &part in booking.parts() {
        items.push(item_text(PART, &unit.parts()[part].name));
    }
    items.join("|")
}

fn item_text(label: &str, name: &str) -> String {
    format!("{label}:{}", name.replace('|', "||"))
}

/// The names that a stop of one unit can book.
pub(super) struct Bookable<'a> {
    pub(super) groups: &'a NameList,
    pub(super) parts: &'a NameList,
}

enum Booked {
    Group(usize),
    Part(usize),
}

impl Bookable<'_> {
    pub(super) fn read(&self, cell: Cell<'_>, diagnostics: &mut Diagnostics) -> Checked<Booking> {
        let mut groups = Vec::new();
        let mut parts = Vec::new();
        let mut verdict = Ok(());
        for item in self.items(cell.text) {
            match self.find(&item, diagnostics) {
                Ok(Booked::Group(group)) => groups.push(group),
                Ok(Booked::Part(part)) => parts.push(part),
                Err(error) => verdict = Err(error.report(cell.place.value(&item), diagnostics)),
            }
        }
        verdict.map(|()| Booking::new(groups, parts))
    }

    fn items(&self, text: &str) -> Vec<String> {
        // As in `requires`, a lone name may have a bar of its own.
        let is_name = self.groups.position(text).is_some() || self.parts.position(text).is_some();
        if is_name && split_label(text).is_none() {
            return vec![text.to_owned()];
        }
        split_at_bars(text)
    }

    fn find(&self, item: &str, diagnostics: &Diagnostics) -> Parsed<Booked> {
        let (label, name) = match split_label(item) {
            Some((label, name)) => (Some(label), name),
            None => (None, item),
        };
        let group = self.groups.position(name).filter(|_| label != Some(PART));
        let part = self.parts.position(name).filter(|_| label != Some(GROUP));
        match (group, part) {
            (Some(group), None) => Ok(Booked::Group(group)),
            (None, Some(part)) => Ok(Booked::Part(part)),
            (Some(_), Some(_)) => wrong(format!(
                "both a group and a part have this name; write {} or {}",
                quoted(&item_text(GROUP, name)),
                quoted(&item_text(PART, name))
            )),
            (None, None) => wrong(self.why_not_found(label, name, diagnostics)),
        }
    }

    fn why_not_found(&self, label: Option<&str>, name: &str, diagnostics: &Diagnostics) -> String {
        let mut known = Vec::new();
        if diagnostics.has_room() && label != Some(PART) {
            known.extend(self.groups.in_order());
        }
        if diagnostics.has_room() && label != Some(GROUP) {
            known.extend(self.parts.in_order());
        }
        let remedy = "write group:NAME for a set-up and part:NAME for a replacement, with | \
                      between them";
        let advice = suggest(name, known).map_or_else(|| remedy.to_owned(), did_you_mean);
        let kind = label.unwrap_or("group or part");
        format!("the unit has no such {kind}; {advice}")
    }
}

/// What stands between single bars.
fn split_at_bars(text: &str) -> Vec<String> {
    let mut items = Vec::new();
    let mut item = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        if character != '|' || characters.next_if_eq(&'|').is_some() {
            item.push(character);
        } else {
            items.push(item.trim().to_owned());
            item.clear();
        }
    }
    items.push(item.trim().to_owned());
    items.retain(|item| !item.is_empty());
    items
}

/// The label and the name of `group:crane`.
fn split_label(item: &str) -> Option<(&'static str, &str)> {
    let (written, name) = item.split_once(':')?;
    let written = folded(written);
    let label = [GROUP, PART].into_iter().find(|&label| label == written)?;
    Some((label, name.trim()))
}
