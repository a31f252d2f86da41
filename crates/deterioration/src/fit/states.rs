//! A continuous-time chain from ratings at uneven intervals, with moves to the next state only.

use nalgebra::{DMatrix, DVector};

use super::error::{FEWEST_EVENTS, FitError, StateProblem, require_events};
use super::estimate::{Estimate, MOST_VARIANCE};
use super::likelihood::{Derivatives, derivatives, log_chance};
use super::pairs::{Pair, PairCounts, Rating, condensed, pairs};

/// The most states that can be fitted. The work grows as their fourth power.
pub const MAX_FITTED_STATES: usize = 20;

const MOST_ITERATIONS: usize = 100;

/// How many pairs of ratings go from one state to another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Moves {
    /// The earlier state's position.
    pub from: usize,
    /// The later state's position.
    pub to: usize,
    /// In the records.
    pub observed: usize,
    /// By the chain, over the same gaps.
    pub fitted: f64,
}

/// The most likely rates of leaving each state.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StateFit {
    /// That of the later rating of each pair, given the earlier.
    pub log_likelihood: f64,
    /// What became of the pairs.
    pub counts: PairCounts,
    /// From each working state to itself and each worse one.
    pub moves: Vec<Moves>,
    rates: Vec<f64>,
    /// Of their logarithms.
    covariance: DMatrix<f64>,
}

impl StateFit {
    /// Fits a chain of this many `states`, the failed one included, to ratings in any order.
    ///
    /// # Errors
    /// If they do not determine every rate.
    pub fn new(ratings: &[Rating], states: usize) -> Result<Self, FitError> {
        let is_valid = |rating: &Rating| rating.state < states && rating.time.abs() <= 1e100;
        if states > MAX_FITTED_STATES || !ratings.iter().all(is_valid) {
            return Err(FitError::Invalid(
                "each rating needs a time of at most 1e100 and one of at most 20 states",
            ));
        }
        let (pairs, counts) = pairs(ratings);
        require_events(
            counts.used,
            FEWEST_EVENTS,
            "pairs of successive ratings of an asset that do not improve",
        )?;
        require_events(states, 2, "states")?;
        let mut observed = vec![vec![0; states]; states];
        pairs
            .iter()
            .for_each(|pair| observed[pair.from][pair.to] += 1);
        check_states(&observed)?;
        require_events(counts.worsening, FEWEST_EVENTS, "moves to a worse state")?;

        let mut pairs = condensed(&pairs);
        pairs.retain(|pair| pair.from < states - 1);
        let rates = climb(first_guess(&pairs, states), &pairs);
        let log_likelihood = log_likelihood(&rates, &pairs);
        if !log_likelihood.is_finite() {
            return Err(FitError::Invalid(
                "the gaps between ratings differ too much to compute with; check the times",
            ));
        }
        let covariance = covariance(&rates, &pairs)?;
        let moves = (0..states - 1)
            .flat_map(|from| (from..states).map(move |to| (from, to)))
            .map(|(from, to)| {
                let starts = pairs.iter().filter(|pair| pair.from == from);
                let fitted: f64 = starts
                    .map(|pair| pair.weight * log_chance(&rates, from, to, pair.gap).exp())
                    .sum();
                Moves {
                    from,
                    to,
                    observed: observed[from][to],
                    fitted: fitted.max(0.0),
                }
            });
        Ok(Self {
            log_likelihood,
            counts,
            moves: moves.collect(),
            rates,
            covariance,
        })
    }

    /// The rate of leaving each working state, for a step that is `step` of the records' units
    /// long.
    pub fn rates(&self, step: f64) -> Vec<Estimate> {
        let rates = self.rates.iter().enumerate();
        rates
            .map(|(at, rate)| Estimate::from_log((rate * step).ln(), self.covariance[(at, at)]))
            .collect()
    }

    /// The mean time from the first state to the last, in such steps.
    pub fn life(&self, step: f64) -> Estimate {
        let stays = DVector::from_column_slice(&self.rates).map(f64::recip);
        let shares = &stays / stays.sum();
        let variance = shares.dot(&(&self.covariance * &shares));
        Estimate::from_log((stays.sum() / step).ln(), variance)
    }

