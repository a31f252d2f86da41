//! What a part's history says of its continuous wear at the start.

use opportune_deterioration::{ContinuousWear, FailureMode, State, WearDistribution, WearGrid};

use crate::history::Finding;
use crate::part::Part;
use crate::record::MAX_AGE;

/// The wear of a `gamma` or `normal` part at the start, given every record since it was fitted.
#[derive(Debug, Clone)]
pub struct WearBelief {
    pub(crate) wear: ContinuousWear,
    pub(crate) grid: WearGrid,
    pub(crate) distribution: WearDistribution,
    pub(crate) age: usize,
}

impl WearBelief {
    /// The belief about `part`; `None` unless its law has continuous wear.
    ///
    /// It is a Bayes filter: the wear is carried from each finding to the next, and there cut down
    /// to the band that was found.
    pub fn new(part: &Part) -> Option<Self> {
        let wear = part.law.continuous_wear()?;
        let grid = WearGrid::new(wear);
        let distribution = grid.at_level(wear.new_level());
        let mut belief = Self {
            wear,
            grid,
            distribution,
            age: 0,
        };
        let mut steps_ago = (part.wear_age_without_repairs()).unwrap_or_else(|| part.origin().age);
        let mut findings = part.findings();
        // Those that can be wrong are for the hidden chain's filter.
        findings.retain(|finding| !finding.is_result || part.accuracy.is_none());
        for (index, finding) in findings.into_iter().enumerate() {
            let Finding {
                steps_ago: found_ago,
                state,
                repair,
                ..
            } = finding;
            if state == part.law.failed() {
                belief.distribution = WearDistribution::default();
                continue;
            }
            let elapsed = steps_ago.saturating_sub(found_ago);
            if repair.is_some() {
                belief.age = (belief.age + elapsed).min(wear.age_after_repair(state));
                belief.distribution = belief.grid.at_level(wear.level_after_repair(state));
                steps_ago = found_ago;
                continue;
            }
            if index == 0 && part.known_age().is_none() {
                belief.start_from(state);
            } else {
                belief.advance(elapsed, true);
                belief.condition_on(state);
            }
            let measured = part.measurements.iter().rfind(|measurement| {
                measurement.steps_ago == found_ago && wear.state_at(measurement.level) == state
            });
            if let Some(measurement) = measured {
                belief.distribution = belief.grid.at_level(measurement.level);
            }
            steps_ago = found_ago;
        }
        let is_known_to_work =
            part.failure == FailureMode::Evident && part.origin().state != part.law.failed();
        belief.advance(steps_ago, is_known_to_work);
        Some(belief)
    }

    /// The process that the wear follows.
    pub fn wear(&self) -> ContinuousWear {
        self.wear
    }

    /// The age that sets the pace of further wear. Where the part's age is not known, it counts
    /// from the age at which mean wear reaches the first finding.
    pub fn age(&self) -> usize {
        self.age
    }

    /// The level below which this `share` of all outcomes lie; `None` if those have failed.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        self.grid.quantile(&self.distribution, share)
    }

    /// With no age to go by, the wear is anywhere in the band.
    fn start_from(&mut self, state: State) {
        self.distribution = self.grid.anywhere_in(state);
        let middle = self.quantile(0.5).unwrap_or(0.0);
        self.age = (self.wear.equivalent_age(middle).round() as usize).min(MAX_AGE);
    }

    /// A result that the law rules out, such as an improvement, overrides what went before.
    fn condition_on(&mut self, state: State) {
        let within = self.grid.within(&self.distribution, state).given_working();
        self.distribution = within.unwrap_or_else(|| self.grid.anywhere_in(state));
    }

    /// A part that works although its law rules that out is taken to be in its worst working band.
    fn advance(&mut self, steps: usize, is_known_to_work: bool) {
        let worst_working = State::from_index(self.wear.process().states - 2);
        for _ in 0..steps {
            let later = self.grid.advance(&self.distribution, self.age);
            self.distribution = if is_known_to_work {
                later
                    .given_working()
                    .unwrap_or_else(|| self.grid.anywhere_in(worst_working))
            } else {
                later
            };
            self.age += 1;
        }
    }
}
