//! The units that a command works on, and the work on each: alone, or side by side in a fleet.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use opportune_model::{CoefficientCache, Model};
use opportune_report::{NoPlan, Units};
use opportune_solver::{Options, Progress, SolveError, explain, for_each_unit};
use opportune_tables::{Case, Fleet};

use crate::failure::Failure;
use crate::watch::Watch;

/// All the units of a case, or the one that `--unit` names.
pub(crate) struct Selection<'a> {
    fleet: &'a Fleet,
    positions: Range<usize>,
}

/// How to solve, and how long all the units together may take.
#[derive(Default)]
pub(crate) struct Effort {
    pub(crate) options: Options,
    pub(crate) whole_run: Option<Duration>,
}

/// One unit's turn.
pub(crate) struct Job<'a> {
    /// Among all the units of the case.
    pub(crate) position: usize,
    pub(crate) case: &'a Case,
    pub(crate) model: &'a Model,
    pub(crate) options: &'a Options,
    /// A unit that is alone shows its own progress.
    pub(crate) is_alone: bool,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(fleet: &'a Fleet, name: Option<&str>) -> Result<Self, Failure> {
        let Some(name) = name else {
            return Ok(Self {
                fleet,
                positions: 0..fleet.cases().len(),
            });
        };
        let position = find_unit(
            name,
            &Vec::from_iter(fleet.cases().iter().filter_map(Case::name)),
        )?;
        Ok(Self {
            fleet,
            positions: position..position + 1,
        })
    }

    pub(crate) fn positions(&self) -> Range<usize> {
        self.positions.clone()
    }

    pub(crate) fn cases(&self) -> &'a [Case] {
        &self.fleet.cases()[self.positions()]
    }

    /// Does `work` for each unit, and gives the results of those that have a plan.
    ///
    /// In a fleet, a unit's share of the time is split between the `searches` that `work` makes.
    pub(crate) fn work_on<T: Send>(
        &self,
        effort: &Effort,
        searches: u32,
        work: impl Fn(&Job) -> Result<T, SolveError> + Sync,
    ) -> Result<(Units<'a>, Vec<T>), Failure> {
        let (cases, library) = (self.cases(), CoefficientCache::default());
        let is_alone = cases.len() == 1;
        let turn = |index: usize, options: &Options| {
            let case = &cases[index];
            let model = Model::with_library(case.unit().clone(), &library);
            let mut own = options.clone();
            if !is_alone && effort.whole_run.is_some() {
                own.time_limit /= searches;
            }
            let job = Job {
                position: self.positions.start + index,
                case,
                model: &model,
                options: &own,
                is_alone,
            };
            let outcome = match work(&job) {
                Ok(result) => Ok(result),
                Err(SolveError::Infeasible) => Err(NoPlan::Infeasible(explain(&model, options))),
                Err(SolveError::NoPlanInTime) => Err(NoPlan::OutOfTime),
                Err(SolveError::Unsuitable(reason)) if !is_alone => Err(NoPlan::Unsuitable(reason)),
                Err(error) => {
                    return Err(Failure::of_solve(&error, case.name().filter(|_| !is_alone)));
                }
            };
            Ok((model.warnings(), outcome))
        };
        let turns = if is_alone {
            vec![turn(0, &effort.options)]
        } else {
            let done = AtomicUsize::new(0);
            let all = || for_each_unit(cases.len(), &effort.options, effort.whole_run, &done, turn);
            Watch::counting(&done, cases.len(), "units", all)
        };

        let (mut units, mut results) = (Units::new(self.fleet.notes()), Vec::new());
        for (case, turn) in cases.iter().zip(turns) {
            let (warnings, outcome) = turn?;
            units.add(
                case,
                warnings,
                outcome.map(|result| results.push(result)).err(),
            );
        }
        Ok((units, results))
    }
}

/// The position of the unit called `name`.
pub(crate) fn find_unit(name: &str, names: &[&str]) -> Result<usize, Failure> {
    if names.is_empty() {
        return Err(Failure::Usage(
            "--unit needs a `unit` column in the components table".to_owned(),
        ));
    }
    Failure::find("unit", name, names)
}

impl Job<'_> {
    /// Makes a `search`, which is given something to report its progress to.
    pub(crate) fn searching<T>(&self, search: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> T) -> T {
        if !self.is_alone {
            return search(&|_| {});
        }
        let watch = Watch::new();
        search(&|progress| watch.show_solve(progress, self.options.time_limit))
    }

    /// Does `work`, which counts up to `total` things in `done`.
    pub(crate) fn counting<T>(
        &self,
        done: &AtomicUsize,
        total: usize,
        things: &str,
        work: impl FnOnce() -> T,
    ) -> T {
        if self.is_alone {
            Watch::counting(done, total, things, work)
        } else {
            work()
        }
    }
}
