//! The units of a fleet in step: what each run of the whole fleet uses of its shared limits, and
//! the condition that its parts come to.
//!
//! No unit's rules depend on another's luck. So each is simulated by itself, and run r of the fleet
//! is run r of every unit. All sums are whole numbers, so that the order of the units can't change
//! them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use opportune_model::{Amounts, SharedRules, Step, Unit, exceeds};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::estimate::Estimate;
use crate::engine::sample_path::SamplePath;

/// A limit counts as this, and so does one failure.
const FIXED_POINT_ONE: f64 = (1u64 << 36) as f64;

/// Each share of the parts is then good to a few tenths of a per cent.
const PARTS_TO_SEE: usize = 200_000;
const FEWEST_RUNS_TO_SEE: usize = 20;

/// What is summed while the units of a fleet are simulated, on any thread.
#[derive(Debug)]
pub struct FleetTally {
    rules: SharedRules,
    campaigns: Vec<Step>,
    periods: Vec<Range<usize>>,
    /// The parts' states are drawn only in the first so many runs.
    runs_to_see: usize,
    sums: Mutex<Sums>,
}

/// One unit's place in a [`FleetTally`].
#[derive(Debug, Clone)]
pub struct InFleet {
    tally: Arc<FleetTally>,
    position: usize,
    /// By step, what a stop pays since there is no campaign.
    pub(super) outside_campaigns: Arc<[f64]>,
}

#[derive(Debug, Default)]
struct Sums {
    /// By run and then by limit, for the runs that every unit has made.
    uses: Option<Vec<i64>>,
    /// By period, the mean over each unit's runs.
    failures: Vec<i64>,
    /// By the name of a part, then by period and by state.
    states: BTreeMap<String, Vec<Vec<u64>>>,
}

/// The same for some runs of one unit.
#[derive(Default)]
pub(super) struct UnitSums {
    uses: Vec<i64>,
    /// By period and part, how often it was in each state.
    states: BTreeMap<(usize, usize), Vec<u64>>,
}

/// What came of simulating a fleet's units in step.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FleetRuns {
    /// How many runs every unit has made.
    pub runs: usize,
    /// By shared limit.
    pub limits: Vec<LimitRuns>,
    /// By period.
    pub forecast: Vec<PeriodForecast>,
}

/// The use of one shared limit, over the runs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LimitRuns {
    /// Its mean.
    pub mean: f64,
    /// The standard error of that.
    pub standard_error: f64,
    /// The share of the runs in which it was over the limit.
    pub overrun_chance: f64,
}

/// How a fleet fares in one period.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PeriodForecast {
    /// Its steps.
    pub steps: Range<usize>,
    /// The mean number of failures in it.
    pub failures: f64,
    /// At its end, for the parts of each name that have a condition.
    pub condition: Vec<Condition>,
}

/// The states of all the parts of one name.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// Their name.
    pub component: String,
    /// The mean number of them in each state, from new to failed.
    pub parts: Vec<f64>,
}

impl FleetTally {
    /// For a fleet of so many `parts`, whose plans have these `campaigns`, with a forecast for these
    /// `periods`.
    pub fn new(
        rules: &SharedRules,
        campaigns: Vec<Step>,
        periods: Vec<Range<usize>>,
        parts: usize,
    ) -> Arc<Self> {
        let failures = vec![0; periods.len()];
        Arc::new(Self {
            rules: rules.clone(),
            campaigns,
            periods,
            runs_to_see: (PARTS_TO_SEE / parts.max(1)).max(FEWEST_RUNS_TO_SEE),
            sums: Mutex::new(Sums {
                failures,
                ..Sums::default()
            }),
        })
    }

    /// The place of the unit at this `position`.
    pub fn unit(self: &Arc<Self>, position: usize) -> InFleet {
        InFleet {
            tally: Arc::clone(self),
            position,
            outside_campaigns: self.rules.costs_outside(&self.campaigns).into(),
        }
    }

    /// What the units so far come to; `None` if there are none.
    pub fn result(&self) -> Option<FleetRuns> {
        let sums = self.sums.lock().unwrap_or_else(PoisonError::into_inner);
        let columns = self.columns();
        let uses = sums.uses.as_ref()?;
        let runs = uses.len() / columns;
        let limits = self
            .rules
            .limits
            .iter()
            .enumerate()
            .map(|(position, limit)| {
                let paid = self
                    .campaigns
                    .iter()
                    .filter(|step| limit.pays_for_campaign(step.0));
                let paid: f64 = paid.map(|step| self.rules.campaign_cost(step.0)).sum();
                let by_run = uses.iter().skip(position).step_by(columns);
                let by_run =
                    by_run.map(|&sum| paid + sum as f64 / FIXED_POINT_ONE * scale(limit.limit));
                let by_run = Vec::from_iter(by_run);
                let estimate = Estimate::of(&by_run);
                let overruns = by_run.iter().filter(|&&used| exceeds(used, limit.limit));
                LimitRuns {
                    mean: estimate.mean,
                    standard_error: estimate.standard_error,
                    overrun_chance: overruns.count() as f64 / runs as f64,
                }
            });
        let forecast = self.periods.iter().enumerate().map(|(period, steps)| {
            let condition = sums.states.iter().map(|(name, by_period)| Condition {
                component: name.clone(),
                parts: by_period[period]
                    .iter()
                    .map(|&sum| sum as f64 / FIXED_POINT_ONE)
                    .collect(),
            });
            PeriodForecast {
                steps: steps.clone(),
                failures: sums.failures[period] as f64 / FIXED_POINT_ONE,
                condition: condition.collect(),
            }
        });
        Some(FleetRuns {
            runs,
            limits: limits.collect(),
            forecast: forecast.collect(),
        })
    }

