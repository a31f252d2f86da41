//! Follows a plan's dates, and perhaps the rules of its inspections.
//!
//! Under those rules, a result sets the date of the part's replacement, in place of the plan's next
//! one. All other dates stay.

use std::sync::Arc;

use opportune_deterioration::{FailureMode, State};
use opportune_model::{Action, Activity, Model, Operation, Plan, Response, Step};
use opportune_solver::SolveError;

use super::planner::Planner;
use crate::engine::controller::{Controller, end_cost_as_observed};
use crate::engine::sample_path::{NEVER, SamplePath};

/// What becomes of the results of inspections.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Findings<'a> {
    Ignored,
    /// By these responses, by part, and no date moves. A part with none is mended if it has failed.
    Answered(&'a [Response]),
    ActedOn,
}

enum PlanSource<'a> {
    /// One plan, which begins again after each horizon.
    Repeating(&'a Plan),
    /// A rolling horizon. The first plan is made at the first step.
    Rolling {
        planner: &'a Planner<'a>,
        latest: Arc<Plan>,
    },
}

/// What the controller remembers of a part.
#[derive(Clone, Copy, Default)]
struct PartRecord {
    /// The step of its last replacement. As in the model, a renewal on failure moves no date.
    replaced_at: Option<usize>,
    /// Its last inspection since then.
    finding: Option<Finding>,
    /// Whether an inspection has taken over the plan's next replacement.
    skips_next_replacement: bool,
    /// Whether it is off the plan's dates, which then no longer keep its `max_life`.
    is_off_schedule: bool,
}

#[derive(Clone, Copy)]
struct Finding {
    step: usize,
    state: State,
}

pub(super) struct ScheduleController<'a> {
    source: PlanSource<'a>,
    findings: Findings<'a>,
    /// The step of the path at which the plan last began. The plan's own steps count from there.
    plan_start: usize,
    /// The positions in the plan of the first action and the first repair that are still to do.
    next_action: usize,
    next_repair: usize,
    records: Vec<PartRecord>,
    /// The step at which each part is to be replaced outside the plan's dates, or `NEVER`.
    unscheduled_steps: Vec<usize>,
}

impl<'a> ScheduleController<'a> {
    pub(super) fn repeating(plan: &'a Plan, findings: Findings<'a>, parts: usize) -> Self {
        Self::new(PlanSource::Repeating(plan), findings, parts)
    }

    pub(super) fn rolling(planner: &'a Planner<'a>, findings: Findings<'a>, parts: usize) -> Self {
        let latest = Arc::default();
        Self::new(PlanSource::Rolling { planner, latest }, findings, parts)
    }

    fn new(source: PlanSource<'a>, findings: Findings<'a>, parts: usize) -> Self {
        Self {
            source,
            findings,
            plan_start: 0,
            next_action: 0,
            next_repair: 0,
            records: vec![PartRecord::default(); parts],
            unscheduled_steps: vec![NEVER; parts],
        }
    }

    /// The plan's next work, if it is due `now`.
    fn work_due(&self, now: usize) -> Option<Activity> {
        let plan = match &self.source {
            PlanSource::Repeating(plan) => *plan,
            PlanSource::Rolling { latest, .. } => latest,
        };
        let action = plan.actions().get(self.next_action).copied();
        let repair = plan.repairs().get(self.next_repair).copied();
        let next = action.map(Activity::from).into_iter().chain(repair).min()?;
        (next.step.0 == now - self.plan_start).then_some(next)
    }

    /// Begins the plan again, or a new one, if it is time to.
    fn roll_horizon(&mut self, path: &SamplePath) -> Result<(), SolveError> {
        let now = path.now();
        let elapsed = now - self.plan_start;
        let is_time = match &self.source {
            PlanSource::Repeating(_) => elapsed == path.model().unit().horizon(),
            PlanSource::Rolling { planner, .. } => {
                now == 0 || elapsed == planner.replanning_interval()
            }
        };
        if !is_time {
            return Ok(());
        }
        self.plan_start = now;
        self.next_action = 0;
        self.next_repair = 0;
        if let PlanSource::Rolling { planner, latest } = &mut self.source {
            *latest = planner.plan(path, false)?;
            self.forget_reactions(path);
        }
        Ok(())
    }