    /// The chance of each state (columns) one such step after each state (rows): g_1.
    pub fn matrix(&self, step: f64) -> Vec<Vec<f64>> {
        let states = 0..=self.rates.len();
        let row = |from| {
            let chance = |to| {
                if to < from {
                    0.0
                } else {
                    log_chance(&self.rates, from, to, step).exp()
                }
            };
            let chances: Vec<f64> = states.clone().map(chance).collect();
            let sum: f64 = chances.iter().sum();
            chances.into_iter().map(|chance| chance / sum).collect()
        };
        states.clone().map(row).collect()
    }
}

fn check_states(observed: &[Vec<usize>]) -> Result<(), FitError> {
    let states = observed.len();
    let is_unseen = |&state: &usize| {
        (0..states).all(|other| observed[state][other] + observed[other][state] == 0)
    };
    if let Some(state) = (0..states).find(is_unseen) {
        return Err(FitError::State {
            state,
            problem: StateProblem::NeverSeen,
        });
    }
    let is_kept = |&state: &usize| {
        observed[..=state]
            .iter()
            .flat_map(|row| &row[state + 1..])
            .all(|&count| count == 0)
    };
    match (0..states - 1).find(is_kept) {
        Some(state) => Err(FitError::State {
            state,
            problem: StateProblem::NeverLeft,
        }),
        None => Ok(()),
    }
}

/// Departures over time spent, with each gap shared equally by the states on its way.
fn first_guess(pairs: &[Pair], states: usize) -> Vec<f64> {
    let rate = |state| {
        let (mut departures, mut time) = (0.0, 0.0);
        for pair in pairs
            .iter()
            .filter(|pair| (pair.from..=pair.to).contains(&state))
        {
            departures += pair.weight * f64::from(state < pair.to);
            time += pair.weight * pair.gap / (pair.to - pair.from + 1) as f64;
        }
        departures / time
    };
    (0..states - 1).map(rate).collect()
}

fn log_likelihood(rates: &[f64], pairs: &[Pair]) -> f64 {
    pairs
        .iter()
        .map(|pair| pair.weight * log_chance(rates, pair.from, pair.to, pair.gap))
        .sum()
}

/// Newton's method in the logarithms of the rates, turned uphill where the likelihood is not
/// concave.
fn climb(mut rates: Vec<f64>, pairs: &[Pair]) -> Vec<f64> {
    let mut height = log_likelihood(&rates, pairs);
    for _ in 0..MOST_ITERATIONS {
        let Derivatives {
            gradient,
            curvature,
        } = derivatives(&rates, pairs);
        let Some(axes) = curvature.try_symmetric_eigen(f64::EPSILON, 10_000) else {
            break;
        };
        let along = axes.eigenvectors.tr_mul(&gradient);
        let lengths = along.zip_map(&axes.eigenvalues, |slope, bend| {
            (slope / bend.abs().max(1e-12)).clamp(-1.0, 1.0)
        });
        let step: DVector<f64> = &axes.eigenvectors * lengths;
        // Near the peak the gain is lost in rounding, and the step is still right.
        let floor = height - 1e-12 * height.abs();
        let uphill = (0..30).find_map(|halvings| {
            let moved = rates
                .iter()
                .zip(&step)
                .map(|(rate, step)| rate * (step * 0.5f64.powi(halvings)).exp());
            let moved: Vec<f64> = moved.collect();
            Some((log_likelihood(&moved, pairs), moved)).filter(|&(height, _)| height >= floor)
        });
        let Some(higher) = uphill else { break };
        (height, rates) = higher;
        if gradient.dot(&step) < 1e-10 {
            break;
        }
    }
    rates
}

/// Where the likelihood rises for ever with a rate, the climb ends on a plateau, and that rate is
/// the culprit.
fn covariance(rates: &[f64], pairs: &[Pair]) -> Result<DMatrix<f64>, FitError> {
    let Derivatives {
        gradient,
        curvature,
    } = derivatives(rates, pairs);
    let too_brief = |state| FitError::State {
        state,
        problem: StateProblem::TooBrief,
    };
    let flattest = curvature.diagonal().imin();
    let covariance = curvature.cholesky().ok_or(too_brief(flattest))?.inverse();
    let variances = covariance.diagonal();
    if !variances.iter().all(|&variance| variance <= MOST_VARIANCE) {
        return Err(too_brief(variances.imax()));
    }
    if gradient.dot(&(&covariance * &gradient)) > 1e-6 {
        return Err(FitError::Undetermined(
            "the records single out no best rates; use fewer states, or add records",
        ));
    }
    Ok(covariance)
}
