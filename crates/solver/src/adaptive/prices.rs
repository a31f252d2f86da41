//! What each task costs at each step, given what the calendar has booked there.

use opportune_model::graph::{DecisionGraph, Stage, Task};
use opportune_model::{
    Action, Activity, Booking, Calendar, Operation, Plan, ReferenceCalendar, Step, Unit,
};

use crate::tolls::Tolls;

/// The price of what is not allowed. Unlike infinity, it can be multiplied by a chance of 0.
pub(crate) const BARRED: f64 = 1e200;

/// Whether a cost has some chance of a barred choice in it.
pub(crate) fn is_barred(cost: f64) -> bool {
    cost >= BARRED.sqrt()
}

/// Work that a prescribed plan lacks costs this many times as much, if a result forces it.
const FORCED_ONLY: f64 = 1e9;

/// The prices of one part's moves at one step.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Prices<T = f64> {
    /// By stage, the penalty for waiting while work that is due at this step remains undone.
    pub(crate) waits: [T; Stage::ALL.len()],
    /// By task.
    pub(crate) tasks: Vec<T>,
}

/// What a task uses that the calendar has not paid for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Usage {
    /// The task's own cost, and the replacements that it requires.
    pub(crate) work: f64,
    pub(crate) extra_stop: f64,
    pub(crate) setups: f64,
    pub(crate) hours: f64,
}

impl Usage {
    pub(crate) fn money(&self) -> f64 {
        self.work + self.extra_stop + self.setups
    }
}

/// The Lagrange multipliers of the limits as tolls, by step, in that step's money.
#[derive(Debug, Clone)]
pub(crate) struct Surcharges(pub(crate) Vec<Tolls>);

impl Surcharges {
    /// From present values, and the `weights` of the steps.
    pub(crate) fn of_tolls(tolls: &[Tolls], weights: &[f64]) -> Self {
        let least = f64::MIN_POSITIVE.sqrt();
        let by_step = tolls.iter().zip(weights);
        Self(
            by_step
                .map(|(tolls, weight)| tolls.at_weight(weight.max(least)))
                .collect(),
        )
    }
}

/// A Lagrangian relaxation in which work pays only a share of what it needs and finds unbooked.
/// If the shares of all parts sum to at most 1, no calendar can do better by booking it.
#[derive(Debug, Clone)]
pub(crate) struct Shares {
    pub(crate) stop: f64,
    /// By group.
    pub(crate) setups: Vec<f64>,
    pub(crate) ignores_required: bool,
}

/// All the work that is done up to some step, unless there is news first.
#[derive(Debug, Clone)]
pub(crate) struct Opening {
    pub(crate) last_step: usize,
    pub(crate) work: Plan,
}

/// The rules and the terms under which a unit's parts are priced.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pricing<'a> {
    pub(crate) unit: &'a Unit,
    pub(crate) allows_inspections: bool,
    pub(crate) reference: Option<&'a ReferenceCalendar>,
    pub(crate) opening: Option<&'a Opening>,
    /// A dated plan whose work is all fixed, and beside which nothing is done.
    pub(crate) prescribed: Option<&'a Plan>,
    pub(crate) surcharges: Option<&'a Surcharges>,
    /// By step; the last holds for all later ones. With none, work pays for all that it needs.
    pub(crate) shares: &'a [Shares],
    /// The most that anything costs. Below [`BARRED`], that relaxes every rule to a penalty.
    pub(crate) ceiling: f64,
}

impl<'a> Pricing<'a> {
    pub(crate) fn new(unit: &'a Unit, allows_inspections: bool) -> Self {
        Self {
            unit,
            allows_inspections,
            reference: None,
            opening: None,
            prescribed: None,
            surcharges: None,
            shares: &[],
            ceiling: BARRED,
        }
    }

    /// The undiscounted cost of a planned stop and its set-ups.
    pub(crate) fn stop_cost(&self, step: usize, booking: &Booking) -> f64 {
        let groups = &self.unit.site().groups;
        let setups: f64 = booking
            .groups()
            .iter()
            .map(|&group| groups[group].setup_cost)
            .sum();
        self.unit.occasion_cost(Step(step)) + setups
    }

    /// The price of a planned stop with this `booking`, or of having none. It is [`BARRED`] if the
    /// rules don't allow that.
    pub(crate) fn stop_price(&self, step: usize, booking: Option<&Booking>) -> f64 {
        let is_closed = self.unit.is_closed(Step(step));
        let tolls = self.tolls(step);
        let stop = booking.filter(|booking| !booking.is_standby());
        let price = match stop {
            _ if is_closed && booking.is_some() => BARRED,
            Some(stop) => {
                self.stop_cost(step, stop) * (1.0 + tolls.money) + tolls.of_planned_stop()
            }
            None if tolls.must_stop => BARRED,
            // Where joining is free, having no stop is as good as standing by.
            None if booking.is_some() && tolls.joining == 0.0 => BARRED,
            None if booking.is_some() => tolls.joining,
            None => 0.0,
        };
        if is_barred(price) {
            return BARRED;
        }
        let Some(reference) = self.reference.filter(|reference| step < reference.steps) else {
            return price;
        };
        let was_planned = reference.calendar.booking(Step(step)).is_some() && !is_closed;
        if stop.is_some() == was_planned {
            price
        } else if step < reference.frozen_steps {
            BARRED
        } else {
            price + reference.change_cost
        }
    }