    /// A new plan has taken in every result, and counts ages from renewals on failure too.
    fn forget_reactions(&mut self, path: &SamplePath) {
        self.unscheduled_steps.fill(NEVER);
        for (part, record) in self.records.iter_mut().enumerate() {
            let renewed_at = path.now().checked_sub(path.last_observation(part).age);
            *record = PartRecord {
                replaced_at: renewed_at.or(record.replaced_at),
                ..PartRecord::default()
            };
        }
    }

    /// The age of a part as the plan counts it.
    fn planned_age(&self, path: &SamplePath, part: usize) -> usize {
        match self.records[part].replaced_at {
            Some(step) => path.now() - step,
            None => path.model().first_outlook(part).origin().age + path.now(),
        }
    }

    fn inspect(&mut self, path: &mut SamplePath, part: usize) {
        let now = path.now();
        let model = path.model();
        let description = &path.parts()[part];
        let next = self.work_due(now).filter(|next| next.part == part);
        let is_replaced_anyway = next.is_some_and(|next| next.operation == Operation::Replace);
        if is_replaced_anyway {
            self.records[part].skips_next_replacement = false;
        }
        let is_ignored = self.findings == Findings::Ignored && description.suits_dates();
        if is_replaced_anyway || is_ignored || !description.is_inspectable() {
            path.pay_inspection(part);
            return;
        }
        let if_failed = Response::new(description.failed_result(), None);
        let response = match self.findings {
            Findings::Answered(responses) => {
                Some(responses.get(part).copied().unwrap_or(if_failed))
            }
            Findings::ActedOn if !description.suits_dates() => Some(if_failed),
            _ => None,
        };
        let is_idle = response == Some(if_failed) && !can_stand_failed(model, part);
        if is_idle && description.suits_dates() {
            path.pay_inspection(part);
            return;
        }
        let state = path.inspect(part);
        if let Some(response) = response.filter(|response| state >= response.act_at) {
            self.respond(path, part, response, next);
        }
        if response.is_some() || self.findings == Findings::Ignored {
            return;
        }
        let age = self.planned_age(path, part);
        self.unscheduled_steps[part] = match model.coefficients(part).wait(state, age) {
            Some(wait) => model.reaction_step(part, Step(now), wait).0,
            None => NEVER,
        };
        let record = &mut self.records[part];
        record.finding = Some(Finding { step: now, state });
        record.skips_next_replacement = true;
        record.is_off_schedule = true;
    }

    /// Acts at once on a result, unless the `next` work of the plan is a repair that will do.
    fn respond(
        &mut self,
        path: &mut SamplePath,
        part: usize,
        response: Response,
        next: Option<Activity>,
    ) {
        let description = &path.parts()[part];
        let known = path.last_observation(part);
        let can_have = |repair: &usize| match description.accuracy {
            // Only the true state tells whether it will help.
            Some(_) if known.state != description.law.failed() => {
                !description.repairs[*repair].is_used_up(*repair, known)
            }
            _ => description.can_have_repair(*repair, known),
        };
        if next.and_then(Activity::repair).filter(can_have).is_some() {
            return;
        }
        let instead = (0..description.repairs.len()).filter(|_| !description.is_replaceable);
        if let Some(repair) = response.repair.into_iter().chain(instead).find(can_have) {
            path.repair(part, repair);
        } else if description.is_replaceable {
            self.unscheduled_steps[part] = path.model().reaction_step(part, Step(path.now()), 0).0;
        }
    }

    /// A repair that goes by the state is done only on a result of this step.
    fn repair(path: &mut SamplePath, part: usize, repair: usize) {
        let known = path.last_observation(part);
        let is_just_found = known.steps_ago == 0 && !known.repairs.is_latest;
        let way = path.parts()[part].repairs.get(repair);
        if way.is_some_and(|way| is_just_found || !way.needs_finding()) {
            path.repair(part, repair);
        }
    }

