//! The wear laws and the checks on their parameters.

use std::sync::Arc;

use ndarray::ArcArray2;

use crate::ageing::AgeingChain;
use crate::state::State;
use crate::stays::Stays;

/// The most states that a law can have.
pub const MAX_STATES: usize = 200;

/// How a part wears. Each law is built, and checked, by the function of its name.
///
/// Times are in steps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum WearLaw {
    /// Never fails, but must be replaced in time.
    #[non_exhaustive]
    Fixed {
        /// The longest that it may stay in service.
        life: usize,
    },
    /// Works until it fails, with no condition to observe.
    #[non_exhaustive]
    Weibull {
        /// Above 1, the part wears out.
        shape: f64,
        /// The age by which 63% have failed.
        scale: f64,
    },
    /// Passes through equally long exponential stages.
    #[non_exhaustive]
    Stages {
        /// The stages and the failed state (ω).
        states: usize,
        /// The mean time from new to failed.
        life: f64,
    },
    /// Passes through exponential stages of unequal length.
    #[non_exhaustive]
    UnequalStages {
        /// The mean time in each working state.
        stays: Stays,
    },
    /// Moves between states by a one-step matrix.
    #[non_exhaustive]
    Markov {
        /// g_1, shared between clones.
        matrix: ArcArray2<f64>,
    },
    /// Gathers wear in gamma-distributed amounts.
    #[non_exhaustive]
    Gamma {
        /// The pace of the wear and the level at which the part fails.
        process: WearProcess,
    },
    /// Gathers wear in normally distributed amounts.
    #[non_exhaustive]
    Normal {
        /// The pace of the wear and the level at which the part fails.
        process: WearProcess,
    },
    /// Moves by a matrix that changes with its age, or is not always new in the first state.
    #[non_exhaustive]
    AgeingMarkov {
        /// The matrices, and the states of a new part.
        chain: Arc<AgeingChain>,
    },
}

/// The parameters of the `gamma` and `normal` laws. Mean wear at age t is `rate`·t^`exponent`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WearProcess {
    /// The equal bands of wear below `failure_level`, and the failed state (ω).
    pub states: usize,
    /// The mean wear after one step.
    pub rate: f64,
    /// The standard deviation of the wear after one step.
    pub sigma: f64,
    /// The wear at which the part fails.
    pub failure_level: f64,
    /// 1 for wear at a steady pace.
    pub exponent: f64,
}

/// A parameter that a law cannot take.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{parameter} {reason}")]
#[non_exhaustive]
pub struct LawError {
    /// The parameter, as the components table names it.
    pub parameter: &'static str,
    /// What it must be, worded to follow its name.
    pub reason: String,
}

pub(crate) fn require(holds: bool, parameter: &'static str, reason: &str) -> Result<(), LawError> {
    if holds {
        Ok(())
    } else {
        Err(LawError {
            parameter,
            reason: reason.to_owned(),
        })
    }
}

/// Whether these are chances of which one must come true.
pub(crate) fn sum_to_one(chances: &[f64]) -> bool {
    chances.iter().all(|&chance| chance >= 0.0) && (chances.iter().sum::<f64>() - 1.0).abs() <= 1e-9
}

/// Keeps squares and ratios of parameters finite.
fn require_positive(value: f64, parameter: &'static str) -> Result<(), LawError> {
    require(value > 0.0, parameter, "must be a number above 0")?;
    require(
        (1e-30..=1e30).contains(&value),
        parameter,
        "must be between 1e-30 and 1e30",
    )
}

fn require_states(states: usize, parameter: &'static str) -> Result<(), LawError> {
    let reason = format!("must give from 2 to {MAX_STATES} states, the failed one included");
    require((2..=MAX_STATES).contains(&states), parameter, &reason)
}

impl WearProcess {
    fn checked(self) -> Result<Self, LawError> {
        require_states(self.states, "states")?;
        require_positive(self.rate, "rate")?;
        require_positive(self.sigma, "sigma")?;
        require_positive(self.failure_level, "failure_level")?;
        let exponent_fits = (0.05..=20.0).contains(&self.exponent);
        require(
            exponent_fits,
            "exponent",
            "must be between 0.05 and 20 (1 is steady wear)",
        )?;
        Ok(self)
    }
}

