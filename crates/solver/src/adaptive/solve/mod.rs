//! The order in which an adaptive plan is sought and proven.

mod unproven;

use std::time::Instant;

use opportune_model::{Calendar, End, Model, Plan};

use super::dated::DatedSolver;
use super::limits::feasibility::{Feasibility, Verdict};
use super::limits::rows::Limits;
use super::limits::search::LimitedSearch;
use super::lookahead::LookaheadPolicy;
use super::mip;
use super::model::AdaptiveModel;
use super::outcome::assembly::{Draft, cheapest};
use super::outcome::plan::AdaptivePlan;
use super::part::recursion::LANES;
use super::prices::{Pricing, is_barred};
use super::proof::relaxation::Relaxation;
use super::proof::search::{CalendarSearch, Context};
use super::proof::{Bookings, neighbours};
use crate::block_replacement::best_block_replacement;
use crate::deadline::{CLOSED_GAP, Deadline};
use crate::mip::highs::scaling::CostScale;
use crate::options::{Method, Options, Progress};
use crate::practices::{own_intervals, run_to_failure};
use crate::solution::{Solution, SolveError, Status, relative_gap};

/// Under limits, the plan that ignores them is first proven to no finer a gap than this.
const UNLIMITED_GAP: f64 = 0.005;

/// A grid of beliefs leaves a gap of its own, so its calendars are proven to no finer one than
/// this.
const BELIEF_GAP: f64 = 0.004;

/// A dated plan's printed cost can be this share above its cost on the graphs, where those price
/// continuous wear, renewal in mid-step or the wear left at the end.
const OTHER_BASIS: f64 = 0.02;

/// Turning a calendar into rules takes about as long as this many passes of the recursion.
const PASSES_TO_FINISH: u32 = 4;

/// The best adaptive plan of `model`, or the best found when time runs out or the run is
/// interrupted. `report` hears of its progress.
///
/// # Errors
/// As for [`solve`](crate::solve), and [`SolveError::Unsuitable`] if the unit is too large.
pub fn solve_adaptive(
    model: &Model,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<AdaptivePlan, SolveError> {
    let started = Instant::now();
    AdaptiveModel::new(model)?.solve_since(started, options, report)
}

impl AdaptiveModel {
    /// As [`solve_adaptive`].
    pub fn solve(
        &self,
        options: &Options,
        report: &(dyn Fn(Progress) + Sync),
    ) -> Result<AdaptivePlan, SolveError> {
        self.solve_since(Instant::now(), options, report)
    }

    fn solve_since(
        &self,
        started: Instant,
        options: &Options,
        report: &(dyn Fn(Progress) + Sync),
    ) -> Result<AdaptivePlan, SolveError> {
        let unit = self.model.unit();
        let deadline = Deadline::new(started, options.time_allowed(started), &options.interrupt);
        let report = |cost: f64, bound: f64| {
            if !is_barred(cost) {
                let gap = relative_gap(cost, bound).min(1.0);
                report(Progress {
                    elapsed: deadline.elapsed(),
                    cost,
                    gap,
                });
            }
        };
        let solve = Solve {
            adaptive: self,
            options,
            deadline,
            report: &report,
            pricing: Pricing {
                reference: options.reference_calendar.as_ref(),
                ..Pricing::new(unit, options.inspections)
            },
            limits: &Limits::of(unit),
            bookings: &Bookings::of(unit),
        };
        // On a thread of the pool, small parallel steps run without a hand-over.
        rayon::scope(|_| {
            if !self.is_bound() {
                solve.without_proof()
            } else if options.will_replan && !unit.has_sets_or_beliefs() {
                solve.for_replanning()
            } else {
                solve.run()
            }
        })
    }
}

#[derive(Clone, Copy)]
struct Solve<'a> {
    adaptive: &'a AdaptiveModel,
    options: &'a Options,
    deadline: Deadline<'a>,
    /// Hears of the best cost and the bound.
    report: &'a (dyn Fn(f64, f64) + Sync),
    pricing: Pricing<'a>,
    limits: &'a Limits,
    bookings: &'a Bookings,
}

