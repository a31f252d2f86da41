//! A site's rules in time, put together from its tables.

use opportune_model::Site;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::case::site::budgets::read_budgets;
use crate::case::site::calendar::read_calendar;
use crate::case::time::period::Timeline;
use crate::storage::file::File;

/// The site's rules in time. Its groups are read with the parts.
pub(crate) fn read_site(
    calendar: Option<Checked<File>>,
    budgets: Option<Checked<File>>,
    hours: Checked<Option<f64>>,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Site> {
    let calendar = calendar.map_or(Ok(Vec::new()), |file| {
        read_calendar(&file?, time, diagnostics)
    });
    let budgets = budgets.map_or(Ok(Vec::new()), |file| {
        read_budgets(&file?, time, diagnostics)
    });
    let mut site = Site::default();
    site.hours = hours?;
    site.calendar = calendar?;
    site.budgets = budgets?;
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
            "no step has a limit on crew hours, so these do nothing; set hours in the case's \
             settings or calendar"
        }
        (false, true) => {
            "no part has crew hours, so the limit on them does nothing; give the hours of each \
             replacement"
        }
        _ => return,
    };
    diagnostics.note(Place::file(components).column("hours"), message);
}
