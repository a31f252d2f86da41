//! Which model plans a unit, and the best plan of that model.

use std::time::Instant;

use opportune_model::{Calendar, Part, Unit};
use opportune_simulation::{
    ExecutionPolicy, PracticeCost, overruns, price_practice, simulate, site_violations,
};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Method, Options, SolveError, Status};
use opportune_tables::Message;

use crate::base::options::{PlanKind, SolveOptions};
use crate::planning::effort::Job;
use crate::planning::unit_plan::{Listing, UnitPlan, adaptive_plan};

/// No input is known to a tenth of a per cent, and each further digit multiplies the proof's work.
const ADAPTIVE_GAP: f64 = 1e-3;

/// A simulation that only adds to a plan is left out if it was cut below this.
pub(crate) const FEWEST_RUNS: usize = 200;

/// The model that plans a unit.
pub(crate) enum Choice {
    Adaptive,
    /// With its `cause`, if an adaptive plan would be better.
    Dated {
        cause: Option<Message>,
    },
}

pub(crate) fn choose(unit: &Unit, kind: PlanKind, request: &SolveOptions) -> Choice {
    let is_inspected = request.inspections && unit.parts().iter().any(Part::is_inspectable);
    let is_adaptive = match kind {
        PlanKind::Adaptive => true,
        PlanKind::Dated => false,
        PlanKind::Auto if unit.beyond_dates(request.inspections).is_some() => {
            request.formulation.is_none()
        }
        PlanKind::Auto => match call_for_dates(unit, request).filter(|_| is_inspected) {
            Some(cause) => return Choice::Dated { cause: Some(cause) },
            None => is_inspected,
        },
    };
    if is_adaptive {
        Choice::Adaptive
    } else {
        Choice::Dated { cause: None }
    }
}

/// What the case or the request has that only the dated model can use.
fn call_for_dates(unit: &Unit, request: &SolveOptions) -> Option<Message> {
    if request.formulation.is_some() {
        Some(Message::default().option("formulation"))
    } else if request.method != Method::Auto {
        Some(Message::default().option("method"))
    } else {
        dated_column(unit).map(|column| format!("the column {column}").into())
    }
}

/// The note on a dated plan that has this `cause`.
pub(crate) fn dated_note(cause: Message) -> Message {
    cause.text(
        " asks for a dated plan, in which the worth of inspections is only an estimate. Without \
         it, the plan is adaptive and its cost is exact",
    )
}

pub(crate) fn adaptive_gap(request: &SolveOptions) -> f64 {
    request.gap.unwrap_or(ADAPTIVE_GAP)
}

