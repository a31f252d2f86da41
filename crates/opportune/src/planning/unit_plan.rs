//! The plan of one unit, of either kind.

use opportune_model::{Action, ActionKind, Activity, Cost, InspectionRule, Model, Plan, Step};
use opportune_simulation::{Estimate, Overruns, PracticeCost};
use opportune_solver::{AdaptivePlan, ListedWork, Solution, Status};
use opportune_tables::{Case, Message};

use crate::base::outcome::Warning;

/// A warning names this many dates.
const NAMED_DATES: usize = 5;

/// The plan of one unit, dated or adaptive.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnitPlan {
    /// The unit. Parts are given by their position in it, and its clock gives the steps' dates.
    pub case: Case,
    /// The work that has a date. For an adaptive plan, `listing` says what that is.
    pub plan: Plan,
    /// How much of the work `plan` holds.
    pub listing: Listing,
    /// For each action of `plan`, whether an earlier inspection's result can move it.
    pub provisional: Vec<bool>,
    /// The planned stops.
    pub stops: Vec<Step>,
    /// The expected cost. For a dated plan with inspections, it is an estimate.
    pub cost: Cost,
    /// The cost in simulation, where that is not `cost`: of acting on the results of a dated plan's
    /// inspections, or of planning again where the library chose `will_replan` itself.
    pub simulated: Option<Estimate>,
    /// About the most that such an estimate leaves out, for the stops that moved replacements need.
    pub uncounted_stop_cost: f64,
    /// How the search ended; `None` for a plan that was kept without one.
    pub proof: Option<Proof>,
    /// Whether the search left out inspections that the unit could have, so that the proof does not
    /// cover plans with them.
    pub forgoes_inspections: bool,
    /// When to replace on each result of a dated plan's inspections. Each wait leads to a step at
    /// which the work can be done.
    pub inspection_rules: Vec<InspectionRule>,
    /// The rules and the forecast of an adaptive plan; `None` for a dated one.
    pub adaptive: Option<Box<AdaptivePlan>>,
    /// The chances that an adaptive plan runs over the hours and budgets, if the site has any.
    pub overruns: Option<Box<Overruns>>,
    /// Whether an adaptive plan's next actions were chosen for a planner who will plan again.
    pub will_replan: bool,
    /// What a planner should know about this plan.
    pub warnings: Vec<Warning>,
    /// What today's practice costs on the same basis, if the case has one.
    pub today: Option<PracticeCost>,
}

/// How much of a plan's work is listed with dates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// All of it. For an adaptive plan, that is what its rules do if nothing fails and wear goes at
    /// its usual pace.
    WholeHorizon,
    /// Each part's next action under an adaptive plan.
    NextActions,
}

/// How a search ended, and what it proved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// Why it ended.
    pub status: Status,
    /// No plan of this kind costs less, unless it has a higher `change_charge`.
    pub bound: f64,
    /// The share of the plan's cost that a better plan could still save.
    pub gap: f64,
    /// What the plan was charged for differing from a previous one. It is not part of the cost.
    pub change_charge: f64,
}

/// One piece of a plan's work.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Work<'a> {
    /// What is done to which part, and when.
    pub action: Action,
    /// The name of the part.
    pub component: &'a str,
    /// Whether an earlier inspection's result can move it.
    pub is_provisional: bool,
    /// Under an adaptive plan, the chance that it is done at its step, over all that can happen.
    pub chance: Option<f64>,
    /// The position of the repair that `action` stands for, if it is one.
    pub repair: Option<usize>,
}

impl Work<'_> {
    /// What is done.
    pub fn activity(&self) -> Activity {
        Activity::of(self.action, self.repair)
    }
}

impl UnitPlan {
    /// The work that has a date, in order of time.
    pub fn work(&self) -> impl Iterator<Item = Work<'_>> + Clone {
        let parts = self.case.unit().parts();
        let mut of_actions = self.provisional.iter().copied();
        self.plan.activities().map(move |activity| {
            let listed = self.listed(activity);
            let is_provisional = match activity.repair() {
                Some(_) => listed.map(|work| work.is_provisional),
                None => of_actions.next(),
            };
            Work {
                action: activity.action(),
                component: &parts[activity.part].name,
                is_provisional: is_provisional.unwrap_or(false),
                chance: listed.map(|work| work.chance),
                repair: activity.repair(),
            }
        })
    }

    /// Whether `cost` is only an estimate, as it is for a dated plan with inspections.
    pub fn is_estimated(&self) -> bool {
        let mut actions = self.plan.actions().iter();
        self.adaptive.is_none() && actions.any(|action| action.kind == ActionKind::Inspect)
    }

    fn listed(&self, activity: Activity) -> Option<&ListedWork> {
        let listed = &self.adaptive.as_ref()?.listed;
        let position = listed.binary_search_by_key(&activity, ListedWork::activity);
        position.ok().map(|position| &listed[position])
    }
}

