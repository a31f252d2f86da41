//! One row of the components table, as the part of one unit.

use std::sync::Arc;

use opportune_deterioration::{FailureMode, MAX_STATES, WearLaw};
use opportune_model::{End, Part};

use crate::base::diagnostic::{Checked, Diagnostics, Reported};
use crate::base::text::{about_this, quoted};
use crate::case::parts::accuracy::read_accuracy;
use crate::case::parts::ages::read_age;
use crate::case::parts::law::{LawKind, read_wear};
use crate::case::parts::law_intervals::read_law_intervals;
use crate::case::parts::matrix::{LabelledLaw, Matrices};
use crate::case::parts::repairs::read_repair;
use crate::case::parts::roster::Member;
use crate::case::purpose::Purpose;
use crate::case::settings::values::CaseSettings;
use crate::sheet::table::Row;
use crate::value::cell::{self, Cell};
use crate::value::cell_format::split_durations;
use crate::value::duration::Rounding;
use crate::value::parsed::Parsed;
use crate::value::time_unit::TimeUnit;
use crate::value::timebase::{Conversion, Timebase};

pub(super) struct PartReader<'a, 'b> {
    pub(super) settings: &'a CaseSettings<'a>,
    pub(super) matrices: Matrices<'a, 'b>,
}

pub(super) struct ReadPart {
    pub(super) part: Checked<Part>,
    pub(super) conversions: Vec<Conversion>,
}

