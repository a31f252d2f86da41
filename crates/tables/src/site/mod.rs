//! The rules of a site, which hold for each of its units.

mod budgets;
mod calendar;
mod groups;
mod ties;

use opportune_model::Site;

pub(crate) use groups::Groups;
pub(crate) use ties::read_ties;

use crate::diagnostic::{Checked, Diagnostics, Place};
use crate::period::Timeline;
use crate::source::File;
use crate::table::{Schema, Table};

/// The site's rules in time. Its groups are read with the parts.
pub(crate) fn read_site(
    calendar: Option<Checked<File>>,
    budgets: Option<Checked<File>>,
    hours: Checked<Option<f64>>,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Site> {
    let calendar = calendar.map_or(Ok(Vec::new()), |file| {
        calendar::read_calendar(&file?, time, diagnostics)
    });
    let budgets = budgets.map_or(Ok(Vec::new()), |file| {
        budgets::read_budgets(&file?, time, diagnostics)
    });
    let mut site = Site::default();
    (site.hours, site.calendar, site.budgets) = (hours?, calendar?, budgets?);
    Ok(site)
}

/// Crew hours do nothing unless both the site and the parts have them.
pub(crate) fn note_idle_hours(
    site: &Site,
    parts_take_hours: bool,
    components: &str,
    diagnostics: &mut Diagnostics,
) {
    let has_limit = site.hours.is_some() || site.calendar.iter().any(|entry| entry.hours.is_some());
    let message = match (parts_take_hours, has_limit) {
        (true, false) => {
            "no step has a limit on crew hours, so these do nothing; set hours in the case's settings or calendar"
        }
        (false, true) => {
            "no part has crew hours, so the limit on them does nothing; give the hours of each replacement"
        }
        _ => return,
    };
    diagnostics.note(Place::file(components).column("hours"), message);
}

/// Ignoring a `unit` column would put the rule of one unit on all of them.
fn read_table(file: &File, schema: &Schema, diagnostics: &mut Diagnostics) -> Checked<Table> {
    let table = Table::read(file, schema, diagnostics)?;
    if let Some(row) = table
        .rows()
        .find(|row| row.fits() && !row.text("unit").is_empty())
    {
        let message = "this table holds for every unit; remove the column, or give units with rules of their own \
                       a case of their own";
        diagnostics.error(row.place("unit"), message);
    }
    Ok(table)
}