/// The dated plan that a search found.
pub fn solved_plan(case: &Case, model: &Model, solution: &Solution) -> UnitPlan {
    let proof = Proof {
        status: solution.status,
        bound: solution.bound,
        gap: solution.gap(),
        change_charge: solution.change_charge,
    };
    UnitPlan {
        proof: Some(proof),
        ..kept_plan(case, model, &solution.plan)
    }
}

/// A dated plan of which nothing has been proven.
pub fn kept_plan(case: &Case, model: &Model, plan: &Plan) -> UnitPlan {
    let mut rules = model.inspection_rules(plan);
    for rule in &mut rules {
        for outcome in &mut rule.outcomes {
            let reaction = model.reaction_step(rule.part, rule.step, outcome.wait);
            outcome.wait = reaction.0 - rule.step.0;
        }
        rule.outcomes.shrink_to_fit();
    }
    let evaluation = model.evaluate(plan);
    let mut warnings = Warning::of_model(model.plan_warnings(plan));
    for inspections in evaluation.unvalued.chunk_by(|a, b| a.part == b.part) {
        warnings.push(unvalued_warning(case, inspections));
    }
    UnitPlan {
        case: case.clone(),
        plan: plan.clone(),
        listing: Listing::WholeHorizon,
        simulated: None,
        overruns: None,
        forgoes_inspections: false,
        provisional: plan.provisional(),
        stops: case.unit().stops(plan),
        cost: evaluation.cost,
        uncounted_stop_cost: model.unplanned_stop_cost(plan, &rules),
        proof: None,
        inspection_rules: rules,
        adaptive: None,
        will_replan: false,
        today: None,
        warnings,
    }
}

/// An adaptive plan, made for a planner who `will_replan` or for one who keeps to its rules.
pub fn adaptive_plan(
    case: &Case,
    adaptive: AdaptivePlan,
    listing: Listing,
    will_replan: bool,
) -> UnitPlan {
    let plan = match listing {
        Listing::WholeHorizon => adaptive.listed_course(),
        Listing::NextActions => adaptive.next_actions(),
    };
    let provisional = match listing {
        Listing::WholeHorizon => {
            let actions = adaptive.listed.iter().filter(|work| work.repair.is_none());
            actions.map(|work| work.is_provisional).collect()
        }
        Listing::NextActions => plan.provisional(),
    };
    UnitPlan {
        case: case.clone(),
        plan,
        listing,
        provisional,
        simulated: None,
        overruns: None,
        forgoes_inspections: false,
        stops: adaptive.calendar.clone(),
        cost: adaptive.cost,
        uncounted_stop_cost: 0.0,
        proof: Some(Proof {
            status: adaptive.status,
            bound: adaptive.bound,
            gap: adaptive.gap(),
            change_charge: adaptive.change_charge,
        }),
        inspection_rules: Vec::new(),
        will_replan: will_replan && !case.unit().has_sets_or_beliefs(),
        today: None,
        warnings: Warning::of_parts(adaptive.warnings.iter().cloned()),
        adaptive: Some(Box::new(adaptive)),
    }
}

/// For the `inspections` of one part that the estimate gives no value. A search has no use for
/// them, so they are there because they were fixed or frozen.
fn unvalued_warning(case: &Case, inspections: &[Action]) -> Warning {
    let named = inspections.iter().take(NAMED_DATES);
    let labels: Vec<_> = named
        .map(|action| case.clock().label(action.step.0 as i64))
        .collect();
    let mut dates = labels.join(", ");
    match inspections.len() - labels.len() {
        0 => {}
        more @ ..1000 => dates += &format!(" and {more} more"),
        // A horizon has far fewer than a million steps.
        more => dates += &format!(" and {},{:03} more", more / 1000, more % 1000),
    }
    let text = format!(
        "the fixed inspection at {dates} is paid for but earns nothing in the estimate, which \
         values one inspection shortly before each replacement. "
    );
    Warning {
        part: inspections[0].part,
        message: Message::new(text)
            .phrase("`simulate`")
            .text(" shows what it is worth"),
    }
}
