//! The program under construction, with what all parts share: stops, bookings and limits.

use std::collections::BTreeMap;
use std::mem::take;

use good_lp::{Constraint, Expression, ProblemVariables, Variable, VariableDefinition, variable};
use opportune_model::{Booking, ReferenceCalendar, Resource, Step};

use crate::adaptive::limits::rows::Limits;
use crate::adaptive::model::AdaptiveModel;
use crate::adaptive::prices::{Opening, Pricing, is_barred};
use crate::adaptive::proof::Bookings;
use crate::mip::formulation::names::part_name;
use crate::mip::highs::scaling::RowScale;
use crate::mip::unit_program::{StepUsage, UnitProgram};

/// All that the program is built from, since HiGHS's thread may outlive the call.
pub(super) struct Owned {
    pub(super) adaptive: AdaptiveModel,
    allows_inspections: bool,
    reference: Option<ReferenceCalendar>,
    opening: Option<Opening>,
    elements: Vec<Booking>,
}

impl Owned {
    pub(super) fn of(adaptive: &AdaptiveModel, pricing: Pricing, bookings: &Bookings) -> Self {
        Self {
            adaptive: adaptive.clone(),
            allows_inspections: pricing.allows_inspections,
            reference: pricing.reference.cloned(),
            opening: pricing.opening.cloned(),
            elements: bookings.elements.clone(),
        }
    }

    fn pricing(&self) -> Pricing<'_> {
        Pricing {
            reference: self.reference.as_ref(),
            opening: self.opening.as_ref(),
            ..Pricing::new(self.adaptive.model.unit(), self.allows_inspections)
        }
    }
}

/// Something that work needs, and that a calendar can book.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Stop,
    Setup(usize),
    Part(usize),
}

