//! A fleet's limits as the rows of the master: from plans to columns, and from duals to tolls.
//!
//! A limit has one row for its expected use. If any plan is adaptive it has a second for the firm
//! work, or for the listed course if it is a unit's own. No recursion can minimise those.
//!
//! Adaptive plans may also join a campaign with extra stops alone. The last rows are two cuts for
//! each campaign, since it is held only if some stop is planned, and has only the step's places:
//!
//! ```text
//! attendance    y_t ≤ Σ x over the columns that stop at t
//! capacity      Σ stops·x over the columns that join t ≤ limit·y_t
//! ```

use opportune_model::{Amounts, Demand, Resource, SharedLimit, SharedRules, Step, Unit};

use crate::adaptive::{Limits, Outline};
use crate::master::{Column, Load, Row, StopRule, Switch, Terms};
use crate::tolls::Tolls;

/// Which of a plan's amounts a row sums.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Expected,
    Firm,
    Listed,
}

struct Meter {
    limit: SharedLimit,
    measure: Measure,
    /// The position of the limit among the fleet's; `None` for a unit's own.
    shared: Option<usize>,
    worth: f64,
}

pub(super) struct Rows {
    rules: SharedRules,
    /// By row. The fleet's come first.
    meters: Vec<Meter>,
    shared_rows: usize,
    /// By unit, the rows of its own limits.
    own_rows: Vec<std::ops::Range<usize>>,
    /// α^t.
    weights: Vec<f64>,
    /// By step, whether any unit can work.
    is_open: Vec<bool>,
    /// The campaigns, if the plans that are given settle them.
    settled: Option<Vec<Step>>,
    /// Whether no plan has extra stops.
    is_dated: bool,
    /// They follow the meters.
    cuts: Vec<Cut>,
}

struct Cut {
    step: usize,
    kind: CutKind,
    /// A higher dual would make a stop worth having in itself, or a campaign worth avoiding.
    ceiling: f64,
}

#[derive(Clone, Copy)]
enum CutKind {
    Attendance,
    /// Of the fleet's limit at this position.
    Capacity(usize),
}

impl Rows {
    /// For these `units`, each with whether its plan is adaptive.
    pub(super) fn new(
        rules: &SharedRules,
        units: &[(&Unit, bool)],
        settled: Option<Vec<Step>>,
    ) -> Self {
        let first = units[0].0;
        let horizon = first.horizon();
        let weights = first.discount().weights(horizon);
        let is_dated = units.iter().all(|&(_, is_adaptive)| !is_adaptive);
        let overhauls: f64 = units.iter().map(|(unit, _)| unit.overhaul_cost()).sum();
        let parts = units.iter().flat_map(|(unit, _)| unit.parts());
        let all_hours: f64 = parts.map(|part| part.most_hours()).sum();

        let mut meters = Vec::new();
        for (position, limit) in rules.limits.iter().enumerate() {
            let worth = match limit.resource {
                Resource::Stops => overhauls / units.len() as f64,
                Resource::Hours if all_hours > 0.0 => overhauls / all_hours,
                _ => 1.0,
            };
            let worth =
                worth * weights[limit.steps.start.min(horizon)].max(f64::MIN_POSITIVE.sqrt());
            let meter = |measure| Meter {
                limit: limit.clone(),
                measure,
                shared: Some(position),
                worth,
            };
            meters.push(meter(Measure::Expected));
            meters.extend((!is_dated).then(|| meter(Measure::Firm)));
        }
        let shared_rows = meters.len();

        let mut own_rows = Vec::new();
        for &(unit, is_adaptive) in units {
            let first_row = meters.len();
            for row in Limits::of(unit).rows {
                let meter = |measure| Meter {
                    limit: SharedLimit::new(row.resource, row.steps.clone(), row.limit),
                    measure,
                    shared: None,
                    worth: row.worth.max(f64::MIN_POSITIVE.sqrt()),
                };
                meters.push(meter(Measure::Expected));
                meters.extend(is_adaptive.then(|| meter(Measure::Listed)));
            }
            own_rows.push(first_row..meters.len());
        }

        let is_open = |step| units.iter().any(|(unit, _)| !unit.is_closed(Step(step)));
        let mut rows = Self {
            cuts: Vec::new(),
            rules: rules.clone(),
            meters,
            shared_rows,
            own_rows,
            weights,
            is_open: (0..horizon).map(is_open).collect(),
            settled,
            is_dated,
        };
        if !is_dated {
            rows.cuts = rows.cuts_for(units);
        }
        rows
    }

