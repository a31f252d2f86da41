//! One simulated history of a unit: the true state of its parts, and the money spent.

use opportune_deterioration::{FailureMode, LastObservation, State};
use opportune_model::{Cost, Part, Step, exceeds};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Breach;
use crate::tally::Tally;
use crate::wear::{Course, Wear};

/// The life that a part is living.
struct Life<'a> {
    course: &'a Course,
    /// The step at which the course began.
    since: usize,
    luck: f64,
    /// The last thing known about it, as of `since`.
    known: LastObservation,
    has_failed: bool,
    /// The step of its last planned replacement.
    replaced: Option<usize>,
    /// The k-th life of a part gets the k-th number under every plan.
    lucks: ChaCha8Rng,
    findings: ChaCha8Rng,
}

pub(crate) struct World<'a> {
    pub(crate) wear: &'a Wear<'a>,
    parts: &'a [Part],
    lives: Vec<Life<'a>>,
    /// Apart from `lives`, since every step reads them all.
    fails_at: Vec<usize>,
    pub(crate) now: usize,
    /// What money counts for now, and the factor from one step to the next.
    weight: f64,
    discount: f64,
    running_cost: f64,
    /// Whether an evident part failed in the step that ends now.
    pub(crate) had_breakdown: bool,
    /// Whether this step's stop has been paid for.
    pub(crate) has_stopped: bool,
    /// This step's set-ups and hours.
    groups: Vec<usize>,
    hours: f64,
    /// Against each budget.
    pub(crate) spent: Vec<f64>,
    /// Each time that a rule was broken.
    pub(crate) breaches: Vec<Breach>,
    pub(crate) cost: Cost,
    pub(crate) tally: &'a mut Tally,
}

impl<'a> World<'a> {
    /// The unit at its start. Each `run` of each `seed` has random numbers of its own.
    pub(crate) fn new(
        wear: &'a Wear<'a>,
        seed: u64,
        run: u64,
        discount: f64,
        tally: &'a mut Tally,
    ) -> Self {
        let parts = wear.model.unit().parts();
        let key = ChaCha8Rng::seed_from_u64(seed);
        let stream = |part: usize, purpose: u64| {
            let mut random = key.clone();
            random.set_stream(run << 16 | (part as u64) << 1 | purpose);
            random
        };
        let life = |part| {
            let (mut lucks, findings) = (stream(part, 0), stream(part, 1));
            let (course, known) = (
                wear.course_from_history(part),
                wear.model.first_outlook(part).origin(),
            );
            Life {
                course,
                since: 0,
                luck: lucks.random(),
                known,
                has_failed: false,
                replaced: None,
                lucks,
                findings,
            }
        };
        let lives: Vec<_> = (0..parts.len()).map(life).collect();
        let fails_at = lives.iter().map(Life::fails_at).collect();
        let running_cost = parts.iter().map(|part| part.operating_cost).sum();
        let (had_breakdown, has_stopped, cost) = (false, false, Cost::default());
        let mut world = Self {
            wear,
            parts,
            lives,
            fails_at,
            now: 0,
            weight: 1.0,
            discount,
            running_cost,
            had_breakdown,
            has_stopped,
            groups: Vec::new(),
            hours: 0.0,
            spent: vec![0.0; wear.model.unit().site().budgets.len()],
            breaches: Vec::new(),
            cost,
            tally,
        };
        world.suffer_failures();
        world
    }

    /// Runs the unit to the next step.
    pub(crate) fn advance(&mut self) {
        self.lose(self.running_cost);
        if self.hours > 0.0
            && exceeds(
                std::mem::take(&mut self.hours),
                self.wear.model.unit().hours(Step(self.now)),
            )
        {
            self.breaches.push(Breach::Hours);
        }
        self.groups.clear();
        self.now += 1;
        self.weight *= self.discount;
        (self.had_breakdown, self.has_stopped) = (false, false);
        self.suffer_failures();
    }

    /// The last thing known about a part, as of now.
    pub(crate) fn known(&self, part: usize) -> LastObservation {
        let Life { known, since, .. } = self.lives[part];
        LastObservation::seen(
            known.state,
            known.steps_ago + self.now - since,
            known.age + self.now - since,
        )
    }

    /// Pays for an inspection whose result nobody uses.
    pub(crate) fn pay_inspection(&mut self, part: usize) {
        if self.parts[part].inspection_needs_stop {
            self.stop();
        }
        self.cost.inspection += self.spend(self.parts[part].inspect_cost.unwrap_or(0.0));
    }

    /// Inspects a part that has a condition. Its wear goes on from the state that is found.
    pub(crate) fn inspect(&mut self, part: usize) -> State {
        self.pay_inspection(part);
        let (model, age) = (self.wear.model, self.known(part).age);
        let life = &mut self.lives[part];
        let mut state = self.parts[part].law.failed();
        if !life.has_failed {
            let (risk, elapsed) = (model.coefficients(part).risk(), self.now - life.since);
            state = life.course.working_state(
                risk,
                model.unit().horizon(),
                elapsed,
                life.findings.random(),
            );
            life.luck = life.course.luck_after(life.luck, elapsed);
            life.course = self.wear.course_from(part, state);
        }
        (life.since, life.known) = (self.now, LastObservation::seen(state, 0, age));
        self.fails_at[part] = life.fails_at();
        state
    }

