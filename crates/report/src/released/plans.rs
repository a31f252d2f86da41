//! Plans from the caller's own solutions.

use std::sync::{Arc, OnceLock};

use opportune::{Listing, SweptInput, adapters};
use opportune_model::Model;
use opportune_simulation::{AdaptiveReplan, Replan, Review, SweepPoint};
use opportune_solver::{AdaptivePlan, Solution};
use opportune_tables::Case;

use crate::released::units::Units;
use crate::render::output::Output;
use crate::results;
use crate::results::plan::frame::Frame;

/// The plan of one unit. It is far smaller than the unit's [`Model`], which a fleet need not keep.
#[derive(Debug, Clone)]
pub struct UnitPlan(opportune::UnitPlan);

impl UnitPlan {
    /// The plan that a search found.
    pub fn new(case: &Case, model: &Model, solution: &Solution) -> Self {
        Self(adapters::solved_plan(case, model, solution))
    }

    /// An adaptive plan, which was made for a planner who `will_replan` or for one who keeps to its
    /// rules.
    pub fn adaptive(case: &Case, plan: AdaptivePlan, will_replan: bool) -> Self {
        Self(adapters::adaptive_plan(
            case,
            plan,
            Listing::NextActions,
            will_replan,
        ))
    }
}

/// The new plan of one unit, beside its previous one.
#[derive(Debug, Clone)]
pub struct UnitReplan(opportune::UnitReplan);

impl UnitReplan {
    /// A unit that was solved again. `case` and `model` are those from the new start.
    pub fn new(case: &Case, model: &Model, review: &Review, replan: Replan) -> Self {
        Self(adapters::solved_replan(case, model, review, replan))
    }

    /// A unit that has a new adaptive plan. `will_replan` is as for [`UnitPlan::adaptive`].
    pub fn adaptive(
        case: &Case,
        review: &Review,
        replan: AdaptiveReplan,
        will_replan: bool,
    ) -> Self {
        Self(adapters::adaptive_replan(case, review, replan, will_replan))
    }

    /// A unit of a fleet whose previous plan stands.
    pub fn kept(case: &Case, model: &Model, review: &Review) -> Self {
        Self(adapters::kept_replan(case, model, review))
    }
}

/// The output of `plan`: the details of one unit, or the summary of a fleet.
pub fn plan(units: &Units, plans: Vec<UnitPlan>) -> Output {
    let plans = plans.into_iter().map(|UnitPlan(plan)| plan).collect();
    results::plan::output::output(&units.gathered, plans, &frame(units))
}

/// The output of `replan`.
pub fn replan(units: &Units, replans: Vec<UnitReplan>) -> Output {
    let replans = replans
        .into_iter()
        .map(|UnitReplan(replan)| replan)
        .collect();
    results::replan::output::output(&units.gathered, replans, frame(units))
}

/// The output of `plan --sweep`: the `base` plan of one unit, and a point for each value of
/// `input`.
pub fn sweep(units: &Units, base: UnitPlan, input: &SweptInput, points: &[SweepPoint]) -> Output {
    let points: Vec<_> = points.iter().map(adapters::sweep_point).collect();
    results::sweep::output(&units.gathered, base.0, &frame(units), input, &points)
}

/// These callers cannot say whether they want a page, so the appraisal waits until one is made.
fn frame(units: &Units) -> Frame {
    let is_alone = !units.gathered.is_fleet();
    let appraisal = OnceLock::new();
    Frame::new(Arc::new(move |plans| {
        appraisal
            .get_or_init(|| adapters::appraise(plans, is_alone))
            .clone()
    }))
}

#[cfg(test)]
mod tests {
    use opportune::{PlanKind, PlanRequest};
    use opportune_solver::{Options, solve};
    use opportune_tables::{Overrides, read_fleet_from};

    use super::*;

    #[test]
    fn a_callers_own_solution_gives_the_page_of_an_appraised_plan() {
        let parts = "component,model,life,states,replace_cost,failure_cost,inspect_cost\n\
                     gear,stages,8,4,10,200,0.5";
        let files = [
            ("case.toml", "horizon = 12\noccasion_cost = 20"),
            ("components.csv", parts),
        ];
        let fleet = read_fleet_from("pump", &files, &Overrides::default()).unwrap();
        let case = &fleet.cases()[0];
        let model = Model::new(case.unit().clone());
        let solution = solve(&model, &Options::default()).unwrap();
        let mut units = Units::new(case.notes());
        units.add(case, model.warnings(), None);
        let page = plan(&units, vec![UnitPlan::new(case, &model, &solution)]).html();
        assert!(page.contains("usual practice") && page.contains("Chance of failure"));

        let mut request = PlanRequest::default();
        request.appraise = true;
        request.kind = PlanKind::Dated;
        request.solve.check_estimates = false;
        let plans = opportune::plan(&fleet, &request).unwrap();
        assert_eq!(page, crate::draw::plans(plans).unwrap().html());
    }
}