    /// The earlier plan's stops, as far as they can still be made.
    pub(crate) fn reference_calendar(&self) -> Option<Calendar> {
        let calendar = self.reference?.calendar.within(self.unit);
        let open = calendar
            .stops()
            .filter(|&(step, _)| !self.unit.is_closed(step));
        Some(Calendar::new(
            open.map(|(step, booking)| (step, booking.clone())),
        ))
    }

    /// `calendar` with a stop at just those of the frozen steps at which the earlier plan has one.
    pub(crate) fn with_frozen_stops(&self, mut calendar: Calendar) -> Calendar {
        let earlier = self.reference_calendar().unwrap_or_default();
        for step in (0..self.unit.horizon()).map(Step) {
            if is_barred(self.stop_price(step.0, calendar.booking(step))) {
                calendar = calendar.with(step, earlier.booking(step).cloned());
            }
        }
        calendar
    }

    /// `calendar` with each barred stop at the nearest earlier step that allows one, and with a stop
    /// that has this `booking` wherever one is forced.
    pub(crate) fn within_bars(&self, calendar: &Calendar, booking: &Booking) -> Calendar {
        let allows = |step: usize, own: Option<&Booking>| !is_barred(self.stop_price(step, own));
        let moved = calendar.stops().filter_map(|(step, own)| {
            let earlier = (0..=step.0).rev().find(|&at| allows(at, Some(own)))?;
            Some((Step(earlier), own.clone()))
        });
        let forced = (0..self.unit.horizon()).filter(|&step| !allows(step, None));
        Calendar::new(moved.chain(forced.map(|step| (Step(step), booking.clone()))))
    }

    /// The present value of the stops' prices over the horizon.
    pub(crate) fn calendar_price(&self, calendar: &Calendar) -> f64 {
        let discount = self.unit.discount().factor();
        let mut total = 0.0;
        for step in (0..self.unit.horizon()).rev() {
            let price = self.stop_price(step, calendar.booking(Step(step)));
            if is_barred(price) {
                return BARRED;
            }
            total = price + discount * total;
        }
        total
    }

    pub(crate) fn usage(&self, task: &Task, step: usize, booking: Option<&Booking>) -> Usage {
        let mut usage = Usage {
            work: task.cost,
            hours: task.hours,
            ..Usage::default()
        };
        let shares = self.shares.get(step).or(self.shares.last());
        if task.needs_stop && booking.is_none_or(Booking::is_standby) {
            let share = shares.map_or(1.0, |shares| shares.stop);
            usage.extra_stop = share * self.unit.occasion_cost(Step(step));
        }
        for &group in &task.groups {
            if !booking.is_some_and(|booking| booking.groups().contains(&group)) {
                let share = shares.map_or(1.0, |shares| shares.setups[group]);
                usage.setups += share * self.unit.site().groups[group].setup_cost;
            }
        }
        for required in self.uncertain_required(task, step, booking) {
            usage.work += self.unit.parts()[required].replace_cost;
            usage.hours += self.unit.parts()[required].hours;
        }
        usage
    }

    /// Sets the `prices` of a part's moves at `step`.
    pub(crate) fn fill(
        &self,
        part: usize,
        graph: &DecisionGraph,
        step: usize,
        booking: Option<&Booking>,
        prices: &mut Prices,
    ) {
        let inspection_is_due = self.is_fixed(Action::inspect(Step(step), part).into());
        let due_work = self.due_work(part, step, booking);
        let unchanged = self.first_action_penalty(part, step, None);
        for stage in Stage::ALL {
            let leaves_work_undone = match stage {
                Stage::Unchanged | Stage::Arrived => inspection_is_due || due_work.is_some(),
                Stage::Inspected => due_work.is_some(),
                Stage::Repaired | Stage::Renewed => false,
            };
            prices.waits[stage as usize] = match stage {
                _ if leaves_work_undone => self.ceiling,
                Stage::Unchanged => unchanged,
                _ => 0.0,
            };
        }
        prices.tasks.clear();
        for task in graph.tasks() {
            let Some(operation) = task.operation else {
                prices.tasks.push(0.0);
                continue;
            };
            let activity = Activity::new(Step(step), part, operation);
            let skips_inspection = inspection_is_due && task.stage != Stage::Inspected;
            let skips_due_work = operation != Operation::Inspect
                && (skips_inspection || due_work.is_some_and(|due| due != operation));
            let price = if skips_due_work || !self.allows(activity, task, booking) {
                self.ceiling
            } else {
                graph.copies() * self.task_price(activity, task, booking)
            };
            prices.tasks.push(price.min(self.ceiling));
        }
    }

