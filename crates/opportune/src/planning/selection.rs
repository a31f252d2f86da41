//! The units that a workflow works on, and the one loop over them.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::{LazyLock, Mutex};
use std::time::Instant;

use opportune_model::{CoefficientCache, Model};
use opportune_simulation::Sampling;
use opportune_solver::{Options, SolveError, explain, for_each_unit};
use opportune_tables::{Case, Fleet, Message};

use crate::base::error::Error;
use crate::base::names::find_unit;
use crate::base::options::SampleOptions;
use crate::base::outcome::{NoPlan, UnitOutcome, Warning, refusal};
use crate::base::progress::{Counted, counting};
use crate::planning::effort::{Effort, Job};
use crate::planning::timetable::Timetable;

/// All the units of a case, or the one that a request names.
pub(crate) struct Selection<'a> {
    fleet: &'a Fleet,
    positions: Range<usize>,
}

/// A unit's result in two shares: what stays with the unit, and what is summed over the fleet.
pub(crate) struct Shares<Own, Summand> {
    pub(crate) own: Own,
    pub(crate) summand: Summand,
}

/// What came of a unit's turn. It travels in a box, since the threads' lists are copied as they
/// grow and are joined.
struct Turn<T> {
    result: Result<T, NoPlan>,
    warnings: Vec<Warning>,
    notes: Vec<Message>,
}

/// What the turns of all units share.
struct Shared {
    cache: CoefficientCache,
    sampling: Sampling,
    timetable: Timetable,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(fleet: &'a Fleet, unit: Option<&str>) -> Result<Self, Error> {
        let positions = match unit {
            None => 0..fleet.cases().len(),
            Some(name) => {
                let names: Vec<_> = fleet.cases().iter().filter_map(Case::name).collect();
                let position = find_unit(name, &names)?;
                position..position + 1
            }
        };
        Ok(Self { fleet, positions })
    }

    /// The only unit, or the named one, for a workflow that takes one at a time and is called by
    /// this `phrase`.
    pub(crate) fn one(
        fleet: &'a Fleet,
        unit: Option<&str>,
        phrase: &'static str,
    ) -> Result<Self, Error> {
        let selection = Self::new(fleet, unit)?;
        let units = selection.positions.len();
        if units > 1 {
            let first = fleet.cases()[0].name().unwrap_or_default();
            let message = Message::new(format!("this case has {units} units, and "))
                .phrase(phrase)
                .text(" takes one; choose one, as in ")
                .option_with("unit", format!("\"{first}\""));
            return Err(Error::Request(message));
        }
        Ok(selection)
    }

    pub(crate) fn positions(&self) -> Range<usize> {
        self.positions.clone()
    }