impl WearLaw {
    /// A part that never fails and may stay in service for `life` steps.
    pub fn fixed(life: usize) -> Result<Self, LawError> {
        require(life >= 1, "life", "must be at least 1 step")?;
        Ok(Self::Fixed { life })
    }

    /// A part that has failed by age s with chance 1 − exp(−(s/`scale`)^`shape`).
    pub fn weibull(shape: f64, scale: f64) -> Result<Self, LawError> {
        require_positive(shape, "shape")?;
        require_positive(scale, "scale")?;
        Ok(Self::Weibull { shape, scale })
    }

    /// A part that passes through `states` − 1 exponential stages in a mean total of `life` steps.
    pub fn stages(states: usize, life: f64) -> Result<Self, LawError> {
        require_states(states, "states")?;
        require_positive(life, "life")?;
        Ok(Self::Stages { states, life })
    }

    /// A part that passes through exponential stages with these mean `stays`, best state first.
    pub fn with_stays(stays: &[f64]) -> Result<Self, LawError> {
        let states = stays.len() + 1;
        require_states(states, "stays")?;
        for &stay in stays {
            require_positive(stay, "stays")?;
        }
        if stays.iter().all(|&stay| stay == stays[0]) {
            return Self::stages(states, stays.iter().sum());
        }
        let stays = Stays::new(stays);
        Ok(Self::UnequalStages { stays })
    }

    /// A part that moves by the one-step matrix with these `rows`, best state first.
    ///
    /// Rows must sum to 1 and wear must never improve, so the last state is final.
    pub fn markov(rows: &[Vec<f64>]) -> Result<Self, LawError> {
        let states = rows.len();
        require_states(states, "matrix")?;
        for (from, row) in rows.iter().enumerate() {
            require(row.len() == states, "matrix", "must be square")?;
            let are_chances = row.iter().all(|chance| (0.0..=1.0).contains(chance));
            require(are_chances, "matrix", "must hold chances from 0 to 1")?;
            require(sum_to_one(row), "matrix", "must have rows that sum to 1")?;
            let never_improves = row[..from].iter().all(|&chance| chance == 0.0);
            require(never_improves, "matrix", "must not let wear improve")?;
        }
        let matrix = ArcArray2::from_shape_fn((states, states), |(from, to)| rows[from][to]);
        Ok(Self::Markov { matrix })
    }

    /// A part whose wear is a gamma process.
    pub fn gamma(process: WearProcess) -> Result<Self, LawError> {
        Ok(Self::Gamma {
            process: process.checked()?,
        })
    }

    /// A part whose wear grows by normally distributed amounts.
    pub fn normal(process: WearProcess) -> Result<Self, LawError> {
        Ok(Self::Normal {
            process: process.checked()?,
        })
    }

    /// The law's keyword in the components table.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Fixed { .. } => "fixed",
            Self::Weibull { .. } => "weibull",
            Self::Stages { .. } | Self::UnequalStages { .. } => "stages",
            Self::Markov { .. } | Self::AgeingMarkov { .. } => "markov",
            Self::Gamma { .. } => "gamma",
            Self::Normal { .. } => "normal",
        }
    }

    /// The number of states, the failed one included (ω).
    pub fn states(&self) -> usize {
        match self {
            Self::Fixed { .. } | Self::Weibull { .. } => 2,
            Self::Stages { states, .. } => *states,
            Self::UnequalStages { stays } => stays.means().len() + 1,
            Self::Markov { matrix } => matrix.nrows(),
            Self::AgeingMarkov { chain } => chain.new.len(),
            Self::Gamma { process } | Self::Normal { process } => process.states,
        }
    }

    /// The failed state.
    pub fn failed(&self) -> State {
        State::from_index(self.states() - 1)
    }

    /// The longest that a part may stay in service: the lower of `max_life` and a fixed life.
    pub fn life_limit(&self, max_life: Option<usize>) -> Option<usize> {
        match *self {
            Self::Fixed { life } => Some(max_life.map_or(life, |limit| limit.min(life))),
            _ => max_life,
        }
    }

    /// Whether its state and the time since that was seen are not all that matters to its future.
    pub fn wears_by_age(&self) -> bool {
        !matches!(
            self,
            Self::Stages { .. } | Self::UnequalStages { .. } | Self::Markov { .. }
        )
    }

    /// Whether there is a condition for an inspection to observe.
    pub fn has_condition(&self) -> bool {
        !matches!(self, Self::Fixed { .. } | Self::Weibull { .. })
    }
}
