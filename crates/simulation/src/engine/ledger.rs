//! The clock and the accounts of a sample path: what is paid, and which site rules that breaks.

use opportune_model::{Cost, Operation, Part, Resource, Step, Unit, exceeds};

use super::breach::Breach;
use super::counters::Counters;

pub(super) struct Ledger<'a> {
    unit: &'a Unit,
    pub(super) now: usize,
    /// α: what money one step later counts for.
    discount_factor: f64,
    /// α^now.
    weight: f64,
    /// Whether this step's stop has been paid for.
    pub(super) has_stopped: bool,
    /// The groups whose set-up has been paid for in this step.
    groups_set_up: Vec<usize>,
    /// The hours that this step's work takes.
    hours: f64,
    /// By step, what a stop pays since its fleet has no campaign there.
    pub(super) outside_campaigns: &'a [f64],
    /// Against each budget.
    pub(super) spent: Vec<f64>,
    /// Each time that a rule was broken, since the last posting.
    pub(super) breaches: Vec<Breach>,
    /// Present values, since the last posting.
    pub(super) cost: Cost,
    pub(super) counters: &'a mut Counters,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(unit: &'a Unit, discount_factor: f64, counters: &'a mut Counters) -> Self {
        Self {
            unit,
            now: 0,
            discount_factor,
            weight: 1.0,
            has_stopped: false,
            groups_set_up: Vec::new(),
            hours: 0.0,
            outside_campaigns: &[],
            spent: vec![0.0; unit.site().budgets.len()],
            breaches: Vec::new(),
            cost: Cost::default(),
            counters,
        }
    }

    /// Pays the `running_cost` of this step, and moves the clock on to the next.
    #[inline]
    pub(super) fn close_step(&mut self, running_cost: f64) {
        self.book_loss(self.now, running_cost);
        if self.hours > 0.0 {
            self.count_use(Resource::Hours, self.hours);
            if exceeds(self.hours, self.unit.hours(Step(self.now))) {
                self.breaches.push(Breach::Hours);
                if let Some(count) = self.counters.hours_overrun_by_step.get_mut(self.now) {
                    *count += 1.0;
                }
            }
            self.hours = 0.0;
        }
        self.groups_set_up.clear();
        self.has_stopped = false;
        self.now += 1;
        self.weight *= self.discount_factor;
    }

    /// Pays for this step's stop, unless it has had one.
    #[inline]
    pub(super) fn pay_stop(&mut self) {
        if !self.has_stopped {
            self.has_stopped = true;
            self.counters.stops += 1.0;
            self.cost.occasion += self.book_work(self.unit.occasion_cost(Step(self.now)));
            self.cost.occasion += self.book_spending(self.campaign_cost());
            self.count_use(Resource::Stops, 1.0);
        }
    }

    /// What a stop in this step pays for a campaign of its own.
    pub(super) fn campaign_cost(&self) -> f64 {
        self.outside_campaigns.get(self.now).copied().unwrap_or(0.0)
    }

    /// Counts so many `failures` of the `part` at this position in the step that has just ended.
    pub(super) fn count_failures(&mut self, part: usize, failures: f64) {
        self.counters.failures[part] += failures;
        if let Some(sum) = self
            .counters
            .failures_by_step
            .get_mut(self.now.saturating_sub(1))
        {
            *sum += failures;
        }
    }

    /// Pays for a group's set-up, unless this step has had it.
    #[inline]
    pub(super) fn pay_setup(&mut self, group: usize) {
        if !self.groups_set_up.contains(&group) {
            self.groups_set_up.push(group);
            self.cost.occasion += self.book_work(self.unit.site().groups[group].setup_cost);
        }
    }

    /// Pays for the work, and for the stop and the set-ups that it needs unless this step has had
    /// them.
    #[inline]
    pub(super) fn pay_work(&mut self, part: &Part, operation: Operation) {
        if part.stops_for(operation) {
            self.pay_stop();
        }
        if !self.unit.site().groups.is_empty() {
            for group in part.groups_for(operation) {
                self.pay_setup(group);
            }
        }
        let paid = self.book_work(part.cost_of(operation));
        match operation {
            Operation::Inspect => self.cost.inspection += paid,
            Operation::Replace => self.cost.replacement += paid,
            _ => self.cost.repair += paid,
        }
        self.hours += part.hours_of(operation);
    }

    /// Pays now for so many `failures` in the step that has just ended.
    pub(super) fn pay_failures(&mut self, part: &Part, failures: f64) {
        self.pay_loss(failures * part.failure_cost);
    }

    /// Pays now an `amount` that the step which has just ended has cost.
    pub(super) fn pay_loss(&mut self, amount: f64) {
        self.book_loss(self.now.saturating_sub(1), amount);
    }

    /// Counts an `amount` that parts were spared in this step, because they shared it.
    pub(super) fn count_shared(&mut self, amount: f64) {
        self.counters.shared_stops += self.weight * amount;
    }

    /// Moves the costs and breaches so far to the counters, and gives their total cost.
    pub(super) fn post(&mut self) -> f64 {
        for breach in self.breaches.drain(..) {
            *self.counters.breaches.entry(breach).or_default() += 1.0;
        }
        let cost = std::mem::take(&mut self.cost);
        self.counters.cost += cost;
        cost.total()
    }

    /// Books planned spending against its step and its budgets, and gives its present value.
    fn book_work(&mut self, amount: f64) -> f64 {
        for (position, spent) in self.spent.iter_mut().enumerate() {
            let budget = &self.unit.site().budgets[position];
            if budget.steps.contains(&self.now) {
                let was_kept = !exceeds(*spent, budget.limit);
                *spent += amount;
                if was_kept && exceeds(*spent, budget.limit) {
                    self.breaches.push(Breach::Budget(position));
                }
            }
        }
        self.book_spending(amount)
    }

    /// The same for spending that the unit's own budgets don't pay for.
    fn book_spending(&mut self, amount: f64) -> f64 {
        if let Some(sum) = self.counters.work_by_step.get_mut(self.now) {
            *sum += amount;
        }
        self.count_use(Resource::Money, amount);
        self.weight * amount
    }

    fn count_use(&mut self, resource: Resource, amount: f64) {
        if let Some(sums) = self.counters.used_by_step.get_mut(self.now) {
            sums[resource] += amount;
        }
    }

    /// Books a cost of failure, downtime or running against `step`. It is paid now.
    #[inline]
    fn book_loss(&mut self, step: usize, amount: f64) {
        if let Some(sum) = self.counters.losses_by_step.get_mut(step) {
            *sum += amount;
        }
        self.cost.risk += self.weight * amount;
    }
}
