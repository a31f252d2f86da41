//! The rules on repairs and required work, checked along a plan's dates.
//!
//! Nothing fails on the way, and no result is known but that the part works.

use opportune_deterioration::{FailureMode, LastObservation, Risk, State};

use crate::activity::{Activity, Operation};
use crate::model::Model;
use crate::part::Part;
use crate::plan::{Plan, Step};
use crate::violation::{BrokenRule, Violation};

impl Model {
    /// What `plan` breaks of the rules on the life of each part that has more than dates can honour.
    pub(crate) fn violations_beyond_dates(&self, plan: &Plan) -> Vec<Violation> {
        let unit = self.unit();
        let mut violations = Vec::new();
        for (index, part) in unit.parts().iter().enumerate() {
            if part.beyond_dates().is_none() {
                continue;
            }
            let origin = self.first_outlook(index).origin();
            let mut walk = Walk {
                model: self,
                index,
                part,
                step: 0,
                known: origin,
                unseen: origin,
                violations: &mut violations,
            };
            for activity in plan.activities() {
                if activity.part == index && unit.covers(activity) {
                    walk.wait_until(activity.step.0);
                    walk.work(activity);
                }
            }
            walk.wait_until(unit.horizon());
            walk.check_life_left();
        }
        violations
    }
}

struct Walk<'a> {
    model: &'a Model,
    index: usize,
    part: &'a Part,
    step: usize,
    known: LastObservation,
    /// The last news of its condition that can be told in advance.
    unseen: LastObservation,
    violations: &'a mut Vec<Violation>,
}

impl Walk<'_> {
    fn report(&mut self, step: usize, rule: BrokenRule) {
        let violation = Violation::new(Some(self.index), Step(step), rule);
        self.violations.push(violation);
    }

    /// What is overdue at the start breaks no rule until the first open step has passed.
    fn wait_until(&mut self, end: usize) {
        let first_open = self.model.unit().first_open_step();
        let steps = end - self.step;
        if steps > 0 && end > first_open {
            if let Some(longest) = self.part.inspect_every
                && self.known.steps_ago + steps > longest
            {
                let due = self.step + longest.saturating_sub(self.known.steps_ago);
                self.report(due.max(first_open), BrokenRule::InspectionOverdue);
            }
            if let Some(step) = self.first_step_above_cap(first_open.max(self.step)..end) {
                self.report(step, BrokenRule::FailureChance);
            }
            if self.known.state == self.part.law.failed() {
                self.report(first_open, BrokenRule::DueAtOnce);
                self.known.state = State::NEW;
            }
            self.check_longest_life(self.known.later(steps), end);
        }
        self.step = end;
        self.known = self.known.later(steps);
        self.unseen = self.unseen.later(steps);
    }

    fn check_longest_life(&mut self, known: LastObservation, step: usize) {
        let of_age = self.part.max_life.map(|limit| (known.age, limit));
        let of_wear = (self.part.law.life_limit(None)).map(|limit| (known.wear_age(), limit));
        let mut limits = of_age.into_iter().chain(of_wear);
        if let Some((age, limit)) = limits.find(|(age, limit)| age > limit) {
            self.report(step, BrokenRule::MaxLife { age, limit });
        }
    }

    /// A hidden part is known to have worked when it was last seen, and an evident one now.
    fn first_step_above_cap(&self, steps: std::ops::Range<usize>) -> Option<usize> {
        self.part.max_failure_chance?;
        let risk: &Risk = self.model.coefficients(self.index).risk();
        let since_seen = self.known.steps_ago.min(self.unseen.steps_ago);
        let mut when_seen = self.unseen;
        when_seen.steps_ago -= since_seen;
        when_seen.age = when_seen.age.saturating_sub(since_seen);
        let survival = risk
            .law
            .survival(when_seen, since_seen + steps.end - self.step);
        steps.into_iter().find(|&step| {
            let elapsed = since_seen + step - self.step;
            let known_to_work = match self.part.failure {
                FailureMode::Hidden => survival[0],
                _ => survival[elapsed],
            };
            let lasting = survival[elapsed + 1] / known_to_work.max(f64::MIN_POSITIVE);
            self.part.breaks_cap(1.0 - lasting)
        })
    }

    fn work(&mut self, activity: Activity) {
        match activity.operation {
            Operation::Inspect if self.known.state == self.part.law.failed() => {}
            Operation::Inspect => self.known = self.known.found(self.known.state),
            Operation::Repair(repair) => self.repair(repair),
            Operation::Replace => self.replace(),
        }
    }

    /// The state found is not known, so a repair is taken to do its best.
    fn repair(&mut self, repair: usize) {
        let way = &self.part.repairs[repair];
        if way.is_used_up(repair, self.known) {
            self.report(self.step, BrokenRule::RepairUsedUp(repair));
        }
        if way.needs_finding() && self.known.steps_ago > 0 {
            self.report(self.step, BrokenRule::RepairWithoutInspection(repair));
        }
        let states = (0..self.part.law.states()).map(State::from_index);
        let results = states.filter_map(|from| way.results(from).iter().position(|&p| p > 0.0));
        let best = State::from_index(results.min().unwrap_or(0));
        self.known = self.part.after_repair(self.known, repair, best);
        self.unseen = self.known;
    }

    fn replace(&mut self) {
        let limit = self.part.min_life;
        let is_due = self.model.due_step(self.index) == Some(Step(self.step));
        if !self.part.is_replaceable {
            self.report(self.step, BrokenRule::NotReplaceable);
        } else if self.known.age < limit && !is_due {
            let age = self.known.age;
            self.report(self.step, BrokenRule::MinLife { age, limit });
        }
        self.known = LastObservation::NEW;
        self.unseen = self.known;
    }

    fn check_life_left(&mut self) {
        let needed = self.model.unit().life_left(self.index);
        let in_hand = self.part.steps_in_hand(self.known);
        if let Some(left) = in_hand.and_then(|steps| usize::try_from(steps).ok())
            && left < needed
        {
            self.report(self.step, BrokenRule::LifeLeft { left, needed });
        }
    }
}