pub(super) struct Builder<'a> {
    owned: &'a Owned,
    pub(super) pricing: Pricing<'a>,
    is_named: bool,
    variables: ProblemVariables,
    names: Vec<String>,
    pub(super) objective: Expression,
    rows: Vec<Constraint>,
    /// The costs that no choice changes.
    pub(super) constant: f64,
    /// By step, the variable that is 1 if a need is booked.
    pub(super) booked: Vec<BTreeMap<Need, Variable>>,
    /// By step, the expected spending and hours.
    pub(super) money: Vec<Expression>,
    pub(super) hours: Vec<Expression>,
    /// By step and part, the chance of an extra stop.
    pub(super) extra_stops: Vec<Vec<Variable>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(owned: &'a Owned, variables: ProblemVariables, is_named: bool) -> Self {
        let pricing = owned.pricing();
        let horizon = pricing.unit.horizon();
        Self {
            owned,
            pricing,
            is_named,
            variables,
            names: Vec::new(),
            objective: Expression::default(),
            rows: Vec::new(),
            constant: 0.0,
            booked: vec![BTreeMap::new(); horizon],
            money: vec![Expression::default(); horizon],
            hours: vec![Expression::default(); horizon],
            extra_stops: vec![Vec::new(); horizon],
        }
    }

    /// Adds the stops and their bookings, which must be the first variables.
    pub(super) fn add_calendar(&mut self) {
        let horizon = self.pricing.unit.horizon();
        let elements: Vec<_> = (0..horizon).map(|step| self.add_stop(step)).collect();
        for (step, elements) in elements.iter().enumerate() {
            self.add_bookings(step, elements);
        }
    }

    /// Adds the limits, once every part has its flow.
    pub(super) fn finish(mut self) -> UnitProgram<Vec<String>> {
        self.add_limits();
        // Solvers disagree on how a model file states a constant, but all read a fixed variable.
        self.add(
            || "unavoidable".into(),
            self.constant,
            variable().clamp(1, 1),
        );
        let usage = self
            .booked
            .iter()
            .enumerate()
            .map(|(step, booked)| StepUsage {
                stop: booked[&Need::Stop],
                extra_stops: take(&mut self.extra_stops[step]),
                money: take(&mut self.money[step]),
                hours: take(&mut self.hours[step]),
            });
        UnitProgram {
            usage: usage.collect(),
            variables: self.variables,
            objective: self.objective,
            rows: self.rows,
            columns: self.names,
        }
    }

    /// Adds the stop of `step`, and gives the variables of the elements that it can book.
    fn add_stop(&mut self, step: usize) -> Vec<Variable> {
        let with = self.pricing.stop_price(step, Some(&Booking::default()));
        let without = self.pricing.stop_price(step, None);
        let range = variable()
            .integer()
            .clamp(u8::from(is_barred(without)), u8::from(!is_barred(with)));
        let [with, without] =
            [with, without].map(|price| if is_barred(price) { 0.0 } else { price });
        self.constant += self.weight(step) * without;
        let stop = self.add(
            || format!("stop_{step}"),
            self.weight(step) * (with - without),
            range,
        );
        self.money[step].add_mul(self.pricing.unit.occasion_cost(Step(step)), stop);
        self.booked[step].insert(Need::Stop, stop);
        let mut elements = Vec::new();
        for element in 1..=self.owned.elements.len() {
            let booking = self.add(
                || format!("book_{element}_{step}"),
                0.0,
                variable().binary(),
            );
            self.row(
                || format!("needs_stop_{element}_{step}"),
                Expression::from(booking).leq(stop),
            );
            elements.push(booking);
        }
        elements
    }

    /// A set-up or a part is booked exactly if some element that has it is.
    fn add_bookings(&mut self, step: usize, elements: &[Variable]) {
        let mut holders: BTreeMap<Need, Vec<Variable>> = BTreeMap::new();
        for (element, &booking) in self.owned.elements.iter().zip(elements) {
            let setups = element.groups().iter().copied().map(Need::Setup);
            for need in setups.chain(element.parts().iter().copied().map(Need::Part)) {
                holders.entry(need).or_default().push(booking);
            }
        }
        for (need, holders) in holders {
            let name = self.need_name(need);
            let cost = if let Need::Setup(_) = need {
                self.cost_of(need, step)
            } else {
                0.0
            };
            let booked = self.add(
                || format!("{name}_{step}"),
                self.weight(step) * cost,
                variable().clamp(0, 1),
            );
            self.money[step].add_mul(cost, booked);
            self.row(
                || format!("only_if_booked_{name}_{step}"),
                holders.iter().sum::<Expression>().geq(booked),
            );
            for (number, holder) in holders.into_iter().enumerate() {
                self.row(
                    || format!("books_{name}_{step}_{number}"),
                    Expression::from(holder).leq(booked),
                );
            }
            self.booked[step].insert(need, booked);
        }
    }

    fn add_limits(&mut self) {
        for (number, row) in Limits::of(self.pricing.unit).rows.into_iter().enumerate() {
            let by_step = if row.resource == Resource::Money {
                &self.money
            } else {
                &self.hours
            };
            let used: Expression = by_step[row.steps].iter().sum();
            let scale = RowScale::new(&used, row.limit);
            let used = scale.terms(&used, RowScale::CHANCE_WORK);
            self.row(
                || format!("limit_{}", number + 1),
                used.leq(scale.scaled(row.limit)),
            );
        }
    }

    pub(super) fn add(
        &mut self,
        name: impl FnOnce() -> String,
        cost: f64,
        range: VariableDefinition,
    ) -> Variable {
        let variable = self.variables.add(range);
        self.objective.add_mul(cost, variable);
        self.names.extend(self.is_named.then(name));
        variable
    }

    pub(super) fn row(&mut self, name: impl FnOnce() -> String, row: Constraint) {
        self.rows.push(if self.is_named {
            row.set_name(name())
        } else {
            row
        });
    }

    pub(super) fn weight(&self, step: usize) -> f64 {
        self.owned.adaptive.model.weight(Step(step))
    }

    pub(super) fn cost_of(&self, need: Need, step: usize) -> f64 {
        let unit = self.pricing.unit;
        match need {
            Need::Stop => unit.occasion_cost(Step(step)),
            Need::Setup(group) => unit.site().groups[group].setup_cost,
            Need::Part(part) => unit.parts()[part].replace_cost,
        }
    }

    pub(super) fn need_name(&self, need: Need) -> String {
        match need {
            Need::Stop => "stop".to_owned(),
            Need::Setup(group) => format!("setup_{}", group + 1),
            Need::Part(part) => format!("renewal_{}", part_name(self.pricing.unit, part)),
        }
    }
}