impl Job<'_> {
    /// Does the work on the model that `kind` chooses for this unit, with the options for it.
    ///
    /// Where the choice is the library's and no adaptive plan can be had, the unit gets the best
    /// plan without inspections. That has an exact cost, and beats a dated plan that has them.
    pub(crate) fn on_chosen_model<T>(
        &self,
        kind: PlanKind,
        adaptive: impl FnOnce(&AdaptiveModel, &Options) -> Result<T, SolveError>,
        dated: impl FnOnce(&Options) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        if let Choice::Dated { cause } = choose(self.model.unit(), kind, self.request) {
            if let Some(cause) = cause {
                self.note(dated_note(cause));
            }
            return dated(self.options);
        }
        let started = Instant::now();
        let without_inspections = |note: Message| {
            self.note(note);
            let mut options = self.options_since(started);
            options.inspections = false;
            dated(&options)
        };
        let can_fall_back = self.model.unit().beyond_dates(false).is_none();
        if let Some(needed) = self.allowance.adaptive_need.filter(|_| can_fall_back) {
            let seconds = needed.as_secs().to_string();
            let note = Message::new(
                "the plan has no inspections, since there was no time to plan them. Try ",
            );
            return without_inspections(note.option_with("time_limit", seconds));
        }
        let outcome = AdaptiveModel::new(self.model).and_then(|model| {
            let mut options = self.options_since(started);
            options.gap = adaptive_gap(self.request);
            adaptive(&model, &options)
        });
        match outcome {
            Err(SolveError::Unsuitable(reason)) if kind == PlanKind::Auto && can_fall_back => {
                without_inspections(format!("the plan has no inspections, since {reason}").into())
            }
            outcome => outcome,
        }
    }

    fn options_since(&self, started: Instant) -> Options {
        let mut options = self.options.clone();
        options.time_limit = options.time_limit.saturating_sub(started.elapsed());
        options
    }

    /// The `best` plan found, or the stops of today's practice with the best rules if those cost
    /// less. They can, by as much as the search left unproven.
    pub(crate) fn or_todays_stops(
        &self,
        adaptive: &AdaptiveModel,
        best: AdaptivePlan,
        options: &Options,
    ) -> AdaptivePlan {
        let unit = self.model.unit();
        let is_open = best.status != Status::Optimal && !options.will_replan;
        let Some(practice) = self.case.practice().filter(|_| is_open) else {
            return best;
        };
        let calendar = Calendar::of_plan(unit, &practice.plan);
        match adaptive.plan_for(&calendar, &practice.plan, options) {
            Ok(mut plan)
                if plan.cost.total() < best.cost.total()
                    && site_violations(unit, &plan).is_empty() =>
            {
                plan.bound = best.bound.min(plan.cost.total());
                plan.status = best.status;
                plan
            }
            _ => best,
        }
    }

    /// What today's practice costs on the basis of an `adaptive` plan, or else of a dated one.
    pub(crate) fn price_today(&self, adaptive: Option<&AdaptiveModel>) -> Option<PracticeCost> {
        price_practice(self.model, adaptive, self.case.practice()?, &self.sampling).ok()
    }

    /// An adaptive `plan` of this unit, with its chances of running over the site's limits. A unit
    /// with no limits and no practice needs no `adaptive` model.
    pub(crate) fn finish_adaptive(
        &self,
        adaptive: Option<&AdaptiveModel>,
        plan: AdaptivePlan,
        kind: PlanKind,
        will_replan: bool,
    ) -> UnitPlan {
        let listing = match kind {
            PlanKind::Adaptive => Listing::NextActions,
            _ => Listing::WholeHorizon,
        };
        let overruns = adaptive.map(|adaptive| overruns(adaptive.model(), &plan, &self.sampling));
        let figure = "the chance of running over the hours or a budget";
        let overruns = overruns.filter(|made| made.runs > 0 && self.has_enough(made.runs, figure));
        let mut parts = self.case.unit().parts().iter();
        let is_optional = |part: &Part| part.is_inspectable() && part.inspect_every.is_none();
        UnitPlan {
            forgoes_inspections: !self.options.inspections && parts.any(is_optional),
            today: adaptive.and_then(|_| self.price_today(adaptive)),
            overruns: overruns.map(Box::new),
            ..adaptive_plan(self.case, plan, listing, will_replan)
        }
    }

    /// A dated `plan` of this unit, with its simulated cost if its own is an estimate.
    pub(crate) fn finish_dated(
        &self,
        mut plan: UnitPlan,
        options: &Options,
    ) -> Result<UnitPlan, SolveError> {
        let mut parts = self.model.unit().parts().iter();
        plan.forgoes_inspections = !options.inspections && parts.any(Part::is_inspectable);
        if options.inspections && self.model.unit().parts().iter().any(Part::has_proof_test) {
            self.note("a dated plan has no proof tests; the default plan does".into());
        }
        plan.today = self.price_today(None);
        if plan.is_estimated() && (self.request.check_estimates || plan.today.is_some()) {
            let policy = ExecutionPolicy::ByRules(&plan.plan);
            let has_time = !self.sampling.is_out_of_time();
            let simulation = has_time
                .then(|| simulate(self.model, policy, &self.sampling))
                .transpose()?;
            let runs = simulation.as_ref().map_or(0, |made| made.totals.len());
            if self.has_enough(runs, "the plan's true cost") {
                plan.simulated = simulation.map(|made| made.total);
            }
        }
        Ok(plan)
    }

    /// Whether so many `runs` can stand behind a `figure`. If not, a note says that it is missing.
    fn has_enough(&self, runs: usize, figure: &str) -> bool {
        if runs < FEWEST_RUNS {
            self.note(format!("there was no time to simulate {figure}").into());
        }
        runs >= FEWEST_RUNS
    }
}

/// A column of the dated model's estimate that some part of `unit` fills in.
pub(crate) fn dated_column(unit: &Unit) -> Option<&'static str> {
    let mut inspectable = unit
        .parts()
        .iter()
        .filter(|part| part.has_condition_to_inspect());
    inspectable.find_map(|part| {
        if part.strategy.is_some() {
            Some("strategy")
        } else {
            part.delay_gain.map(|_| "delay_gain")
        }
    })
}