    fn cuts_for(&self, units: &[(&Unit, bool)]) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for step in (0..self.is_open.len()).filter(|&step| self.has_switch(step)) {
            let cut = |kind, cost: f64| Cut {
                step,
                kind,
                ceiling: self.weights[step] * cost,
            };
            let stops = units.iter().map(|(unit, _)| unit.occasion_cost(Step(step)));
            cuts.push(cut(
                CutKind::Attendance,
                stops.fold(f64::INFINITY, f64::min),
            ));
            let mut limits = self.rules.limits.iter();
            let places = limits.position(|limit| {
                limit.resource == Resource::Stops
                    && limit.steps == (step..step + 1)
                    && limit.members.is_none()
            });
            cuts.extend(
                places.map(|limit| cut(CutKind::Capacity(limit), self.rules.campaign_cost(step))),
            );
        }
        cuts.retain(|cut| cut.ceiling.is_normal());
        cuts
    }

    fn attendance(&self) -> impl Iterator<Item = (usize, &Cut)> {
        self.cuts()
            .filter(|(_, cut)| matches!(cut.kind, CutKind::Attendance))
    }

    /// Each with its row.
    fn cuts(&self) -> impl Iterator<Item = (usize, &Cut)> {
        (self.meters.len()..).zip(&self.cuts)
    }

    pub(super) fn rules(&self) -> &SharedRules {
        &self.rules
    }

    /// The position among the fleet's limits that each row stands for, if any.
    pub(super) fn limits_by_row(&self) -> impl Iterator<Item = Option<usize>> {
        let of_cuts = self.cuts.iter().map(|cut| match cut.kind {
            CutKind::Attendance => None,
            CutKind::Capacity(limit) => Some(limit),
        });
        self.meters.iter().map(|meter| meter.shared).chain(of_cuts)
    }

    /// The rows, with these amounts for the fleet's `limits`.
    pub(super) fn under(&self, limits: &[f64]) -> Vec<Row> {
        let rows = self.meters.iter().map(|meter| {
            let mut row = Row::new(meter.limit.limit, meter.worth);
            row.is_linear = meter.measure == Measure::Expected;
            let Some(position) = meter.shared else {
                return row;
            };
            row.limit = limits[position];
            for step in self.settled.iter().flatten() {
                if meter.limit.pays_for_campaign(step.0) {
                    row.limit -= self.rules.campaign_cost(step.0);
                }
            }
            let SharedLimit {
                resource,
                steps,
                members,
                ..
            } = &meter.limit;
            if *resource != Resource::Money && steps.len() == 1 && steps.start < self.is_open.len()
            {
                let is_gated =
                    self.is_dated && self.has_switch(steps.start) && row.limit.is_finite();
                row.gate = Some(steps.start).filter(|_| is_gated && *resource == Resource::Stops);
                let counts_all = *resource == Resource::Stops && members.is_none();
                row.stops_at = Some(steps.start).filter(|_| counts_all && row.is_linear);
            }
            row
        });
        let cuts = self.cuts.iter().map(|cut| {
            let mut row = Row::new(0.0, cut.ceiling);
            row.ceiling = Some(cut.ceiling);
            if let CutKind::Capacity(limit) = cut.kind {
                row.limit = limits[limit];
                row.gate = Some(cut.step).filter(|_| row.limit.is_finite());
            }
            row
        });
        rows.chain(cuts).collect()
    }

    pub(super) fn switches(&self) -> Vec<Option<Switch>> {
        let switches = (0..self.is_open.len()).map(|step| {
            let amount = self.rules.campaign_cost(step);
            let paying =
                (0..self.shared_rows).filter(|&row| self.meters[row].limit.pays_for_campaign(step));
            let attendance = self.attendance().filter(|(_, cut)| cut.step == step);
            let on_cut = attendance.map(|(row, _)| Load { row, amount: 1.0 });
            self.has_switch(step).then(|| Switch {
                cost: self.weights[step] * amount,
                loads: paying
                    .map(|row| Load { row, amount })
                    .chain(on_cut)
                    .collect(),
            })
        });
        switches.collect()
    }

    /// What the campaigns cost that are no switches, since they are settled.
    pub(super) fn cost_of_settled_campaigns(&self) -> f64 {
        let steps = self.settled.iter().flatten();
        steps
            .map(|step| self.weights[step.0] * self.rules.campaign_cost(step.0))
            .sum()
    }

    /// The most that a plan can gain from the cuts, on these `terms`.
    pub(super) fn rewards(&self, terms: &Terms) -> f64 {
        self.attendance().map(|(row, _)| terms.prices[row]).sum()
    }

    /// By step, for the unit at this `position`.
    pub(super) fn tolls(&self, position: usize, terms: &Terms) -> Vec<Tolls> {
        let mut by_step = vec![Tolls::default(); self.is_open.len()];
        for (step, tolls) in by_step.iter_mut().enumerate() {
            tolls.own_campaign = self.weights[step] * self.rules.campaign_cost(step);
            tolls.joining = terms.joining[step];
            if self.rules.campaign_cost(step) > 0.0
                && !self.has_switch(step)
                && !self.is_settled(step)
            {
                tolls.joining = f64::INFINITY;
            }
        }
        for row in self
            .rows_of(position)
            .filter(|&row| terms.prices[row] > 0.0)
        {
            let Meter { limit, shared, .. } = &self.meters[row];
            let price = terms.prices[row];
            for (step, tolls) in by_step
                .iter_mut()
                .enumerate()
                .take(limit.steps.end)
                .skip(limit.steps.start)
            {
                match limit.resource {
                    Resource::Money => tolls.money += price,
                    Resource::Hours => tolls.hours += price,
                    _ => {
                        tolls.planned_stop += price;
                        tolls.extra_stop += price;
                    }
                }
                if limit.resource == Resource::Money && shared.is_some() {
                    tolls.own_campaign += price * self.rules.campaign_cost(step);
                }
            }
        }
        for (row, cut) in self.cuts() {
            let tolls = &mut by_step[cut.step];
            let price = terms.prices[row];
            if let CutKind::Attendance = cut.kind {
                tolls.planned_stop -= price;
            } else {
                tolls.planned_stop += price;
                tolls.extra_stop += price;
                tolls.own_campaign -= price;
            }
        }
        for (step, tolls) in by_step.iter_mut().enumerate() {
            tolls.must_stop = terms.stops[step] == StopRule::Forced;
            if terms.stops[step] == StopRule::Barred {
                tolls.planned_stop = f64::INFINITY;
            }
            if terms.is_full[step] {
                tolls.extra_stop = f64::INFINITY;
            }
        }
        by_step
    }

    /// Bars from the `tolls` of the unit at this `position` any work that passes one of the `rows`.
    pub(super) fn bar_oversized_work(&self, position: usize, rows: &[Row], tolls: &mut [Tolls]) {
        for row in self.rows_of(position).filter(|&row| rows[row].is_hard()) {
            let SharedLimit {
                resource, steps, ..
            } = &self.meters[row].limit;
            for tolls in tolls.iter_mut().take(steps.end).skip(steps.start) {
                let most = match resource {
                    Resource::Money => &mut tolls.most_money,
                    Resource::Hours => &mut tolls.most_hours,
                    _ => continue,
                };
                *most = Some(rows[row].limit.min(most.unwrap_or(f64::INFINITY)));
            }
        }
    }

    /// That of a plan of the `unit` at this `position`, whose extra stops may count on the
    /// campaigns of the steps that it `relies_on`.
    pub(super) fn column(
        &self,
        position: usize,
        unit: &Unit,
        outline: Outline,
        relies_on: impl Fn(usize) -> bool,
    ) -> Column {
        let Demand {
            stops,
            mut expected,
            mut firm,
            ..
        } = outline.demand;
        let mut column = Column {
            cost: outline.objective,
            stops: stops.iter().map(|step| step.0).collect(),
            ..Column::default()
        };

        // A unit's own budgets pay for no campaigns.
        let own_rows = self.own_rows[position].clone();
        let mut own_loads = Vec::new();
        if !own_rows.is_empty() {
            let listed = unit.outlays_under(&outline.calendar, &outline.listed);
            let listed = Vec::from_iter(listed.into_iter().map(Amounts::from));
            own_loads.extend(own_rows.map(|row| self.load(row, &expected, &listed)));
        }

        for step in (0..expected.len()).filter(|&step| !self.is_settled(step)) {
            let cost = self.rules.campaign_cost(step);
            if cost == 0.0 || expected[step][Resource::Stops] + firm[step][Resource::Stops] == 0.0 {
                continue;
            }
            if self.has_switch(step) && (column.stops.contains(&step) || relies_on(step)) {
                column.joins.push(step);
                continue;
            }
            column.cost += self.weights[step] * cost * expected[step][Resource::Stops];
            for amounts in [&mut expected[step], &mut firm[step]] {
                amounts[Resource::Money] += cost * amounts[Resource::Stops];
            }
        }
        let shared = self
            .rows_of(position)
            .take_while(|&row| row < self.shared_rows);
        column
            .loads
            .extend(shared.map(|row| self.load(row, &expected, &firm)));
        column.loads.extend(own_loads);
        column.loads.retain(|load| load.amount > 0.0);
        for (row, Cut { step, kind, .. }) in self.cuts() {
            let amount = match kind {
                CutKind::Attendance if column.stops.contains(step) => -1.0,
                CutKind::Capacity(_) if column.joins.contains(step) => {
                    expected[*step][Resource::Stops]
                }
                _ => continue,
            };
            column.loads.push(Load { row, amount });
        }
        column.loads.shrink_to_fit();
        column
    }

    /// Whether two units count against the same of the fleet's limits.
    pub(super) fn treats_alike(rules: &SharedRules, unit: usize, other: usize) -> bool {
        rules
            .limits
            .iter()
            .all(|limit| limit.covers(unit) == limit.covers(other))
    }

    /// From the `expected` amounts, or else the `other` ones that the row can measure.
    fn load(&self, row: usize, expected: &[Amounts], other: &[Amounts]) -> Load {
        let Meter { limit, measure, .. } = &self.meters[row];
        let amount = limit.sum(if *measure == Measure::Expected {
            expected
        } else {
            other
        });
        Load { row, amount }
    }

    fn rows_of(&self, position: usize) -> impl Iterator<Item = usize> {
        let shared =
            (0..self.shared_rows).filter(move |&row| self.meters[row].limit.covers(position));
        shared.chain(self.own_rows[position].clone())
    }

    fn has_switch(&self, step: usize) -> bool {
        self.settled.is_none() && self.is_open[step] && self.rules.campaign_cost(step) > 0.0
    }

    fn is_settled(&self, step: usize) -> bool {
        self.settled
            .as_ref()
            .is_some_and(|steps| steps.contains(&Step(step)))
    }
}
