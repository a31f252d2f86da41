//! The rows of one unit, put together as its plan.

use std::collections::BTreeMap;

use opportune_model::{Activity, Booking, Calendar, Plan, Step, Unit};

use crate::base::diagnostic::Diagnostics;
use crate::case::plan::listed::{ListedAction, ListedPlan};
use crate::case::plan::row::{PlanEntry, STOP_KIND, StopKind};
use crate::sheet::table::Table;

/// The sound rows of one unit.
pub(crate) struct UnitRows<'a> {
    pub(crate) table: &'a Table,
    pub(crate) entries: &'a [PlanEntry<'a>],
    pub(crate) unit: &'a Unit,
    /// The offset that becomes step 0. No row is earlier.
    pub(crate) origin: i64,
}

impl UnitRows<'_> {
    pub(crate) fn plan(&self, diagnostics: &mut Diagnostics) -> ListedPlan {
        let planned = self.planned_stops();
        self.check_bookings(&planned, diagnostics);
        let written = self.entries.iter().flat_map(|entry| self.listed(entry));
        let dated = ListedPlan::dated(&Plan::of(written.clone().map(|listed| listed.activity())));
        if self.is_dated() {
            return dated;
        }
        self.check_stop_kinds(&planned, diagnostics);
        let actions = match self.table.column("provisional") {
            Some(_) => written.collect(),
            None => dated.actions,
        };
        let bookings = match self.table.column("booked") {
            Some(_) => self.written_bookings(),
            None => self.implied_bookings(&actions),
        };
        let stops = planned.keys().map(|&step| (step, Booking::default()));
        let at_stops = bookings
            .into_iter()
            .filter(|(step, _)| planned.contains_key(step));
        ListedPlan::adaptive(Calendar::new(stops.chain(at_stops)), actions)
    }

    /// Warns of each planned stop at a closed step. The origin must be the unit's start.
    pub(super) fn note_closed_stops(&self, diagnostics: &mut Diagnostics) {
        for (step, entry) in self.planned_stops() {
            if self.unit.is_closed(step) {
                let message = "the case has this step closed, so no work can be done at this \
                               stop; move it to an open step";
                diagnostics.note(entry.when.place(entry.row), message);
            }
        }
    }

    fn step(&self, entry: &PlanEntry<'_>) -> Step {
        Step((entry.when.offset - self.origin) as usize)
    }

    /// The work of an `entry`: none for a stop alone, and one piece for each copy of its part.
    pub(super) fn listed(
        &self,
        entry: &PlanEntry<'_>,
    ) -> impl Iterator<Item = ListedAction> + Clone + use<> {
        let step = self.step(entry);
        entry.work.into_iter().flat_map(move |work| {
            work.parts.ids().map(move |id| {
                let activity = Activity::new(step, id.part, work.operation);
                ListedAction::of(activity, work.is_provisional, None)
            })
        })
    }

    fn needs_stop(&self, entry: &PlanEntry<'_>) -> bool {
        self.listed(entry)
            .any(|listed| self.unit.stops_for(listed.activity()))
    }

    /// An adaptive plan gives a kind to every stop that its work needs.
    fn is_dated(&self) -> bool {
        let has_kinds = self.entries.iter().any(|entry| entry.stop_kind.is_some());
        let has_stops = self.entries.iter().any(|entry| self.needs_stop(entry));
        self.table.column(STOP_KIND).is_none() || (has_stops && !has_kinds)
    }

    /// Each planned stop, with the first row that says so.
    fn planned_stops(&self) -> BTreeMap<Step, &PlanEntry<'_>> {
        let mut planned = BTreeMap::new();
        for entry in self.entries {
            if entry.stop_kind == Some(StopKind::Planned) {
                planned.entry(self.step(entry)).or_insert(entry);
            }
        }
        planned
    }

    fn check_bookings(
        &self,
        planned: &BTreeMap<Step, &PlanEntry<'_>>,
        diagnostics: &mut Diagnostics,
    ) {
        for entry in self.entries {
            if entry.booking.is_some() && !planned.contains_key(&self.step(entry)) {
                let message = "only a planned stop can book anything; write planned under \
                               stop_kind, or empty this cell";
                diagnostics.error(entry.row.place("booked"), message);
            }
        }
    }

    fn check_stop_kinds(
        &self,
        planned: &BTreeMap<Step, &PlanEntry<'_>>,
        diagnostics: &mut Diagnostics,
    ) {
        for entry in self.entries {
            let place = entry.row.place(STOP_KIND);
            match (entry.stop_kind, planned.get(&self.step(entry))) {
                (Some(StopKind::Extra), Some(other)) => {
                    let message = format!(
                        "row {} has a planned stop at this step; give both rows the same kind",
                        other.row.number()
                    );
                    diagnostics.error(place, message);
                }
                (Some(StopKind::Extra), None) if entry.work.is_none() => {
                    let message = "an extra stop is made only when work calls for it, so this \
                                   row was ignored; write planned to put it in the calendar";
                    diagnostics.note(place, message);
                }
                (None, None) if self.needs_stop(entry) => {
                    let message = "this work needs a stop, and none is planned at its step; write \
                                   planned to put one in the calendar, or else extra";
                    diagnostics.note(place, message);
                }
                _ => {}
            }
        }
    }

    fn written_bookings(&self) -> Vec<(Step, Booking)> {
        self.entries
            .iter()
            .filter_map(|entry| Some((self.step(entry), entry.booking.clone()?)))
            .collect()
    }

    /// What the firm work needs, so that it shares its set-ups as in a dated plan.
    fn implied_bookings(&self, actions: &[ListedAction]) -> Vec<(Step, Booking)> {
        let mut bookings = Vec::new();
        for listed in actions.iter().filter(|listed| !listed.is_provisional) {
            let Activity {
                step,
                part,
                operation,
            } = listed.activity();
            bookings.push((step, self.unit.booking_of(part, operation)));
        }
        bookings
    }
}