impl<'a> Solve<'a> {
    /// The best plan that begins as the lookahead policy would, with the bound of all plans.
    fn for_replanning(self) -> Result<AdaptivePlan, SolveError> {
        let first_half = self.deadline.sooner_by(self.deadline.left() / 2);
        let free = Self {
            deadline: first_half,
            ..self
        }
        .run()?;
        let policy = LookaheadPolicy::new(&self.adaptive.model, self.options.inspections, false)?;
        let opening = policy.opening();
        let pricing = Pricing {
            opening: opening.as_ref(),
            ..self.pricing
        };
        match (Solve { pricing, ..self }).run() {
            Ok(mut plan) => {
                let bound = free.bound + free.change_charge + free.renewal_credit;
                plan.bound =
                    (bound - plan.change_charge - plan.renewal_credit).min(plan.cost.total());
                if plan.status == Status::Optimal && !self.is_closed(plan.gap()) {
                    plan.status = Status::Searched;
                }
                Ok(plan)
            }
            // That policy takes no heed of hours and budgets.
            Err(SolveError::Unsuitable(_)) => Ok(free),
            Err(error) => Err(error),
        }
    }

    fn run(self) -> Result<AdaptivePlan, SolveError> {
        let model = &self.adaptive.model;
        let first = self.first_dated_plan()?;
        let first_calendar = match &first {
            Some(first) => Calendar::of_plan(model.unit(), &first.plan),
            // Making rules for beliefs takes longer than a better first calendar saves.
            None if model.unit().has_sets_or_beliefs() => Calendar::default(),
            None => self.stops_of_parts_alone()?,
        };
        let mut relaxation = Relaxation::new(model, &self.adaptive.parts, &first_calendar);
        let whole = &self.adaptive.parts;
        let restricted = self
            .adaptive
            .is_very_large()
            .then(|| relaxation.restricted(model.unit(), whole));
        let mut context = Context {
            whole,
            parts: restricted.as_deref().unwrap_or(whole),
            bookings: self.bookings,
            deadline: self.deadline,
        };

        let before = self.deadline.elapsed();
        let mut search = CalendarSearch::new(
            context,
            self.pricing,
            self.seeds(first_calendar),
            self.report,
        );
        let one_pass = self.deadline.elapsed() - before;
        context.deadline = self.deadline.sooner_by(one_pass * PASSES_TO_FINISH);
        search.set_deadline(context.deadline);
        search.bound_by_equal_shares(&relaxation);
        let mut dated_plans = Vec::from_iter(first.iter().map(|first| first.plan.clone()));
        let first = first.as_ref();
        dated_plans.extend(self.search_without_limits(&mut search, &mut relaxation, first)?);
        let mut candidates = self.drafts_that_keep_limits(context, &mut search, &mut relaxation);
        let mut bound = search.bound;
        let least = candidates
            .iter()
            .map(Draft::objective)
            .fold(f64::INFINITY, f64::min);
        let is_proven = least.is_finite() && self.is_closed(relative_gap(least, bound));
        if !is_proven && first.is_some_and(|first| first.bound < self.cutoff_for_dated(least)) {
            dated_plans.push(best_block_replacement(model).plan);
            dated_plans.extend([own_intervals(model), run_to_failure(model)]);
        }
        if candidates.is_empty() && first.is_none() {
            candidates.extend(self.any_that_fits(
                context,
                &mut relaxation,
                &search.best.calendar,
            )?);
        } else if candidates.is_empty() && self.limits.is_empty() && model.unit().is_coupled() {
            dated_plans.push(self.dated().exact()?.plan);
        }
        self.add_dated(&dated_plans, &mut candidates);
        let mut best = cheapest(candidates).ok_or_else(|| {
            let reason = "no adaptive plan keeps the rules after every failure and result";
            SolveError::Unsuitable(reason.into())
        })?;

        if self.limits.is_empty() {
            best = best.with_certain_stops();
        } else if !is_proven {
            let mut seeds = vec![best.calendar.clone(), search.best.calendar];
            seeds.extend(self.pricing.reference_calendar());
            let mut limited =
                LimitedSearch::new(context, self.pricing, self.limits, best, bound, self.report);
            limited.run(seeds, &mut relaxation, self.options.gap)?;
            bound = limited.bound;
            best = limited.best;
        }
        let was_cut_short = context.deadline.has_passed();
        Ok(with_bound(
            best.finish(),
            bound,
            self.options.gap,
            self.deadline,
            was_cut_short,
        ))
    }