    pub(crate) fn cases(&self) -> &'a [Case] {
        &self.fleet.cases()[self.positions()]
    }

    /// The sampling for these units, which the `effort`'s interrupt also ends.
    pub(crate) fn sampling(&self, sample: SampleOptions, effort: &Effort) -> Sampling {
        let mut sampling = Sampling::for_units(self.cases().iter().map(Case::unit));
        sampling.runs = sample.runs.unwrap_or(sampling.runs);
        sampling.seed = sample.seed;
        sampling.interrupt = effort.options.interrupt.clone();
        sampling
    }

    /// Does `work` for each unit, side by side. A unit's model lasts only for its turn.
    pub(crate) fn work_on<T: Send>(
        &self,
        effort: &Effort,
        work: impl Fn(&Job) -> Result<T, SolveError> + Sync,
    ) -> Result<Vec<UnitOutcome<T>>, Error> {
        // Units that have their plans go first, and leave their share of the time to the others.
        let (planned, unplanned): (Vec<_>, Vec<_>) =
            (0..self.positions.len()).partition(|&index| effort.shared_plans.has(index));
        let to_plan = unplanned.iter().map(|&index| self.cases()[index].unit());
        let timetable = match Timetable::new(to_plan.collect(), effort) {
            Ok(timetable) => timetable,
            Err(needed) => return Ok(self.all_without_plan(&NoPlan::NeedsTime(needed))),
        };
        self.take_turns(effort, timetable, [planned, unplanned].concat(), work)
    }

    /// The same for units whose plans have been found, and only need finishing.
    pub(crate) fn work_on_planned<T: Send>(
        &self,
        effort: &Effort,
        work: impl Fn(&Job) -> Result<T, SolveError> + Sync,
    ) -> Result<Vec<UnitOutcome<T>>, Error> {
        let units = self.positions.len();
        self.take_turns(
            effort,
            Timetable::for_planned(units, effort),
            (0..units).collect(),
            work,
        )
    }

    /// Those of the `outcomes` of all the fleet's units that are selected.
    pub(crate) fn among<T>(&self, mut outcomes: Vec<T>) -> Vec<T> {
        outcomes.drain(self.positions()).collect()
    }

    /// The selected units take their turns in this `order`.
    fn take_turns<T: Send>(
        &self,
        effort: &Effort,
        timetable: Timetable,
        order: Vec<usize>,
        work: impl Fn(&Job) -> Result<T, SolveError> + Sync,
    ) -> Result<Vec<UnitOutcome<T>>, Error> {
        let shared = Shared {
            timetable,
            cache: CoefficientCache::default(),
            sampling: self.sampling(SampleOptions::default(), effort),
        };
        let units = self.positions.len();
        let turns = if units == 1 {
            let mut options = effort.options.clone();
            options.time_limit = effort.time_left().unwrap_or(options.time_limit);
            vec![self.take_turn(0, effort, &options, &shared, &work)]
        } else {
            let done = AtomicUsize::new(0);
            let turns = counting(effort.observer, Counted::Units, &done, units, || {
                for_each_unit(
                    units,
                    &effort.options,
                    effort.time_left(),
                    &done,
                    |turn, options| self.take_turn(order[turn], effort, options, &shared, &work),
                )
            });
            let mut by_unit = Vec::from_iter(order.into_iter().zip(turns));
            by_unit.sort_by_key(|(index, _)| *index);
            by_unit.into_iter().map(|(_, turn)| turn).collect()
        };
        let mut outcomes = Vec::with_capacity(units);
        for (case, turn) in self.cases().iter().zip(turns) {
            let Turn {
                result,
                warnings,
                notes,
            } = *turn?;
            outcomes.push(UnitOutcome {
                case: case.clone(),
                result,
                warnings,
                notes,
            });
        }
        Ok(outcomes)
    }

    pub(crate) fn all_without_plan<T>(&self, reason: &NoPlan) -> Vec<UnitOutcome<T>> {
        let outcomes = self.cases().iter().map(|case| UnitOutcome {
            case: case.clone(),
            result: Err(reason.clone()),
            warnings: Vec::new(),
            notes: Vec::new(),
        });
        outcomes.collect()
    }

    /// The turn of the selected unit at `index`, whose `options` hold its share of the time.
    fn take_turn<T>(
        &self,
        index: usize,
        effort: &Effort,
        options: &Options,
        shared: &Shared,
        work: impl Fn(&Job) -> Result<T, SolveError>,
    ) -> Result<Box<Turn<T>>, Error> {
        let case = &self.cases()[index];
        let is_alone = self.positions.len() == 1;
        let allowance = shared.timetable.allowance(case.unit(), options.time_limit);
        let model = LazyLock::new(|| Model::with_library(case.unit().clone(), &shared.cache));
        let warnings = if effort.shared_plans.has(index) {
            case.unit().warnings(&shared.cache)
        } else {
            model.warnings()
        };
        let mut whole_turn = options.clone();
        whole_turn.deadline = allowance.searches_end;
        let mut each_search = whole_turn.clone();
        if whole_turn.deadline.is_some() {
            each_search.time_limit = whole_turn.time_allowed(Instant::now()) / effort.searches;
        }
        let position = self.positions.start + index;
        let job = Job {
            position,
            request: effort.request,
            sampling: allowance.sampling(&shared.sampling, position),
            allowance,
            notes: Mutex::default(),
            case,
            model: &model,
            options: &each_search,
            is_alone,
            observer: effort.observer.filter(|_| is_alone),
        };
        let result = match work(&job) {
            Ok(result) => Ok(result),
            Err(SolveError::Infeasible) => Err(NoPlan::Infeasible(explain(&model, &whole_turn))),
            Err(SolveError::NoPlanInTime) => Err(NoPlan::OutOfTime),
            Err(SolveError::Unsuitable(reason)) => Err(NoPlan::Unsuitable(refusal(&reason))),
            Err(fault) => {
                return Err(Error::Internal(match case.name() {
                    Some(name) if !is_alone => format!("unit {name}: {fault}"),
                    _ => fault.to_string(),
                }));
            }
        };
        Ok(Box::new(Turn {
            result,
            warnings: Warning::of_model(warnings),
            notes: job.into_notes(),
        }))
    }
}

/// The `units` with their own shares, and the summands of those that have a plan.
pub(crate) fn separate<Own, Summand>(
    units: Vec<UnitOutcome<Shares<Own, Summand>>>,
) -> Shares<Vec<UnitOutcome<Own>>, Vec<Summand>> {
    let mut own = Vec::with_capacity(units.len());
    let mut summands = Vec::with_capacity(units.len());
    for unit in units {
        own.push(unit.map(|shares| {
            summands.push(shares.summand);
            shares.own
        }));
    }
    Shares {
        own,
        summand: summands,
    }
}
