//! The joint optimisation of actions and intervals.

use std::cell::RefCell;
use std::rc::Rc;

use super::improve::{self, Rule, Score, first_best};
use super::process::Process;
use super::search::{self, TIE};
use super::solution::{Action, Interval, Policy, RatePoint, Solution};
use super::study::Study;
use super::value_iteration::iterate;
use super::wear::Run;
use crate::problem::Invalid;

const CURVE_POINTS: usize = 81;
/// The default sweep takes one in this many points of the curve.
const SWEEP_STRIDE: usize = 8;

impl Study {
    /// Finds the best policies, and how they change with the inspection rate.
    ///
    /// # Errors
    /// Those of [`Study::check`].
    pub fn solve(&self) -> Result<Solution, Vec<Invalid>> {
        self.check()?;
        let optimiser = Optimiser::new(self);
        let one_interval =
            optimiser.with_one_interval(self.interval, &|runs| optimiser.best_actions(runs));
        let per_stage = optimiser.with_interval_per_stage(&one_interval);
        let threshold = self.threshold.map(|thresholds| {
            let follow = |runs| {
                Rule::new(
                    &optimiser.process,
                    thresholds.actions(self.rates.len()),
                    runs,
                )
            };
            optimiser.policy(&optimiser.with_one_interval(self.threshold_interval, &follow))
        });
        let curve = optimiser.curve(one_interval.runs[0].interval);
        let sweep = match &self.inspection_rates[..] {
            [] => curve.iter().step_by(SWEEP_STRIDE).cloned().collect(),
            rates => rates.iter().map(|&rate| optimiser.at_rate(rate)).collect(),
        };
        Ok(Solution {
            one_interval: optimiser.optimal_policy(one_interval),
            interval_per_stage: optimiser.optimal_policy(per_stage),
            threshold,
            run_to_failure: optimiser.policy(&optimiser.run_to_failure()),
            sweep,
            curve,
        })
    }
}

struct Optimiser<'a> {
    process: Process<'a>,
    /// The intervals that every search scans, each with the run from each stage.
    grid: Vec<(f64, Vec<Rc<Run>>)>,
    /// The actions last found, from which policy iteration at a nearby interval has little to do.
    last_actions: RefCell<Vec<Action>>,
}

impl<'a> Optimiser<'a> {
    fn new(study: &'a Study) -> Self {
        let process = Process::new(study);
        let grid = search::grid(study)
            .into_iter()
            .map(|time| (time, process.wear.runs(Interval::Every(time))));
        Self {
            grid: grid.collect(),
            process,
            last_actions: RefCell::new(vec![Action::None; study.rates.len()]),
        }
    }

    fn run_to_failure(&self) -> Rule {
        Rule::new(
            &self.process,
            vec![Action::None; self.process.stages()],
            self.process.wear.runs(Interval::Never),
        )
    }

    fn best_actions(&self, runs: Vec<Rc<Run>>) -> Rule {
        let rule = improve::optimise(
            &self.process,
            &self.last_actions.borrow(),
            &runs,
            &|stage, _| runs[stage].clone(),
        );
        self.last_actions.replace(rule.actions.clone());
        rule
    }

    /// A run for an interval that a search ended on. The short end of the grid is no optimum, only
    /// a sign that shorter is better.
    fn searched_run(&self, stage: usize, time: f64) -> Rc<Run> {
        let run = self.process.wear.run(stage, Interval::Every(time));
        Rc::new(if time <= self.grid[0].0 {
            Run {
                interval: Interval::Continuous,
                ..run
            }
        } else {
            run
        })
    }

