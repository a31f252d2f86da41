//! The interval between two replacements of a part: its cost, its inspections and its life rules.
//!
//! A part's cost is the sum over its intervals. The evaluator and the solvers both build on this.

use std::ops::Range;

use opportune_deterioration::Outlook;

use crate::cost::Cost;
use crate::model::Model;
use crate::part::Part;
use crate::plan::{Span, Step};
use crate::unit::End;
use crate::violation::BrokenRule;

/// One part's service over one [`Span`], from [`Model::interval`].
///
/// ```
/// use opportune_deterioration::WearLaw;
/// use opportune_model::{Model, Part, Settings, Span, Unit};
///
/// let seal = Part::new("seal", WearLaw::fixed(6).unwrap(), 5.0);
/// let model = Model::new(Unit::new(vec![seal], Settings::new(10, 20.0)).unwrap());
///
/// let interval = model.interval(0, Span::between(2, 8));
/// assert_eq!(interval.cost_at_start(None).total(), 5.0);
/// assert_eq!(interval.broken_life_rule(), None);
/// assert!(model.interval(0, Span::between(2, 9)).broken_life_rule().is_some());
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Interval<'a> {
    model: &'a Model,
    part: usize,
    span: Span,
}

impl Model {
    /// The interval of the part at this position over `span`.
    ///
    /// Its methods may panic if there is no such part, or if `span` runs backwards or has a step
    /// past the horizon.
    #[inline]
    pub fn interval(&self, part: usize, span: Span) -> Interval<'_> {
        Interval {
            model: self,
            part,
            span,
        }
    }
}

impl<'a> Interval<'a> {
    /// The rule on the part's life that it breaks, if any.
    pub fn broken_life_rule(&self) -> Option<BrokenRule> {
        if self.span.from.is_none()
            && let Some(due) = self.model.due_step(self.part)
        {
            let is_late = self.span.to.is_none_or(|to| to > due.0);
            return is_late.then_some(BrokenRule::DueAtOnce);
        }
        let age = self.age_at_finish();
        let part = self.part();
        let life_left = self.model.unit().life_left(self.part);
        match part.life_limit() {
            Some(limit) if age > limit => Some(BrokenRule::MaxLife { age, limit }),
            Some(limit) if self.span.to.is_none() && limit - age < life_left => {
                Some(BrokenRule::LifeLeft {
                    left: limit - age,
                    needed: life_left,
                })
            }
            _ if self.span.to.is_some() && age < part.min_life => Some(BrokenRule::MinLife {
                age,
                limit: part.min_life,
            }),
            _ => None,
        }
    }

    /// The steps at which the information cost covers an inspection: those after the part was last
    /// seen that its replacement can follow within the longest wait, and whose result can matter.
    pub fn inspection_steps(&self) -> Range<usize> {
        let Some(strategy) = self.model.coefficients(self.part).strategy() else {
            return 0..0;
        };
        let is_last = self.span.to.is_none();
        if is_last && self.model.unit().settings().end == End::Stop {
            return 0..0;
        }
        let mut soonest_replacement = self.finish();
        if is_last {
            soonest_replacement += self.part().min_life.saturating_sub(self.age_at_finish());
        }
        let is_just_seen = self.outlook().origin().steps_ago == 0;
        let first_unseen = self.span.start() + usize::from(is_just_seen);
        let first_within_wait = soonest_replacement.saturating_sub(strategy.longest_wait);
        let informative = self.outlook().informative_steps();
        let first = first_unseen
            .max(first_within_wait)
            .max(self.span.start() + informative.start);
        first..self.finish().min(self.span.start() + informative.end)
    }

    /// Some of the [`inspection_steps`](Self::inspection_steps), among which is the cheapest.
    ///
    /// If a replacement closes the interval, that is one step, found without pricing the others.
    pub fn best_inspection_candidates(&self) -> Range<usize> {
        let steps = self.inspection_steps();
        if self.span.to.is_none() || steps.is_empty() {
            return steps;
        }
        let start = self.span.start();
        let elapsed = steps.start - start..steps.end - start;
        let coefficients = self.model.coefficients(self.part);
        match coefficients.best_inspection(self.outlook(), elapsed) {
            Some(best) => start + best..start + best + 1,
            None => 0..0,
        }
    }

    /// Its cost with the replacement that closes it, valued at its own start.
    ///
    /// For an interval of u steps with an inspection after s of them, in the symbols of
    /// `docs/dated.md`:
    ///
    /// ```text
    /// R(u) + α^u·replace_cost + α^s·inspect_cost + C(s, u − s)
    /// ```
    ///
    /// The last interval has the price of the wear that is left in place of the replacement.
    ///
    /// # Panics
    /// Perhaps, if `inspection` is not one of its [`inspection_steps`](Self::inspection_steps).
    pub fn cost_at_start(&self, inspection: Option<usize>) -> Cost {
        let model = self.model;
        let coefficients = model.coefficients(self.part);
        let outlook = self.outlook();
        let length = self.length();
        let inspected_after = inspection.map(|step| step - self.span.start());
        let mut cost = Cost {
            risk: outlook.risk(length),
            ..Cost::default()
        };
        if let Some(elapsed) = inspected_after {
            cost.inspection = model.weight(Step(elapsed)) * self.inspect_cost();
        }
        if self.span.to.is_some() {
            cost.replacement = model.weight(Step(length)) * self.part().replace_cost;
            if let Some(elapsed) = inspected_after {
                cost.information = coefficients.information(outlook, elapsed, length - elapsed);
            }
        } else if model.unit().settings().end == End::Continue {
            if let Some(elapsed) = inspected_after
                && let Some(run_on) = coefficients.run_on(outlook, length, elapsed)
            {
                cost.information = run_on.information;
                cost.end = run_on.end;
            } else {
                cost.end = coefficients.end(outlook, length);
            }
        }
        cost
    }

    /// What it adds to the cost of a plan, discounted, with `inspections` at any of its steps.
    ///
    /// All of them are paid for. They earn nothing, unless there is just one and it is among the
    /// [`inspection_steps`](Self::inspection_steps).
    pub fn cost_in_plan(&self, inspections: &[usize]) -> Cost {
        let valued = self.valued_inspection(inspections);
        let mut cost = self.cost_at_start(valued) * self.model.weight(Step(self.span.start()));
        if valued.is_none() {
            for &step in inspections {
                cost.inspection += self.model.weight(Step(step)) * self.inspect_cost();
            }
        }
        cost
    }

    /// The inspection, if there is just one and the information cost covers it.
    pub(crate) fn valued_inspection(&self, inspections: &[usize]) -> Option<usize> {
        match *inspections {
            [step] if self.inspection_steps().contains(&step) => Some(step),
            _ => None,
        }
    }

    /// The first interval starts from the part's history, and all others from new.
    pub(crate) fn outlook(&self) -> &'a Outlook {
        match self.span.from {
            None => self.model.first_outlook(self.part),
            Some(_) => self.model.coefficients(self.part).when_new(),
        }
    }

    /// The step at which it ends.
    pub(crate) fn finish(&self) -> usize {
        self.span.to.unwrap_or(self.model.unit().horizon())
    }

    pub(crate) fn length(&self) -> usize {
        self.finish() - self.span.start()
    }

    fn age_at_finish(&self) -> usize {
        self.outlook().origin().age + self.length()
    }

    fn part(&self) -> &'a Part {
        &self.model.unit().parts()[self.part]
    }

    fn inspect_cost(&self) -> f64 {
        self.part().inspect_cost.unwrap_or(0.0)
    }
}
