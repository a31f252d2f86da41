//! Tells from the decision graphs whether some rules can be kept together.

use opportune_model::{Calendar, Model, Plan, Rule};

use super::deadline::Deadline;
use super::model::AdaptiveModel;
use super::outcome::assembly::Draft;
use super::prices::Pricing;
use crate::coupled::oracle::{Answer, Oracle};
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
            Some(Easing::Least { .. }) => return Ok(Answer::Unknown),
            None => None,
        };
        if self.must_stop() {
            return Ok(Answer::Unknown);
        }
        let adaptive = AdaptiveModel::new(&self.model.keeping_only(rules, eased))?;
        let pricing = Pricing::new(adaptive.model.unit(), self.allows_inspections);
        Ok(
            match Draft::best(&adaptive.parts, pricing, Calendar::default()) {
                Some(_) => Answer::Feasible(Plan::default()),
                None => Answer::Infeasible,
            },
        )
    }
}