    /// A plan without inspections to start from, unless the unit has more than dates can honour.
    fn first_dated_plan(self) -> Result<Option<Solution>, SolveError> {
        if self.pricing.unit.beyond_dates(false).is_some() {
            Ok(None)
        } else if self.limits.is_empty() {
            self.dated().uncoupled().map(Some)
        } else {
            self.dated().exact().map(Some)
        }
    }

    /// The stops that the parts would make if each paid only its share of them.
    fn stops_of_parts_alone(self) -> Result<Calendar, SolveError> {
        let unit = self.pricing.unit;
        let pricing = Pricing {
            shares: std::slice::from_ref(&self.bookings.equal_shares),
            ..Pricing::new(unit, self.options.inspections)
        };
        let draft = Draft::best(&self.adaptive.parts, pricing, Calendar::default());
        let listed = draft.ok_or(SolveError::Infeasible)?.listed_course();
        Ok(Calendar::of_plan(unit, &listed))
    }

    /// A plan that keeps the limits, from the `best` calendar that ignores them.
    fn any_that_fits<'b>(
        self,
        context: Context<'b>,
        relaxation: &mut Relaxation,
        best: &Calendar,
    ) -> Result<Option<Draft<'b>>, SolveError>
    where
        'a: 'b,
    {
        if self.limits.is_empty() {
            return Ok(None);
        }
        let feasibility = Feasibility {
            context,
            pricing: self.pricing,
            limits: self.limits,
        };
        match feasibility.decide(relaxation, best)? {
            Verdict::Kept(draft) => Ok(Some(*draft)),
            Verdict::Impossible => Err(SolveError::Infeasible),
            Verdict::Unknown if self.deadline.has_passed() => Err(SolveError::NoPlanInTime),
            Verdict::Unknown => Err(SolveError::Unsuitable(
                "no plan was found that keeps all the budgets and crew hours together, though none \
                 of them is known to be too tight by itself; raise the tightest".into(),
            )),
        }
    }

    /// As many calendars as one pass prices.
    fn seeds(self, first: Calendar) -> Vec<Calendar> {
        let mut seeds = vec![first];
        seeds.extend(self.pricing.reference_calendar());
        seeds.extend(neighbours::periodic(
            self.pricing.unit,
            &self.bookings.all(),
        ));
        seeds
            .into_iter()
            .take(LANES)
            .map(|seed| self.pricing.with_frozen_stops(seed))
            .collect()
    }

    /// Finds and proves the best calendar if hours and budgets are ignored. It gives the best plan
    /// without inspections, if the `first` doesn't show that to be dearer.
    fn search_without_limits(
        self,
        search: &mut CalendarSearch,
        relaxation: &mut Relaxation,
        first: Option<&Solution>,
    ) -> Result<Option<Plan>, SolveError> {
        let gap = self.options.gap;
        if matches!(self.options.method, Method::Highs | Method::ColdHighs) {
            self.search_on_highs(search)?;
            return Ok(None);
        }
        if self.pricing.unit.has_sets_or_beliefs() {
            search.prove(relaxation, gap.max(BELIEF_GAP));
            return Ok(None);
        }
        if !self.limits.is_empty() {
            search.follow_life_limits(relaxation, gap.max(UNLIMITED_GAP));
            search.prove(relaxation, gap.max(UNLIMITED_GAP));
            return Ok(None);
        }
        let Some(first) = first else {
            search.follow_life_limits(relaxation, gap);
            search.prove(relaxation, gap);
            return Ok(None);
        };
        // With bookings a sweep is slow, and the dated plan is the better start for it.
        if self.bookings.elements.is_empty() {
            search.refine(relaxation, gap);
        }
        let cutoff = self.cutoff_for_dated(search.best.cost);
        let dated = self
            .dated()
            .best_below(cutoff, first, self.bookings, &search.best.calendar)?;
        let calendar = dated
            .as_ref()
            .map(|plan| Calendar::of_plan(self.pricing.unit, plan));
        search.offer(Vec::from_iter(
            calendar.map(|calendar| self.pricing.with_frozen_stops(calendar)),
        ));
        search.follow_life_limits(relaxation, gap);
        search.prove(relaxation, gap);
        Ok(dated)
    }

    /// Costs are scaled for the best plan so far, and again if HiGHS finds one of another order.
    fn search_on_highs(self, search: &mut CalendarSearch) -> Result<(), SolveError> {
        loop {
            let scale = CostScale::new(search.best.cost);
            let solved = mip::solve(
                self.adaptive,
                self.pricing,
                self.bookings,
                self.options,
                self.deadline,
                scale,
            )?;
            search.offer(Vec::from_iter(solved.calendar));
            if scale.suits(search.best.cost) {
                search.bound = search.bound.max(solved.bound);
                return Ok(());
            }
        }
    }

    /// The best calendar with its best rules, if that keeps the limits as it is. The proof, which
    /// was coarse in case it didn't, is then finished.
    fn drafts_that_keep_limits<'b>(
        self,
        context: Context<'b>,
        search: &mut CalendarSearch,
        relaxation: &mut Relaxation,
    ) -> Vec<Draft<'b>>
    where
        'a: 'b,
    {
        let mut drafts: Vec<Draft> = Vec::new();
        while !is_barred(search.best.cost)
            && drafts
                .last()
                .is_none_or(|last| last.calendar != search.best.calendar)
            && let Some(draft) =
                Draft::best(context.parts, self.pricing, search.best.calendar.clone())
            && self.limits.are_kept_by(&draft)
        {
            drafts.push(draft);
            if !self.limits.is_empty() && self.options.method == Method::Auto {
                search.prove(relaxation, self.options.gap);
            }
        }
        drafts
    }

    /// Adds those of the dated `plans` that keep every rule and may beat the `candidates`: their
    /// stops with the best rules, and their dates as they are. Rules can do all that dates can,
    /// unless `min_life` or a limit stands in their way.
    fn add_dated<'b>(self, plans: &'b [Plan], candidates: &mut Vec<Draft<'b>>)
    where
        'a: 'b,
    {
        let whole = &self.adaptive.parts;
        for plan in plans {
            let to_beat = candidates
                .iter()
                .map(Draft::objective)
                .fold(f64::INFINITY, f64::min);
            let evaluation = self.adaptive.model.evaluate(plan);
            if !evaluation.violations.is_empty()
                || evaluation.cost.total() >= self.cutoff_for_dated(to_beat)
            {
                continue;
            }
            let calendar = self
                .pricing
                .with_frozen_stops(Calendar::of_plan(self.pricing.unit, plan));
            let by_rules = Draft::best(whole, self.pricing, calendar.clone());
            let by_dates =
                Draft::prescribed(&self.adaptive.model, whole, self.pricing, plan, calendar);
            let drafts = by_rules.into_iter().chain(by_dates);
            candidates.extend(drafts.filter(|draft| self.limits.are_kept_by(draft)));
        }
    }

    fn dated(self) -> DatedSolver<'a> {
        DatedSolver {
            model: &self.adaptive.model,
            options: self.options,
            deadline: self.deadline,
        }
    }

    /// A dated plan whose printed cost is this high costs at least `cost` on the graphs too.
    fn cutoff_for_dated(self, cost: f64) -> f64 {
        let unit = self.pricing.unit;
        let has_continuous_wear = unit
            .parts()
            .iter()
            .any(|part| part.law.continuous_wear().is_some());
        let model = &self.adaptive.model;
        let renews_in_mid_step = (0..unit.parts().len())
            .any(|part| model.coefficients(part).risk().renews_in_mid_step());
        let is_same_basis =
            unit.settings().end == End::Stop && !has_continuous_wear && !renews_in_mid_step;
        if is_same_basis {
            cost
        } else {
            cost + OTHER_BASIS * cost.abs()
        }
    }

    fn is_closed(self, gap: f64) -> bool {
        gap <= self.options.gap + CLOSED_GAP
    }
}

/// The `plan` with a `bound`, which is on the cost with the charge for changes, and the status that
/// this gives it if such a `gap` is wanted.
pub(super) fn with_bound(
    mut plan: AdaptivePlan,
    bound: f64,
    gap: f64,
    deadline: Deadline,
    was_cut_short: bool,
) -> AdaptivePlan {
    plan.bound = (bound - plan.change_charge - plan.renewal_credit).min(plan.cost.total());
    plan.status = if plan.gap() <= gap + CLOSED_GAP {
        Status::Optimal
    } else if deadline.is_interrupted() {
        Status::Interrupted
    } else if was_cut_short {
        Status::TimeLimit
    } else {
        Status::Searched
    };
    plan
}
