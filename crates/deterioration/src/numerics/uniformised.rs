//! Uniformisation (Jensen's method): a chain's chances and rewards over a short time.
//!
//! With Λ the fastest rate of leaving a state, the chain moves by the stochastic matrix
//! U = I + Q/Λ at the events of a Poisson process of rate Λ, which are called jumps here.

use super::stochastic::{Distribution, flushed};

/// The series stops at the number of jumps that is less likely than this.
const RAREST_JUMPS: f64 = 1e-60;

/// The most jumps that the series may expect. Having none must be likelier than `RAREST_JUMPS`.
pub(super) const MOST_EXPECTED_JUMPS: f64 = 128.0;

/// The terms in a reward's series. Term k is about 2^k/k! at most, which ends below 10⁻⁴⁶.
const REWARD_TERMS: usize = 48;

/// An entry of U off its diagonal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Jump {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) chance: f64,
}

/// The sparse matrix U.
#[derive(Debug, Clone)]
pub(super) struct Uniformised {
    /// Λ.
    pub(super) rate: f64,
    /// The diagonal.
    pub(super) stay_chances: Vec<f64>,
    /// In order of `from`.
    pub(super) jumps: Vec<Jump>,
}

impl Uniformised {
    /// Row `from` of P(t), where `expected_jumps` = Λt:
    ///
    /// P(t) = Σ_k e^(−Λt)·(Λt)^k/k!·U^k
    pub(super) fn chances(&self, from: usize, expected_jumps: f64) -> Distribution {
        let states = self.stay_chances.len();
        let mut sums = vec![0.0; states];
        // Row `from` of U^k, and of U^(k+1).
        let mut power = vec![0.0; states];
        let mut next_power = vec![0.0; states];
        power[from] = 1.0;
        let mut reached = from..from + 1;
        let mut poisson = (-expected_jumps).exp();
        for count in 1.. {
            let mut has_changed = false;
            for state in reached.clone() {
                let sum = sums[state] + poisson * power[state];
                has_changed |= sum != sums[state];
                sums[state] = sum;
                next_power[state] = flushed(power[state] * self.stay_chances[state]);
            }
            poisson = poisson * expected_jumps / f64::from(count);
            if !has_changed || poisson < RAREST_JUMPS {
                break;
            }
            for jump in self.jumps_from(reached.start, reached.end) {
                next_power[jump.to] += power[jump.from] * jump.chance;
                reached.start = reached.start.min(jump.to);
                reached.end = reached.end.max(jump.to + 1);
            }
            std::mem::swap(&mut power, &mut next_power);
        }
        Distribution::new(sums, reached)
    }

    fn jumps_from(&self, first: usize, end: usize) -> &[Jump] {
        let start = self.jumps.partition_point(|jump| jump.from < first);
        let stop = self.jumps.partition_point(|jump| jump.from < end);
        &self.jumps[start..stop]
    }

    /// R(t) = ∫₀ᵗ e^(−δs)·P(s)·r ds, for a time in which neither Λt nor |δ|t is above 1.
    ///
    /// With x = (Λ + δ)t, R(t) = e^(−x)·Σ_k T_k, where T_0 = 0 and
    ///
    /// T_(k+1) = (Λt·U·T_k + t·r·x^k/k!)/(k + 1)
    pub(super) fn rewards(&self, reward_rates: &[f64], discount_rate: f64, time: f64) -> Vec<f64> {
        let expected_jumps = self.rate * time;
        let exponent = expected_jumps + discount_rate * time;
        let mut sums = vec![0.0; reward_rates.len()];
        let mut term = sums.clone();
        // t·e^(−x)·x^k/k!, so that the terms need no scaling afterwards.
        let mut weight = time * (-exponent).exp();
        for count in 1..=REWARD_TERMS {
            let after_jump = self.times_column(&term);
            for state in 0..sums.len() {
                let earned = expected_jumps * after_jump[state] + weight * reward_rates[state];
                term[state] = earned / count as f64;
                sums[state] += term[state];
            }
            weight *= exponent / count as f64;
        }
        sums
    }

    fn times_column(&self, column: &[f64]) -> Vec<f64> {
        let stays = self.stay_chances.iter().zip(column);
        let mut product: Vec<f64> = stays.map(|(stay, value)| stay * value).collect();
        for jump in &self.jumps {
            product[jump.from] += jump.chance * column[jump.to];
        }
        product
    }
}