    /// A replacement of the plan, which an inspection may have taken over unless it is fixed.
    fn replace_on_schedule(&mut self, path: &mut SamplePath, part: usize) {
        let is_taken_over = std::mem::take(&mut self.records[part].skips_next_replacement);
        if is_taken_over {
            let fixed = path.model().unit().fixed();
            if !fixed.contains(Action::replace(Step(path.now()), part)) {
                return;
            }
        }
        self.records[part].is_off_schedule = false;
        self.replace(path, part);
        // The plan itself sees to the required parts that are still on its dates.
        for other in required_parts(path, part) {
            if self.records[other].is_off_schedule {
                self.replace(path, other);
            }
        }
    }

    /// A replacement that a result or a life limit calls for.
    fn replace_off_schedule(&mut self, path: &mut SamplePath, part: usize) {
        self.replace(path, part);
        for other in required_parts(path, part) {
            self.replace(path, other);
        }
    }

    /// Replaces one part. If it is off the plan's dates, it is next due at its life limit.
    fn replace(&mut self, path: &mut SamplePath, part: usize) {
        path.replace(part);
        let now = path.now();
        let record = &mut self.records[part];
        record.replaced_at = Some(now);
        record.finding = None;
        self.unscheduled_steps[part] = NEVER;
        if record.is_off_schedule
            && let Some(limit) = path.parts()[part].life_limit()
        {
            let due = path.model().reaction_step(part, Step(now + 1), limit - 1);
            self.unscheduled_steps[part] = due.0;
        }
    }
}

/// Whether an inspection can find the part failed: its failures are hidden, or it starts so.
pub(crate) fn can_stand_failed(model: &Model, index: usize) -> bool {
    let part = &model.unit().parts()[index];
    let last_seen = model.first_outlook(index).origin().state;
    part.failure == FailureMode::Hidden || last_seen == part.law.failed()
}

/// The other parts that must be replaced with `part`.
fn required_parts(path: &SamplePath, part: usize) -> Vec<usize> {
    if path.parts()[part].requires.is_empty() {
        return Vec::new();
    }
    // The list starts with the part itself.
    let mut parts = path.model().unit().replaced_with(part);
    parts.remove(0);
    parts
}

impl Controller for ScheduleController<'_> {
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        self.roll_horizon(path)?;
        let now = path.now();
        while let Some(Activity {
            part, operation, ..
        }) = self.work_due(now)
        {
            match operation.repair() {
                Some(_) => self.next_repair += 1,
                None => self.next_action += 1,
            }
            // A given plan may name a part that the unit doesn't have.
            if part >= self.records.len() {
                continue;
            }
            match operation {
                Operation::Inspect => self.inspect(path, part),
                Operation::Repair(repair) => Self::repair(path, part, repair),
                _ => self.replace_on_schedule(path, part),
            }
        }
        while let Some(part) = self.unscheduled_steps.iter().position(|&step| step == now) {
            self.replace_off_schedule(path, part);
        }
        Ok(())
    }

    /// For a given plan it is the evaluator's, from the last planned work on the part.
    fn end_cost(&self, path: &SamplePath, part: usize) -> f64 {
        if let PlanSource::Rolling { .. } = self.source {
            return end_cost_as_observed(path, part);
        }
        let wear = path.wear();
        let horizon = path.now();
        let record = &self.records[part];
        if let Some(Finding { step, state }) = record.finding {
            let wait = self.unscheduled_steps[part] - horizon;
            let cost = wear.end_cost_from_state(part, state, horizon - step, wait);
            path.model().weight(Step(step)) * cost
        } else if let Some(step) = record.replaced_at {
            path.model().weight(Step(step)) * wear.end_cost_from_new(part, horizon - step)
        } else {
            wear.end_cost_from_history(part)
        }
    }
}
