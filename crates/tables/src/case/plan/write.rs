//! Writing plans.

use std::collections::BTreeMap;

use opportune_model::{Plan, Step};

use crate::case::plan::booked::booked_text;
use crate::case::plan::listed::{ListedAction, ListedPlan};
use crate::case::plan::row::{STOP, STOP_KIND, StopKind};
use crate::case::unit::Case;
use crate::storage::csv_writer::{Field, csv_text};

const WORK_COLUMNS: [&str; 3] = ["component", "action", "provisional"];
const CALENDAR_COLUMNS: [&str; 3] = ["chance", STOP_KIND, "booked"];

/// The plan as a table that [`read_plan`](crate::read_plan) reads back.
///
/// # Panics
/// If the plan has work on a part that `case` does not have.
pub fn plan_csv(plan: &Plan, case: &Case) -> String {
    plans_csv([(case, plan)])
}

/// The plans of some units of a fleet as one table, which [`read_plans`](crate::read_plans) reads
/// back.
///
/// # Panics
/// If a plan has work on a part that its case does not have.
pub fn plans_csv<'a>(plans: impl IntoIterator<Item = (&'a Case, &'a Plan)>) -> String {
    let plans = plans.into_iter();
    PlanTable::new(plans.map(|(case, plan)| (case, ListedPlan::dated(plan)))).csv()
}

/// The plans of some units, dated or adaptive, as one table that
/// [`read_listed_plans`](crate::read_listed_plans) reads back.
#[derive(Clone, Debug)]
pub struct PlanTable<'a> {
    plans: Vec<(&'a Case, ListedPlan)>,
    has_calendars: bool,
    has_repairs: bool,
}

/// One row of a [`PlanTable`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlanRow<'a> {
    /// Its unit.
    pub case: &'a Case,
    /// Its time.
    pub step: Step,
    /// One cell for each of [`PlanTable::columns`].
    pub cells: Vec<Field>,
}

impl<'a> PlanTable<'a> {
    /// The table of these `plans`, in their order.
    pub fn new(plans: impl IntoIterator<Item = (&'a Case, ListedPlan)>) -> Self {
        let plans = Vec::from_iter(plans);
        let has_calendars = plans.iter().any(|(_, plan)| plan.calendar.is_some());
        let mut parts = plans.iter().flat_map(|(case, _)| case.unit().parts());
        Self {
            has_repairs: parts.any(|part| !part.repairs.is_empty()),
            plans,
            has_calendars,
        }
    }

    /// The columns that follow the time and the unit: `component`, `action` and `provisional`, and
    /// then `chance`, `stop_kind` and `booked` if any plan is adaptive, and `repair` if any part
    /// can be repaired.
    pub fn columns(&self) -> Vec<&'static str> {
        let mut columns = WORK_COLUMNS.to_vec();
        if self.has_calendars {
            columns.extend(CALENDAR_COLUMNS);
        }
        columns.extend(self.has_repairs.then_some("repair"));
        columns
    }

    /// A row for each piece of work, and for each planned stop that has none, by unit and step.
    ///
    /// # Panics
    /// If a plan names a part or a group that its case does not have.
    pub fn rows(&self) -> impl Iterator<Item = PlanRow<'a>> {
        self.plans
            .iter()
            .flat_map(|(case, plan)| self.unit_rows(case, plan))
    }

    /// The table as CSV text.
    ///
    /// # Panics
    /// If a plan names a part or a group that its case does not have.
    pub fn csv(&self) -> String {
        let is_dated = self.plans.iter().any(|(case, _)| case.clock().is_dated());
        let is_named = self.plans.iter().any(|(case, _)| case.name().is_some());
        let mut header = vec!["step"];
        header.extend(is_dated.then_some("date"));
        header.extend(is_named.then_some("unit"));
        header.extend(self.columns());
        let rows = self.rows().map(|PlanRow { case, step, cells }| {
            let offset = step.0 as i64;
            let mut row = vec![Field::Integer(case.clock().number(offset))];
            if is_dated {
                row.push(case.clock().date(offset).map_or(Field::Empty, Field::Date));
            }
            if is_named {
                row.push(text_or_empty(case.name()));
            }
            row.extend(cells);
            row
        });
        csv_text(&header, rows)
    }

    fn unit_rows(&self, case: &'a Case, plan: &ListedPlan) -> Vec<PlanRow<'a>> {
        let mut work_by_step: BTreeMap<Step, Vec<Option<&ListedAction>>> = BTreeMap::new();
        for listed in &plan.actions {
            let of_step = work_by_step.entry(listed.action.step).or_default();
            of_step.push(Some(listed));
        }
        for (step, _) in plan.calendar.iter().flat_map(|calendar| calendar.stops()) {
            work_by_step.entry(step).or_insert_with(|| vec![None]);
        }

        let mut rows = Vec::new();
        for (step, of_step) in work_by_step {
            let calendar = plan.calendar.as_ref();
            let booking = calendar.and_then(|calendar| calendar.booking(step));
            let mut booked = booking.map(|booking| booked_text(booking, case.unit()));
            for work in of_step {
                let mut cells = work_cells(case, work);
                if self.has_calendars {
                    let chance = work.and_then(|listed| listed.chance);
                    let needs_stop =
                        work.is_some_and(|work| case.unit().stops_for(work.activity()));
                    let stop_kind = match booking {
                        Some(_) => Some(StopKind::Planned),
                        None => (calendar.is_some() && needs_stop).then_some(StopKind::Extra),
                    };
                    cells.extend([
                        chance.map_or(Field::Empty, Field::Number),
                        text_or_empty(stop_kind.map(StopKind::name)),
                        // Only the stop's first row has it.
                        text_or_empty(booked.take().as_deref()),
                    ]);
                }
                if self.has_repairs {
                    let name = work.and_then(|work| case.unit().repair_name(work.activity()));
                    cells.push(text_or_empty(name));
                }
                rows.push(PlanRow { case, step, cells });
            }
        }
        rows
    }
}

/// The cells under `WORK_COLUMNS`. With no `work`, the row is a stop alone.
fn work_cells(case: &Case, work: Option<&ListedAction>) -> Vec<Field> {
    let Some(work) = work else {
        return vec![Field::Empty, Field::Text(STOP.to_owned()), Field::Empty];
    };
    vec![
        Field::Text(case.unit().parts()[work.action.part].name.clone()),
        Field::Text(work.activity().operation.name().to_owned()),
        text_or_empty(work.is_provisional.then_some("yes")),
    ]
}

fn text_or_empty(text: Option<&str>) -> Field {
    text.filter(|text| !text.is_empty())
        .map_or(Field::Empty, |text| Field::Text(text.to_owned()))
}