    /// Replaces a part, unless that has just been done. Pays for what this step has not had yet.
    pub(crate) fn replace(&mut self, index: usize) {
        let (model, part) = (self.wear.model, &self.parts[index]);
        let previous = self.lives[index].replaced.replace(self.now);
        if previous == Some(self.now) {
            return;
        }
        self.stop();
        if let Some(group) = part.group.filter(|group| !self.groups.contains(group)) {
            self.groups.push(group);
            self.cost.occasion += self.spend(model.unit().site().groups[group].setup_cost);
        }
        self.cost.replacement += self.spend(part.replace_cost);
        self.hours += part.hours;
        if (part.min_life > 0 || part.life_limit().is_some())
            && (previous.is_some() || model.due_step(index) != Some(Step(self.now)))
        {
            let planned_age = previous
                .map_or(model.first_outlook(index).origin().age + self.now, |step| {
                    self.now - step
                });
            self.breaches.extend(
                (planned_age < part.min_life && !self.lives[index].has_failed)
                    .then_some(Breach::MinLife),
            );
            self.check_age(index);
        }
        self.renew(index);
    }

    pub(crate) fn check_age(&mut self, part: usize) {
        if self.parts[part]
            .life_limit()
            .is_some_and(|limit| self.known(part).age > limit)
        {
            self.breaches.push(Breach::MaxLife);
        }
    }

    /// Adds the costs and breaches so far to the tally, and gives their total cost.
    pub(crate) fn settle(&mut self) -> f64 {
        self.breaches
            .drain(..)
            .for_each(|breach| *self.tally.breaches.entry(breach).or_default() += 1.0);
        let cost = std::mem::take(&mut self.cost);
        self.tally.cost += cost;
        cost.total()
    }

    pub(crate) fn note_shared_stops(&mut self, spared: usize) {
        if spared > 0 {
            self.tally.shared_stops +=
                spared as f64 * self.weight * self.wear.model.unit().occasion_cost(Step(self.now));
        }
    }

    /// Pays for this step's stop, unless it has had one.
    pub(crate) fn stop(&mut self) {
        if !std::mem::replace(&mut self.has_stopped, true) {
            self.tally.stops += 1.0;
            self.cost.occasion += self.spend(self.wear.model.unit().occasion_cost(Step(self.now)));
        }
    }

    fn renew(&mut self, part: usize) {
        let life = &mut self.lives[part];
        if std::mem::take(&mut life.has_failed) {
            self.running_cost += self.parts[part].operating_cost - self.parts[part].downtime_cost;
        }
        life.course = self.wear.course_from(part, State::NEW);
        (life.since, life.luck, life.known) = (self.now, life.lucks.random(), LastObservation::NEW);
        self.fails_at[part] = life.fails_at();
    }

    fn suffer_failures(&mut self) {
        if !self.fails_at.contains(&self.now) {
            return;
        }
        for (index, part) in self.parts.iter().enumerate() {
            if self.fails_at[index] != self.now {
                continue;
            }
            let (is_news, is_evident) = (
                self.lives[index].known.state != part.law.failed(),
                part.failure == FailureMode::Evident,
            );
            self.tally.failures[index] += f64::from(is_news);
            // As in the evaluator, an evident failure on record has been paid for, and a hidden one not.
            if is_news || !is_evident {
                self.lose_in(self.now.saturating_sub(1), part.failure_cost);
            }
            if is_news && is_evident {
                self.had_breakdown = true;
                self.renew(index);
            } else {
                (self.lives[index].has_failed, self.fails_at[index]) = (true, usize::MAX);
                self.running_cost += part.downtime_cost - part.operating_cost;
            }
        }
    }

    /// Books planned spending, and gives its present value.
    fn spend(&mut self, amount: f64) -> f64 {
        if let Some(sum) = self.tally.work.get_mut(self.now) {
            *sum += amount;
        }
        let budgets = self
            .wear
            .model
            .unit()
            .site()
            .budgets
            .iter()
            .zip(&mut self.spent)
            .enumerate();
        for (position, (budget, spent)) in
            budgets.filter(|(_, (budget, _))| budget.steps.contains(&self.now))
        {
            if !exceeds(*spent, budget.limit) && exceeds(*spent + amount, budget.limit) {
                self.breaches.push(Breach::Budget(position));
            }
            *spent += amount;
        }
        self.weight * amount
    }

    fn lose(&mut self, amount: f64) {
        self.lose_in(self.now, amount);
    }

    fn lose_in(&mut self, step: usize, amount: f64) {
        if let Some(sum) = self.tally.losses.get_mut(step) {
            *sum += amount;
        }
        self.cost.risk += self.weight * amount;
    }
}

impl Life<'_> {
    fn fails_at(&self) -> usize {
        self.course
            .lifetime(self.luck)
            .filter(|_| !self.has_failed)
            .map_or(usize::MAX, |steps| self.since + steps)
    }
}