    /// A run has at least one number, so that the runs can be counted.
    fn columns(&self) -> usize {
        self.rules.limits.len().max(1)
    }
}

impl InFleet {
    /// A generator for drawing the parts' states, if this `run` is one in which they are drawn. It
    /// leaves the run's own numbers alone.
    pub(super) fn onlooker(&self, seed: u64, run: u64) -> Option<Xoshiro256PlusPlus> {
        let is_seen = run < self.tally.runs_to_see as u64;
        is_seen.then(|| Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ run))
    }

    /// Counts the parts' states, if a period has just ended on the `path`.
    pub(super) fn look(
        &self,
        path: &SamplePath,
        onlooker: &mut Xoshiro256PlusPlus,
        sums: &mut UnitSums,
    ) {
        let Ok(period) = self
            .tally
            .periods
            .binary_search_by_key(&path.now(), |steps| steps.end)
        else {
            return;
        };
        for (index, part) in path.parts().iter().enumerate() {
            if part.law.has_condition() {
                let counts = sums.states.entry((period, index));
                let counts = counts.or_insert_with(|| vec![0; part.law.states()]);
                counts[path.true_state(index, onlooker.random()).index()] += 1;
            }
        }
    }

    /// Adds a run that `used` this at each step.
    pub(super) fn add_run(&self, used: &[Amounts], sums: &mut UnitSums) {
        let limits = &self.tally.rules.limits;
        sums.uses.extend(
            limits
                .iter()
                .map(|limit| match limit.covers(self.position) {
                    // Rounding down keeps a use that is just at its limit from passing it.
                    true => (limit.sum(used) / scale(limit.limit) * FIXED_POINT_ONE) as i64,
                    false => 0,
                }),
        );
        sums.uses.extend(limits.is_empty().then_some(0));
    }

    /// Hands in all the runs of the `unit`, with its mean `failures` in each step.
    pub(super) fn hand_in(&self, unit: &Unit, own: UnitSums, failures: &[f64]) {
        let tally = &self.tally;
        let mut sums = tally.sums.lock().unwrap_or_else(PoisonError::into_inner);
        let uses = sums.uses.get_or_insert_with(|| vec![0; own.uses.len()]);
        uses.truncate(own.uses.len());
        for (sum, used) in uses.iter_mut().zip(own.uses) {
            *sum = sum.saturating_add(used);
        }
        for (sum, steps) in sums.failures.iter_mut().zip(&tally.periods) {
            let mean: f64 = failures[steps.clone()].iter().sum();
            *sum = sum.saturating_add((mean * FIXED_POINT_ONE) as i64);
        }
        for ((period, part), counts) in own.states {
            let name = &unit.parts()[part].name;
            if !sums.states.contains_key(name) {
                sums.states
                    .insert(name.clone(), vec![Vec::new(); tally.periods.len()]);
            }
            let by_state = &mut sums.states.get_mut(name).expect("just added")[period];
            add_shares(by_state, &counts);
        }
    }
}

impl UnitSums {
    /// Adds the `later` runs.
    pub(super) fn append(&mut self, later: Self) {
        self.uses.extend(later.uses);
        for (key, counts) in later.states {
            let sums = self
                .states
                .entry(key)
                .or_insert_with(|| vec![0; counts.len()]);
            for (sum, count) in sums.iter_mut().zip(counts) {
                *sum += count;
            }
        }
    }
}

/// Adds one part, by the share of its `counts` in each state. Where parts of one name have
/// different numbers of states, these are lined up from the failed one.
fn add_shares(sums: &mut Vec<u64>, counts: &[u64]) {
    let missing = counts.len().saturating_sub(sums.len());
    sums.splice(..0, std::iter::repeat_n(0, missing));
    let runs = counts.iter().sum::<u64>() as f64;
    for (sum, &count) in sums.iter_mut().rev().zip(counts.iter().rev()) {
        *sum += (count as f64 / runs * FIXED_POINT_ONE) as u64;
    }
}

/// The amount that counts as one whole of a `limit`.
fn scale(limit: f64) -> f64 {
    if limit.is_normal() { limit } else { 1.0 }
}
