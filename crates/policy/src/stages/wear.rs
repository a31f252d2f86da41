//! Where the unit gets to between two decisions.

use std::rc::Rc;

use opportune_deterioration::numerics::{MarkovChain, TransitionTable};

use super::solution::Interval;
use super::study::{Study, Timing};

/// Smaller chances count as 0, which keeps their products clear of slow subnormal numbers.
pub(super) const NEGLIGIBLE: f64 = 1e-150;
/// After this many mean lives the chance of working is below `NEGLIGIBLE`.
const MOST_LIVES: f64 = 1000.0;

/// A spell of running from a known stage, until the next inspection or a failure from wear.
#[derive(Debug, Clone)]
pub(super) struct Run {
    pub(super) stage: usize,
    pub(super) interval: Interval,
    /// The chance of ending in `stage` and in each later state, the failed one last.
    pub(super) chances: Vec<f64>,
    /// Its mean length.
    pub(super) time: f64,
}

/// The chain of stages.
pub(super) struct Wear<'a> {
    rates: &'a [f64],
    /// The time by which failure is certain.
    longest: f64,
    /// The chances after a fixed time. Exponential intervals have a closed form instead.
    table: Option<TransitionTable>,
}

impl<'a> Wear<'a> {
    pub(super) fn new(study: &'a Study) -> Self {
        let longest = MOST_LIVES * study.mean_life();
        let table = match study.timing {
            Timing::Fixed => Some(MarkovChain::in_series(&study.rates).table(longest)),
            Timing::Exponential => None,
        };
        Self {
            rates: &study.rates,
            longest,
            table,
        }
    }

    pub(super) fn run(&self, stage: usize, interval: Interval) -> Run {
        let chances = match (interval, &self.table) {
            (Interval::Continuous, _) => self.certain(stage, stage),
            (Interval::Never, _) => self.certain(stage, self.rates.len()),
            (Interval::Every(time), Some(table)) if time <= self.longest => {
                let mut chances = table.chances_after(stage, time);
                chances.drain(..stage);
                chances
            }
            (Interval::Every(_), Some(_)) => self.certain(stage, self.rates.len()),
            (Interval::Every(mean), None) => self.after_exponential(stage, mean),
        };
        // The mean time spent in a stage is the chance of leaving it, divided by its rate.
        let (mut beyond, mut time) = (0.0, 0.0);
        for (chance, rate) in chances[1..].iter().zip(&self.rates[stage..]).rev() {
            beyond += chance;
            time += beyond / rate;
        }
        Run {
            stage,
            interval,
            chances,
            time,
        }
    }

    /// The run from each stage.
    pub(super) fn runs(&self, interval: Interval) -> Vec<Rc<Run>> {
        (0..self.rates.len())
            .map(|stage| Rc::new(self.run(stage, interval)))
            .collect()
    }

    fn certain(&self, stage: usize, end: usize) -> Vec<f64> {
        (stage..=self.rates.len())
            .map(|state| f64::from(state == end))
            .collect()
    }

    /// In each stage the inspection races the wear.
    fn after_exponential(&self, stage: usize, mean: f64) -> Vec<f64> {
        let (mut chances, mut reached) = (Vec::new(), 1.0);
        for rate in &self.rates[stage..] {
            let odds = rate * mean;
            chances.push(reached / (1.0 + odds));
            reached = flushed(reached * odds / (1.0 + odds));
        }
        chances.push(reached);
        chances
    }
}

fn flushed(chance: f64) -> f64 {
    if chance < NEGLIGIBLE { 0.0 } else { chance }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(rates: &[f64], time: f64) -> Run {
        Wear::new(&Study::new(rates.to_vec())).run(0, Interval::Every(time))
    }

    #[test]
    fn nearly_equal_rates_give_poisson_chances() {
        let rates: Vec<_> = (0..12)
            .map(|stage| 0.5 + 1e-14 * f64::from(stage))
            .collect();
        let mut poisson = (-3.7_f64).exp();
        for (jumps, chance) in run(&rates, 7.4).chances[..12].iter().enumerate() {
            assert!(
                (chance / poisson - 1.0).abs() < 1e-10,
                "{jumps}: {chance} against {poisson}"
            );
            poisson *= 3.7 / (jumps + 1) as f64;
        }
    }

    #[test]
    fn a_slow_stage_keeps_its_digits_beside_a_fast_one() {
        let (slow, fast, time) = (1e-6_f64, 1e6, 1.3e6);
        let stays = (-slow * time).exp();
        let found = run(&[slow, fast], time);
        let expected = [
            stays,
            stays * slow / (fast - slow),
            1.0 - stays * fast / (fast - slow),
        ];
        for (chance, expected) in found.chances.iter().zip(expected) {
            assert!(
                (chance / expected - 1.0).abs() < 1e-12,
                "{chance} against {expected}"
            );
        }
        assert!((found.time * slow / (1.0 - stays) - 1.0).abs() < 1e-11);
    }
}
