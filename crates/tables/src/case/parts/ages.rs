//! A part's age, which each of its counters may give differently.

use opportune_model::Part;

use crate::base::diagnostic::Diagnostics;
use crate::case::parts::roster::{Member, UnitAge};
use crate::case::settings::values::CaseSettings;
use crate::sheet::table::Row;
use crate::value::cell::Cell;
use crate::value::cell_format::split_durations;
use crate::value::duration::Rounding;
use crate::value::time_unit;
use crate::value::timebase::{Readings, Timebase};
use crate::value::usage::{counter_key, split_amount, split_rate};

/// Gives `part` the age in its `row`, or else that of its unit. It must have its law and repairs.
///
/// Its own age is the one at which its first limit is reached, and its wear goes by the counter
/// that its law is given in.
pub(super) fn read_age(
    row: Row<'_>,
    member: &Member,
    settings: &CaseSettings,
    timebase: &Timebase<'_>,
    part: &mut Part,
    diagnostics: &mut Diagnostics,
) {
    let (ages, text) = match (row.cell("age"), &member.age) {
        (Ok(Some(cell)), _) => match timebase.whole_readings(cell, Rounding::Up, diagnostics) {
            Ok(ages) => (ages, cell.text),
            Err(_) => return,
        },
        (_, Some(UnitAge::Read(ages, text))) => (ages.clone(), text.as_str()),
        (_, Some(UnitAge::InService(steps))) => return part.age = Some(*steps),
        (_, None) => return,
    };
    let since_read = settings.as_of.unwrap_or(0);
    if !ages.has_counter() {
        return part.age = Some(ages.by_counter(None) + since_read);
    }
    let limits = |column| timebase.known_readings(row.cell(column).ok()??, Rounding::Down);
    let fixed_life = limits("life").filter(|_| part.law.life_limit(None).is_some());
    let (own_limits, wear_limits) = match (limits("max_life"), fixed_life) {
        (Some(own), Some(of_wear)) if part.repairs.is_empty() => (Some(own.or(of_wear)), None),
        (None, Some(of_wear)) => (Some(of_wear), None),
        both => both,
    };
    let wear_age = match (&wear_limits, &own_limits) {
        (Some(limits), _) => ages.against(limits),
        (None, Some(limits)) if part.law.life_limit(None).is_some() => ages.against(limits),
        (None, _) => ages.by_counter(wear_counter(row).as_deref()),
    };
    let age = own_limits.map_or(wear_age, |limits: Readings| ages.against(&limits));
    part.age = Some(age + since_read);
    part.wear_age = (wear_age != age).then_some(wear_age + since_read);
    let place = row.place("age");
    timebase.note(Cell { text, place }, age as f64, false);
}

/// The key of the counter that the law in `row` is given in; `None` for the calendar.
fn wear_counter(row: Row<'_>) -> Option<String> {
    let first_stay = split_durations(row.text("stays")).into_iter().next();
    let durations = [row.text("scale"), row.text("life")]
        .into_iter()
        .chain(first_stay);
    let of_rate = split_rate(row.text("rate")).map(|(_, period)| period);
    let mut units = durations.map(|text| split_amount(text).1).chain(of_rate);
    let counter = units.find(|unit| time_unit::named(&unit.to_lowercase()).is_none())?;
    Some(counter_key(counter))
}
