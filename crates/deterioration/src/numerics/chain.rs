//! The transient solution P(t) = exp(Qt) of a continuous-time Markov chain.
//!
//! Uniformisation gives P over a short time, and squaring doubles the time. Both only add and
//! multiply chances. A Padé approximant would lose small chances, and slow states beside fast
//! ones; the closed form for states in series divides by differences of rates.

use ndarray::Array2;

use super::stochastic::Distribution;
use super::uniformised::{Jump, MOST_EXPECTED_JUMPS, Uniformised};

/// A move between two states of a [`MarkovChain`], which are counted from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transition {
    /// The state that it leaves.
    pub from: usize,
    /// The state that it enters.
    pub to: usize,
    /// Its rate, per unit of time.
    pub rate: f64,
}

/// A continuous-time Markov chain.
///
/// Its rates may be equal, nearly equal, or many orders of magnitude apart. Every chance above
/// 10⁻⁴⁰ keeps about twelve digits.
///
/// Its methods panic if there is no such state, or if a time is negative or so long that its
/// product with a rate is not finite.
#[derive(Debug, Clone)]
pub struct MarkovChain {
    /// −Q_ii.
    exit_rates: Vec<f64>,
    uniformised: Uniformised,
    /// Whether every transition leads to a later state.
    is_triangular: bool,
}

/// What a [`MarkovChain`] does over some time, from each state.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Transient {
    /// P(t): the chance of ending in each state (columns) from each state (rows).
    pub chances: Array2<f64>,
    /// For each kind of reward, its expected present value from each state.
    pub rewards: Vec<Vec<f64>>,
}

impl MarkovChain {
    /// A chain of this many `states`. Transitions between the same two add up, and one from a
    /// state to itself changes nothing.
    ///
    /// # Panics
    /// If there is no such state, or a rate is negative or not finite.
    pub fn new(states: usize, transitions: impl IntoIterator<Item = Transition>) -> Self {
        let transitions = transitions.into_iter();
        let mut exit_rates = vec![0.0; states];
        let mut jumps = Vec::with_capacity(transitions.size_hint().0);
        for Transition { from, to, rate } in transitions {
            assert!(from < states && to < states, "no such state");
            assert!(rate >= 0.0 && rate.is_finite(), "{rate} is not a rate");
            if from != to && rate > 0.0 {
                exit_rates[from] += rate;
                // It is divided by Λ below.
                let chance = rate;
                jumps.push(Jump { from, to, chance });
            }
        }
        let fastest = exit_rates.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for jump in &mut jumps {
            jump.chance /= fastest;
        }
        jumps.sort_by_key(|jump| jump.from);
        Self {
            is_triangular: jumps.iter().all(|jump| jump.from < jump.to),
            uniformised: Uniformised {
                rate: fastest,
                stay_chances: exit_rates.iter().map(|rate| 1.0 - rate / fastest).collect(),
                jumps,
            },
            exit_rates,
        }
    }

    /// A chain that leaves state i for state i + 1 at `rates[i]`, and stays in the last for ever.
    /// The time to get there is hypoexponential.
    ///
    /// # Panics
    /// If a rate is negative or not finite.
    pub fn in_series(rates: &[f64]) -> Self {
        let transitions = rates.iter().enumerate().map(|(from, &rate)| Transition {
            from,
            to: from + 1,
            rate,
        });
        Self::new(rates.len() + 1, transitions)
    }

    /// The chance of each state, `time` after being in state `from`.
    ///
    /// For many times or states, a [`TransitionTable`] or the [`matrix`](Self::matrix) is quicker.
    pub fn chances_after(&self, from: usize, time: f64) -> Vec<f64> {
        let expected_jumps = self.expected_jumps(time);
        if expected_jumps <= MOST_EXPECTED_JUMPS {
            self.uniformised.chances(from, expected_jumps).chances
        } else {
            self.table(time).chances_after(from, time)
        }
    }

    /// P(`time`): the chance of each state (columns) that long after each state (rows).
    pub fn matrix(&self, time: f64) -> Array2<f64> {
        self.with_rewards(time, &[], 0.0).chances
    }