impl PartReader<'_, '_> {
    /// The part in `row` with the `repairs` in those rows, for the unit that is this `member`.
    pub(super) fn read(
        &mut self,
        row: Row<'_>,
        repairs: &[Row<'_>],
        member: &Member,
        diagnostics: &mut Diagnostics,
    ) -> ReadPart {
        let usage = member.usage.as_deref().map_err(|_| Reported);
        let timebase = Timebase::new(self.settings.step, usage);
        let mut cells = Cells {
            row,
            timebase: &timebase,
            diagnostics,
        };
        let fits = if row.fits() { Ok(()) } else { Err(Reported) };
        let part = fits.and_then(|()| self.part(&mut cells, repairs, member));
        ReadPart {
            part,
            conversions: timebase.into_conversions(),
        }
    }

    fn part(
        &mut self,
        cells: &mut Cells<'_, '_>,
        repairs: &[Row<'_>],
        member: &Member,
    ) -> Checked<Part> {
        let row = cells.row;
        let model = LawKind::of_row(row, cells.diagnostics);
        let wear = model.and_then(|model| {
            read_wear(
                row,
                model,
                cells.timebase,
                &mut self.matrices,
                cells.diagnostics,
            )
        });
        let mut verdict = wear.as_ref().map(drop).map_err(|_| Reported);
        let wear = wear.unwrap_or_else(|_| stand_in());
        let mut part = Part::new(row.text("component"), wear.law, 0.0);
        part.state_labels = wear.labels;
        part.is_replaceable = repairs.is_empty() || !row.text("replace_cost").is_empty();
        cells.read_costs(model.is_ok_and(|model| model != LawKind::Fixed), &mut part);
        cells.read_durations(&mut part);
        let modes = [
            ("evident", FailureMode::Evident),
            ("hidden", FailureMode::Hidden),
        ];
        part.failure =
            (cells.optional("failure", |text| cell::keyword(text, &modes))).unwrap_or_default();
        if part.has_proof_test() {
            part.state_labels = vec!["pass".to_owned(), "fail".to_owned()];
        }
        if verdict.is_ok() {
            cells.read_cap(&mut part);
            let accuracy = read_accuracy(row, &part, &mut self.matrices, cells.diagnostics);
            verdict = accuracy.map(|accuracy| part.accuracy = accuracy);
            let intervals = read_law_intervals(row, &part.law, cells.timebase, cells.diagnostics);
            part.law_intervals = intervals.map(Arc::new);
            for &repair in repairs {
                let repair = read_repair(repair, &part, &mut self.matrices, cells.diagnostics);
                verdict = verdict.and(repair.map(|repair| part.repairs.push(repair)));
            }
        }
        if verdict.is_err() {
            part.is_replaceable = true;
        }
        read_age(
            row,
            member,
            self.settings,
            cells.timebase,
            &mut part,
            cells.diagnostics,
        );
        if self.settings.purpose == Purpose::Plan {
            part.hours = cells.optional("hours", cell::amount).unwrap_or(0.0);
            self.read_life_left(cells, &mut part);
        }
        resize(&mut part, member.size);
        for problem in part.problems() {
            if matters(problem.field, &part, self.settings.purpose) {
                let (row, column) = match (problem.field, repairs.last()) {
                    (column @ ("repair" | "cost"), Some(&repair)) => (repair, column),
                    (column, _) => (row, column),
                };
                cells
                    .diagnostics
                    .error(row.place(column), about_this(&problem.reason));
            }
        }
        verdict.map(|()| part)
    }

    /// The setting holds for each part that has a longest life, and no cell of its own.
    fn read_life_left(&self, cells: &mut Cells<'_, '_>, part: &mut Part) {
        let own = cells.row.cell("life_left").ok().flatten();
        let (Some(cell), Ok(model)) = (own.or(self.settings.life_left), &self.settings.model)
        else {
            return;
        };
        let diagnostics = &mut *cells.diagnostics;
        let limit = match part.life_limit() {
            _ if model.end != End::Stop => {
                let message =
                    "this holds only for a unit that retires, and was ignored; set end = \"stop\"";
                return diagnostics.note(cell.place, message);
            }
            Some(limit) => limit,
            None if own.is_none() => return,
            None => {
                let message = "this needs a max_life or a fixed life, and was ignored";
                return diagnostics.note(cell.place, message);
            }
        };
        match cells.timebase.whole_steps(cell, Rounding::Up, diagnostics) {
            Ok(steps) if steps >= limit && own.is_none() => {
                let message = format!(
                    "this is not below the longest life of {}; lower it, or give that part a \
                     life_left of its own",
                    quoted(&part.name)
                );
                diagnostics.error(cell.place, message);
            }
            steps => part.life_left = steps.unwrap_or(0),
        }
    }
}

/// Whether the model's objection to this `field` of `part` is worth an error.
fn matters(field: &str, part: &Part, purpose: Purpose) -> bool {
    match (field, purpose) {
        // A missing name has had its error.
        ("component", _) => false,
        // Only a plan is limited in how far it looks back and ahead.
        ("age", Purpose::StandAlone) => false,
        ("min_life", Purpose::StandAlone) => {
            part.life_limit().is_some_and(|limit| limit < part.min_life)
        }
        _ => true,
    }
}

/// A law that sets no limits, so that the rest of a row can be checked when its own law is bad.
fn stand_in() -> LabelledLaw {
    let law = WearLaw::weibull(1.0, 1.0).expect("both parameters are positive");
    LabelledLaw {
        law,
        labels: Vec::new(),
    }
}

fn resize(part: &mut Part, size: f64) {
    let amounts = [
        &mut part.replace_cost,
        &mut part.failure_cost,
        &mut part.downtime_cost,
        &mut part.operating_cost,
        &mut part.hours,
    ];
    let optional = [&mut part.inspect_cost, &mut part.delay_gain]
        .into_iter()
        .flatten();
    let of_repairs =
        (part.repairs.iter_mut()).flat_map(|repair| [&mut repair.cost, &mut repair.hours]);
    for amount in amounts.into_iter().chain(optional).chain(of_repairs) {
        *amount *= size;
    }
}

/// The cells of a row. A bad one counts as empty, once it has had its error.
struct Cells<'a, 'b> {
    row: Row<'a>,
    timebase: &'b Timebase<'b>,
    diagnostics: &'b mut Diagnostics,
}

impl<'a> Cells<'a, '_> {
    fn optional<T>(
        &mut self,
        column: &'a str,
        parse: impl FnOnce(&'a str) -> Parsed<T>,
    ) -> Option<T> {
        self.row.optional(column, parse, self.diagnostics).ok()?
    }

    fn required_cost(&mut self, column: &'static str, need: &str) -> f64 {
        let cost = self
            .row
            .required(column, need, cell::non_negative, self.diagnostics);
        cost.unwrap_or(0.0)
    }

    fn cost_per_step(&mut self, column: &'a str) -> Option<f64> {
        let cell = self.row.cell(column).ok()??;
        self.timebase.cost_per_step(cell, self.diagnostics).ok()
    }

    fn whole_steps(&mut self, column: &'a str, rounding: Rounding) -> Option<usize> {
        let cell = self.row.cell(column).ok()??;
        self.timebase
            .whole_steps(cell, rounding, self.diagnostics)
            .ok()
    }

    fn read_costs(&mut self, can_fail: bool, part: &mut Part) {
        if part.is_replaceable {
            part.replace_cost =
                self.required_cost("replace_cost", "give the cost of replacing the part");
        }
        part.failure_cost = if can_fail {
            self.required_cost("failure_cost", "give the cost of a failure of the part")
        } else {
            self.optional("failure_cost", cell::non_negative)
                .unwrap_or(0.0)
        };
        part.inspect_cost = self.optional("inspect_cost", cell::non_negative);
        part.downtime_cost = self.cost_per_step("downtime_cost").unwrap_or(0.0);
        part.operating_cost = self.cost_per_step("operating_cost").unwrap_or(0.0);
        part.delay_gain = self.cost_per_step("delay_gain");
    }

    fn read_durations(&mut self, part: &mut Part) {
        part.max_life = self.whole_steps("max_life", Rounding::Down);
        part.min_life = self.whole_steps("min_life", Rounding::Up).unwrap_or(0);
        part.inspect_every = self.whole_steps("inspect_every", Rounding::Down);
        if let Ok(Some(cell)) = self.row.cell("strategy") {
            // One past the most states is enough for the model to refuse the count.
            let waits = split_durations(cell.text).into_iter().take(MAX_STATES + 1);
            let waits = waits.map(|text| {
                let place = cell.place.value(text);
                let wait = Cell { text, place };
                self.timebase
                    .whole_steps(wait, Rounding::Down, self.diagnostics)
                    .ok()
            });
            part.strategy = waits.collect();
        }
    }

    /// Once steps have a length, an evident part's cap is for a year: 1 − (1 − cap)^(step / year).
    fn read_cap(&mut self, part: &mut Part) {
        let Ok(Some(cell)) = self.row.cell("max_failure_chance") else {
            return;
        };
        let can_fail = part.law.life_limit(None).is_none();
        let cap = cell.parse(cell::share, self.diagnostics).ok();
        part.max_failure_chance = cap.filter(|_| can_fail);
        if let (Some(cap), Ok(Some(step)), FailureMode::Evident) = (
            &mut part.max_failure_chance,
            self.timebase.step,
            part.failure,
        ) && *cap < 1.0
        {
            *cap = -((-*cap).ln_1p() * step.days() / TimeUnit::Year.days()).exp_m1();
            self.timebase.note(cell, *cap, true);
        }
    }
}