    /// The replacement or the repair that `part` must have at `step`.
    fn due_work(&self, part: usize, step: usize, booking: Option<&Booking>) -> Option<Operation> {
        if self.is_certain(part, step, booking) {
            return Some(Operation::Replace);
        }
        let mut repairs = self.unit.fixed().repairs().iter();
        let due = repairs.find(|repair| repair.part == part && repair.step.0 == step);
        due.map(|repair| repair.operation)
    }

    fn task_price(&self, activity: Activity, task: &Task, booking: Option<&Booking>) -> f64 {
        let step = activity.step.0;
        let usage = self.usage(task, step, booking);
        let tolls = self.tolls(step);
        let is_in_planned_stop = task.needs_stop && booking.is_some_and(|own| !own.is_standby());
        let stop_cost = f64::from(is_in_planned_stop) * self.unit.occasion_cost(activity.step);
        let mut price = usage.money() + tolls.of_work(usage.money(), usage.hours, stop_cost);
        if task.needs_stop && booking.is_none_or(Booking::is_standby) {
            price += tolls.extra_stop;
            if booking.is_none() && tolls.joining > 0.0 {
                price += tolls.own_campaign;
            }
        }
        if task.stage == Stage::Unchanged {
            price += self.first_action_penalty(activity.part, step, task.operation);
        }
        if self.prescribed.is_some_and(|plan| !plan.includes(activity)) {
            price = FORCED_ONLY * (1.0 + price);
        }
        price
    }

    fn allows(&self, activity: Activity, task: &Task, booking: Option<&Booking>) -> bool {
        let step = activity.step;
        if self.unit.is_closed(step) || self.unit.forbidden().includes(activity) {
            return false;
        }
        // A part that is replaced at random cannot be sure of its `min_life`.
        let required_can_follow = self.uncertain_required(task, step.0, booking).all(|other| {
            self.unit.parts()[other].min_life == 0
                && !self.unit.forbidden().contains(Action::replace(step, other))
        });
        let may_react = self.prescribed.is_none() || task.stage == Stage::Inspected;
        let is_free_choice = match activity.operation {
            Operation::Inspect => {
                let is_wanted = self.allows_inspections || task.is_required;
                is_wanted && self.prescribed.is_none() && !task.undoes_wear
            }
            Operation::Replace => {
                may_react && !task.is_early && !self.spoils_fixed_replacement(activity.action())
            }
            _ => may_react,
        };
        required_can_follow && (is_free_choice || self.is_fixed(activity))
    }

    /// Whether a new part would still be under its `min_life` when it is next fixed to be replaced.
    fn spoils_fixed_replacement(&self, action: Action) -> bool {
        let too_soon = action.step.0 + 1..action.step.0 + self.unit.parts()[action.part].min_life;
        self.unit.fixed().actions().iter().any(|fixed| {
            let is_same_work = fixed.part == action.part && fixed.kind == action.kind;
            is_same_work && too_soon.contains(&fixed.step.0)
        })
    }

    /// The parts that `task` requires, and that are not replaced at this step anyway.
    pub(crate) fn uncertain_required(
        &self,
        task: &Task,
        step: usize,
        booking: Option<&Booking>,
    ) -> impl Iterator<Item = usize> {
        let is_ignored = self
            .shares
            .first()
            .is_some_and(|shares| shares.ignores_required);
        let required = task.required.iter().copied();
        required.filter(move |&other| !is_ignored && !self.is_certain(other, step, booking))
    }

    fn is_certain(&self, part: usize, step: usize, booking: Option<&Booking>) -> bool {
        booking.is_some_and(|booking| booking.parts().contains(&part))
            || self.is_fixed(Action::replace(Step(step), part).into())
    }

    fn is_fixed(&self, activity: Activity) -> bool {
        self.unit.fixed().includes(activity)
            || self.prescribed.is_some_and(|plan| plan.includes(activity))
    }

    fn tolls(&self, step: usize) -> Tolls {
        self.surcharges
            .map_or(Tolls::default(), |surcharges| surcharges.0[step])
    }

    /// What a part with no news pays for this `work` at `step`, or for none, if its first action is
    /// already decided or was planned otherwise.
    pub(crate) fn first_action_penalty(
        &self,
        part: usize,
        step: usize,
        work: Option<Operation>,
    ) -> f64 {
        if let Some(opening) = self.opening.filter(|opening| step <= opening.last_step) {
            let decided = first_action(&opening.work, part).filter(|first| first.step.0 == step);
            if decided.map(|first| first.operation) != work {
                return self.ceiling;
            }
        }
        let Some(reference) = self.reference.filter(|reference| step < reference.steps) else {
            return 0.0;
        };
        let planned = first_action(&reference.next_actions, part);
        let chosen = work.map(|operation| Activity::new(Step(step), part, operation));
        if chosen == planned {
            return 0.0;
        }
        let drops = planned.is_some_and(|planned| {
            planned.step.0 == step || (chosen.is_some() && planned.step.0 > step)
        });
        reference.change_cost * (f64::from(drops) + f64::from(chosen.is_some()))
    }
}

fn first_action(plan: &Plan, part: usize) -> Option<Activity> {
    plan.activities().find(|activity| activity.part == part)
}