    /// P(`time`), and the rewards or costs up to then: R(t) = ∫₀ᵗ e^(−δs)·P(s)·r ds.
    ///
    /// Each r of `reward_rates` lists what every state earns per unit of time. δ is the continuous
    /// `discount_rate`, which may be negative.
    ///
    /// # Panics
    /// If a list does not have one rate for each state.
    pub fn with_rewards(
        &self,
        time: f64,
        reward_rates: &[Vec<f64>],
        discount_rate: f64,
    ) -> Transient {
        let states = self.exit_rates.len();
        let scale = self.expected_jumps(time).max(discount_rate.abs() * time);
        assert!(scale.is_finite(), "the discount rate is too large");
        let doublings = scale.log2().ceil().max(0.0) as i32;
        let mut elapsed = time * 0.5_f64.powi(doublings);

        let mut matrix = self.short_matrix(self.expected_jumps(elapsed));
        let mut rewards = Vec::new();
        for rates in reward_rates {
            assert_eq!(rates.len(), states, "one reward rate for each state");
            rewards.push(self.uniformised.rewards(rates, discount_rate, elapsed));
        }
        for _ in 0..doublings {
            // R(2t) = R(t) + e^(−δt)·P(t)·R(t)
            let discount = (-discount_rate * elapsed).exp();
            for reward in &mut rewards {
                let first_half = reward.clone();
                for (total, row) in reward.iter_mut().zip(&matrix) {
                    *total += discount * row.mean(&first_half);
                }
            }
            elapsed *= 2.0;
            matrix = self.squared(&matrix, elapsed);
        }
        Transient {
            chances: Array2::from_shape_fn((states, states), |(from, to)| matrix[from].chances[to]),
            rewards,
        }
    }

    /// Prepares for many questions about times of up to `longest`.
    pub fn table(&self, longest: f64) -> TransitionTable {
        let most_jumps = self.expected_jumps(longest);
        let mut doublings = vec![self.short_matrix(1.0)];
        let mut next_jumps = 2.0;
        while next_jumps <= most_jumps {
            let time = next_jumps / self.uniformised.rate;
            doublings.push(self.squared(&doublings[doublings.len() - 1], time));
            next_jumps *= 2.0;
        }
        TransitionTable {
            uniformised: self.uniformised.clone(),
            longest,
            doublings,
        }
    }

    /// Λt.
    fn expected_jumps(&self, time: f64) -> f64 {
        let jumps = time * self.uniformised.rate;
        assert!(time >= 0.0 && jumps.is_finite(), "{time} is out of range");
        jumps
    }

    fn short_matrix(&self, expected_jumps: f64) -> Vec<Distribution> {
        (0..self.exit_rates.len())
            .map(|from| self.uniformised.chances(from, expected_jumps))
            .collect()
    }

    /// P(`time`) = P(`time`/2)², from that `half`.
    ///
    /// Each squaring would double the rounding error of a chance near 1. So the diagonal is taken
    /// from its closed form if it has one, and otherwise each row is made to add up to 1 again.
    fn squared(&self, half: &[Distribution], time: f64) -> Vec<Distribution> {
        let mut square: Vec<_> = half.iter().map(|row| row.times(half)).collect();
        for (state, row) in square.iter_mut().enumerate() {
            if self.is_triangular {
                row.correct(state, (-self.exit_rates[state] * time).exp());
            } else {
                row.normalise();
            }
        }
        square
    }
}

/// A [`MarkovChain`] that is ready to give its chances at any time up to a limit.
#[derive(Debug, Clone)]
pub struct TransitionTable {
    uniformised: Uniformised,
    longest: f64,
    /// P(2^k/Λ) for k = 0, 1, ….
    doublings: Vec<Vec<Distribution>>,
}

impl TransitionTable {
    /// The chance of each state, `time` after being in state `from`.
    ///
    /// # Panics
    /// If there is no such state, or the time is negative or past the table's limit.
    pub fn chances_after(&self, from: usize, time: f64) -> Vec<f64> {
        assert!(
            (0.0..=self.longest).contains(&time),
            "{time} is out of range"
        );
        // With Λt = f + Σ_k b_k·2^k in binary, P(t) = P(f/Λ)·Π_k P(2^k/Λ)^b_k.
        let expected_jumps = time * self.uniformised.rate;
        let mut row = self.uniformised.chances(from, expected_jumps.fract());
        let mut whole = expected_jumps.floor();
        for matrix in &self.doublings {
            if whole == 0.0 {
                break;
            }
            let half = (whole / 2.0).floor();
            if whole > 2.0 * half {
                row = row.times(matrix);
            }
            whole = half;
        }
        row.chances
    }
}
