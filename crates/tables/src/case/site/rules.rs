//! A site's rules in time, put together from its tables.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use opportune_model::{Budget, CalendarEntry, Group, SharedRules, Site};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::case::files::case_files::CaseFiles;
use crate::case::parts::roster::{Roster, Scope};
use crate::case::settings::values::CaseSettings;
use crate::case::site::budgets::{BudgetRow, read_budgets};
use crate::case::site::calendar::{CalendarRow, read_calendar};
use crate::case::site::recorded::RecordedWork;
use crate::case::site::sharing::{self, FleetValues};
use crate::case::time::period::Timeline;

/// The site's rules in time, by the units that they are for. Its groups are read with the parts.
pub(crate) struct SiteRules {
    hours: Option<f64>,
    by_scope: HashMap<Scope, ScopeRules>,
    /// By step of the horizon.
    fleet_values: Vec<FleetValues>,
    shared_budgets: Vec<BudgetRow>,
}

#[derive(Default)]
struct ScopeRules {
    calendar: Vec<CalendarRow>,
    budgets: Vec<BudgetRow>,
}

impl SiteRules {
    pub(crate) fn read(
        files: &CaseFiles,
        settings: &CaseSettings<'_>,
        recorded: &RecordedWork,
        roster: &Roster,
        time: Checked<Timeline<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let calendar = files.calendar.clone().map_or(Ok(Vec::new()), |file| {
            read_calendar(&file?, roster, time, diagnostics)
        });
        let budgets = files.budgets.clone().map_or(Ok(Vec::new()), |file| {
            read_budgets(&file?, roster, time, recorded, diagnostics)
        });
        let mut by_scope: HashMap<_, ScopeRules> = HashMap::new();
        for (scope, row) in calendar? {
            by_scope.entry(scope).or_default().calendar.push(row);
        }
        let (shared_budgets, own): (Vec<_>, Vec<_>) =
            budgets?.into_iter().partition(|row| row.is_shared);
        for budget in own {
            by_scope
                .entry(budget.scope)
                .or_default()
                .budgets
                .push(budget);
        }
        let for_all = by_scope
            .get(&Scope::All)
            .map_or(&[][..], |rules| &rules.calendar);
        Ok(Self {
            hours: settings.hours?,
            fleet_values: sharing::by_step(settings.fleet?, for_all, time?.horizon),
            by_scope,
            shared_budgets,
        })
    }

    /// The site of each unit. Those that the same rows are for share one, unless some of a budget
    /// has been spent.
    pub(crate) fn sites(
        &self,
        roster: &Roster,
        groups: &[Group],
        recorded: &RecordedWork,
    ) -> Vec<Arc<Site>> {
        let mut shared = HashMap::new();
        let sites = (0..roster.members.len()).map(|unit| {
            let scopes = roster
                .scopes_of(unit)
                .filter(|scope| self.by_scope.contains_key(scope));
            let site = shared.entry(Vec::from_iter(scopes.clone()));
            let mut site =
                Arc::clone(site.or_insert_with_key(|scopes| Arc::new(self.site(scopes, groups))));
            let budgets = scopes.flat_map(|scope| &self.by_scope[&scope].budgets);
            for (position, budget) in budgets.enumerate() {
                let spent = recorded.of_unit(budget, unit);
                if spent > 0.0 {
                    Arc::make_mut(&mut site).budgets[position].limit =
                        (budget.limit - spent).max(0.0);
                }
            }
            site
        });
        sites.collect()
    }

    pub(crate) fn shared(&self, roster: &Roster, recorded: &RecordedWork) -> SharedRules {
        sharing::shared_rules(&self.fleet_values, &self.shared_budgets, roster, recorded)
    }

    /// The `scopes` come widest first, so that the rows for fewer units count.
    fn site(&self, scopes: &[Scope], groups: &[Group]) -> Site {
        let mut site = Site::default();
        site.hours = self.hours;
        site.groups = groups.to_vec();
        for rules in scopes.iter().map(|scope| &self.by_scope[scope]) {
            for row in rules.calendar.iter().filter(|row| row.opens) {
                reopen(&mut site.calendar, &row.rules.steps);
            }
            site.calendar
                .extend(rules.calendar.iter().map(|row| row.rules.clone()));
            let budgets = rules.budgets.iter();
            site.budgets
                .extend(budgets.map(|row| Budget::new(row.steps.clone(), row.limit)));
        }
        (site.calendar).retain(|entry| *entry != CalendarEntry::new(entry.steps.clone()));
        site
    }

    fn limits_hours(&self) -> bool {
        let mut rows = self.by_scope.values().flat_map(|rules| &rules.calendar);
        let has_fleet_hours = self.fleet_values.iter().any(|own| own.hours.is_some());
        self.hours.is_some() || has_fleet_hours || rows.any(|row| row.rules.hours.is_some())
    }
}

/// Leaves closed only what lies outside these `steps`.
fn reopen(calendar: &mut Vec<CalendarEntry>, steps: &Range<usize>) {
    let mut still_closed = Vec::new();
    for entry in calendar.iter_mut().filter(|entry| entry.is_closed) {
        entry.is_closed = false;
        let Range { start, end } = entry.steps;
        still_closed.extend([start..end.min(steps.start), start.max(steps.end)..end]);
    }
    for steps in still_closed.into_iter().filter(|steps| !steps.is_empty()) {
        let mut entry = CalendarEntry::new(steps);
        entry.is_closed = true;
        calendar.push(entry);
    }
}

/// Crew hours do nothing unless both the site and the parts have them.
pub(crate) fn note_idle_hours(
    site: &SiteRules,
    parts_take_hours: bool,
    components: &str,
    diagnostics: &mut Diagnostics,
) {
    let message = match (parts_take_hours, site.limits_hours()) {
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
