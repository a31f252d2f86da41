//! Tells from the decision graphs whether some rules can be kept together.

use opportune_model::{Calendar, Model, Plan, Rule, exceeds};

use super::limits::feasibility::{Feasibility, Verdict};
use super::limits::rows::Limits;
use super::model::AdaptiveModel;
use super::outcome::assembly::Draft;
use super::prices::Pricing;
use super::proof::relaxation::Relaxation;
use super::proof::search::Context;
use super::proof::{Bookings, is_certain};
use crate::coupled::oracle::{Answer, Oracle};
use crate::deadline::Deadline;
use crate::mip::formulation::feasibility::Easing;
use crate::solution::SolveError;

pub(crate) struct GraphOracle<'a> {
    pub(crate) model: &'a Model,
    pub(crate) allows_inspections: bool,
    pub(crate) deadline: Deadline<'a>,
}

impl Oracle for GraphOracle<'_> {
    fn model(&self) -> &Model {
        self.model
    }

    fn must_stop(&self) -> bool {
        self.deadline.has_passed()
    }

    fn ask(&self, rules: &[Rule], easing: Option<Easing>) -> Result<Answer, SolveError> {
        let eased = match &easing {
            Some(Easing::BySteps { rule, steps }) => Some((rule, *steps)),
            _ => None,
        };
        if self.must_stop() {
            return Ok(Answer::Unknown);
        }
        let adaptive = AdaptiveModel::new(&self.model.keeping_only(rules, eased))?;
        let unit = adaptive.model.unit();
        let pricing = Pricing::new(unit, self.allows_inspections);
        let no_stops = Calendar::default();
        let Some(unlimited) = Draft::best(&adaptive.parts, pricing, no_stops.clone()) else {
            return Ok(Answer::Infeasible);
        };
        let limits = Limits::of(unit);
        if limits.are_kept_by(&unlimited) {
            return Ok(Answer::Feasible(unlimited.listed_course()));
        }
        let feasibility = Feasibility {
            context: Context {
                whole: &adaptive.parts,
                parts: &adaptive.parts,
                bookings: &Bookings::of(unit),
                deadline: self.deadline,
            },
            pricing,
            limits: &limits,
        };
        let mut relaxation = Relaxation::new(&adaptive.model, &adaptive.parts, &no_stops);
        if let Some(Easing::Least { rule, .. }) = easing {
            let plan = least_overrun(feasibility, &mut relaxation, &rule);
            return Ok(plan.map_or(Answer::Unknown, Answer::Feasible));
        }
        Ok(match feasibility.decide(&mut relaxation, &no_stops)? {
            Verdict::Kept(draft) => Answer::Feasible(draft.listed_course()),
            Verdict::Impossible => Answer::Infeasible,
            Verdict::Unknown => Answer::Unknown,
        })
    }
}

/// A plan that passes the budget of this `rule` by least, and keeps all other limits. Its dates
/// tell what it spends only if nothing is left to chance.
fn least_overrun(
    feasibility: Feasibility,
    relaxation: &mut Relaxation,
    rule: &Rule,
) -> Option<Plan> {
    let Feasibility {
        pricing, limits, ..
    } = feasibility;
    let row = (pricing.unit.budgets()).position(|(budget, _)| *rule == Rule::Budget(budget))?;
    let draft =
        is_certain(pricing.unit.parts()).then(|| feasibility.most_sparing(relaxation, row))??;
    let uses = limits.greatest_uses(&draft);
    let mut others = (0..uses.len()).filter(|&other| other != row);
    others
        .all(|other| !exceeds(uses[other], limits.rows[other].limit))
        .then(|| draft.listed_course())
}