    /// The rule that `rule_for` makes of the `given` interval, or else of the best one.
    fn with_one_interval(
        &self,
        given: Option<f64>,
        rule_for: &dyn Fn(Vec<Rc<Run>>) -> Rule,
    ) -> Rule {
        let at = |interval| rule_for(self.process.wear.runs(interval));
        if let Some(time) = given {
            return at(Interval::Every(time));
        }
        let scan: Vec<_> = self
            .grid
            .iter()
            .map(|(time, runs)| (*time, rule_for(runs.clone()).loss))
            .collect();
        let (time, _) = search::lowest(&scan, 1, &|time| at(Interval::Every(time)).loss);
        let searched = |time| {
            rule_for(
                (0..self.process.stages())
                    .map(|stage| self.searched_run(stage, time))
                    .collect(),
            )
        };
        let continuous = self
            .process
            .can_inspect_continuously()
            .then(|| at(Interval::Continuous));
        let better = |best: Rule, next: Rule| {
            if next.loss < best.loss * (1.0 - 10.0 * TIE) {
                next
            } else {
                best
            }
        };
        continuous
            .into_iter()
            .chain([self.grid[0].0, time].map(searched))
            .fold(at(Interval::Never), better)
    }

    fn with_interval_per_stage(&self, start: &Rule) -> Rule {
        let offer = |stage, score: &dyn Fn(&Run) -> Score| {
            let run = |interval| self.process.wear.run(stage, interval);
            let scan: Vec<_> = self
                .grid
                .iter()
                .map(|(time, runs)| (*time, score(&runs[stage]).value))
                .collect();
            let (time, _) =
                search::lowest(&scan, 0, &|time| score(&run(Interval::Every(time))).value);
            let limits =
                [Interval::Never, Interval::Continuous].map(|interval| Rc::new(run(interval)));
            let searched = [self.grid[0].0, time].map(|time| self.searched_run(stage, time));
            first_best(
                limits
                    .into_iter()
                    .chain(searched)
                    .map(|run| (score(&run), run)),
            )
            .1
        };
        let rule = improve::optimise(&self.process, &start.actions, &start.runs, &offer);
        // Only rounding could make it worse than its start.
        if rule.loss > start.loss * (1.0 + 100.0 * TIE) {
            Rule {
                converged: false,
                ..start.clone()
            }
        } else {
            rule
        }
    }

    /// From about two mean lives to a five-hundredth of one, and on both sides of the `best`
    /// interval.
    fn curve(&self, best: Interval) -> Vec<RatePoint> {
        let life = self.process.study.mean_life();
        let best = if let Interval::Every(time) = best {
            time
        } else {
            life
        };
        let intervals = search::spread(
            2.0 * life.max(best),
            (life / 512.0).min(best / 4.0),
            CURVE_POINTS,
        );
        intervals.map(|time| self.at_rate(time.recip())).collect()
    }

    fn at_rate(&self, rate: f64) -> RatePoint {
        let runs = self.process.wear.runs(Interval::Every(rate.recip()));
        let threshold = self.process.study.threshold.map(|thresholds| {
            self.process.performance(
                &Rule::new(&self.process, thresholds.actions(runs.len()), runs.clone()).flow,
            )
        });
        RatePoint {
            rate,
            best: self.policy(&self.best_actions(runs)),
            threshold,
        }
    }

    fn policy(&self, rule: &Rule) -> Policy {
        Policy {
            actions: rule.actions.clone(),
            intervals: rule.runs.iter().map(|run| run.interval).collect(),
            performance: self.process.performance(&rule.flow),
            converged: rule.converged,
            value_iteration: None,
        }
    }

    fn optimal_policy(&self, rule: Rule) -> Policy {
        // If a new unit is never inspected, no other decision ever comes up.
        let is_idle = rule.runs[0].interval == Interval::Never;
        let rule = if is_idle {
            Rule {
                converged: rule.converged,
                ..self.run_to_failure()
            }
        } else {
            rule
        };
        // The stopping rule is relative, so it can't be met at a loss of 0.
        let value_iteration = (rule.loss > 0.0)
            .then(|| iterate(&self.process, &rule.runs))
            .flatten();
        Policy {
            value_iteration,
            ..self.policy(&rule)
        }
    }
}
