//! Where the unit gets to between two decisions.

use std::rc::Rc;

use super::{Interval, Study, Timing};

/// Smaller chances count as 0, which keeps their products clear of slow subnormal numbers.
pub(super) const NEGLIGIBLE: f64 = 1e-150;
/// With at most one jump expected, the chance of more than this many is below 1e-60.
const JUMPS: usize = 48;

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

/// The matrix exponential of the chain of stages, at any time.
///
/// A general routine loses the slow stages beside much faster ones, and the closed form divides by
/// differences of rates. This one only adds and multiplies chances, so small ones keep their digits.
pub(super) struct Wear<'a> {
    rates: &'a [f64],
    timing: Timing,
    fastest: f64,
    /// exp(Q·2^k/`fastest`) for k = 0, 1, … until failure is certain. Rows start at the diagonal.
    doublings: Vec<Vec<Vec<f64>>>,
}

impl<'a> Wear<'a> {
    pub(super) fn new(study: &'a Study) -> Self {
        let (rates, fastest) = (&study.rates[..], study.fastest_rate());
        let mut wear = Self {
            rates,
            timing: study.timing,
            fastest,
            doublings: Vec::new(),
        };
        if study.timing == Timing::Fixed {
            let mut matrix: Vec<_> = (0..=rates.len())
                .map(|stage| wear.uniformised(stage, 1.0))
                .collect();
            let mut time = fastest.recip();
            // By a thousand mean lives the chance of working is below `NEGLIGIBLE`.
            while time < 1000.0 * study.mean_life() {
                time *= 2.0;
                let mut square: Vec<_> = matrix.iter().map(|row| advance(row, &matrix)).collect();
                // Squaring would double the rounding error of the diagonal each time.
                for (row, rate) in square.iter_mut().zip(rates) {
                    row[0] = flushed((-rate * time).exp());
                }
                square[rates.len()][0] = 1.0;
                wear.doublings.push(std::mem::replace(&mut matrix, square));
            }
        }
        wear
    }

    pub(super) fn run(&self, stage: usize, interval: Interval) -> Run {
        let chances = match (interval, self.timing) {
            (Interval::Continuous, _) => self.certain(stage, stage),
            (Interval::Never, _) => self.certain(stage, self.rates.len()),
            (Interval::Every(time), Timing::Fixed) => self.after(stage, time),
            (Interval::Every(mean), Timing::Exponential) => self.after_exponential(stage, mean),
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

    fn after(&self, stage: usize, time: f64) -> Vec<f64> {
        let jumps = time * self.fastest;
        if jumps >= (self.doublings.len() as f64).exp2() {
            return self.certain(stage, self.rates.len());
        }
        let bits = self
            .doublings
            .iter()
            .enumerate()
            .filter(|(bit, _)| (jumps as u128 >> bit) & 1 == 1);
        bits.fold(
            self.uniformised(stage, jumps.fract()),
            |row, (_, matrix)| advance(&row, matrix),
        )
    }

    /// The chances after a time in which the fastest stage expects `jumps` ≤ 1 jumps.
    fn uniformised(&self, stage: usize, jumps: f64) -> Vec<f64> {
        let (mut state, mut weight) = (self.certain(stage, stage), (-jumps).exp());
        let mut chances = vec![0.0; state.len()];
        for jump in 1..=JUMPS {
            chances
                .iter_mut()
                .zip(&state)
                .take(jump)
                .for_each(|(sum, chance)| *sum += weight * chance);
            for (offset, rate) in self.rates[stage..].iter().enumerate().take(jump).rev() {
                let share = rate / self.fastest;
                state[offset + 1] += state[offset] * share;
                state[offset] = flushed(state[offset] * (1.0 - share));
            }
            weight = flushed(weight * jumps / jump as f64);
        }
        chances.into_iter().map(flushed).collect()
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

/// The product of a row, which covers the last states, and a triangular matrix.
fn advance(row: &[f64], matrix: &[Vec<f64>]) -> Vec<f64> {
    let mut product = vec![0.0; row.len()];
    for (offset, (&chance, onward)) in row
        .iter()
        .zip(&matrix[matrix.len() - row.len()..])
        .enumerate()
    {
        if chance > 0.0 {
            product[offset..]
                .iter_mut()
                .zip(onward)
                .for_each(|(sum, next)| *sum += chance * next);
        }
    }
    product.into_iter().map(flushed).collect()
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
