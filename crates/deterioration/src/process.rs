//! The stochastic process under a `gamma` or `normal` law: wear as a number, not as a band.

use statrs::function::erf::erfc;

use crate::law::{WearLaw, WearProcess};
use crate::state::State;
use crate::transition::gamma_split;

/// The wear of a `gamma` or `normal` part as a process with independent increments. The part fails
/// in the first step that ends with its wear at `failure_level` or above.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ContinuousWear {
    process: WearProcess,
    is_gamma: bool,
}

/// The distribution of the wear that one step adds.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Increment {
    /// A gamma distribution, with mean `shape`·`scale`.
    Gamma {
        /// The shape.
        shape: f64,
        /// The scale.
        scale: f64,
    },
    /// A normal distribution.
    Normal {
        /// The mean.
        mean: f64,
        /// The standard deviation.
        sigma: f64,
    },
}

impl WearLaw {
    /// The process under a `gamma` or `normal` law. For the other laws, the states are the process.
    pub fn continuous_wear(&self) -> Option<ContinuousWear> {
        let (process, is_gamma) = match *self {
            Self::Gamma { process } => (process, true),
            Self::Normal { process } => (process, false),
            _ => return None,
        };
        Some(ContinuousWear { process, is_gamma })
    }
}

impl ContinuousWear {
    /// Its parameters.
    pub fn process(&self) -> WearProcess {
        self.process
    }

    /// The wear of a new part: 0 for `gamma`, and the middle of the first band for `normal`.
    pub fn new_level(&self) -> f64 {
        if self.is_gamma {
            0.0
        } else {
            self.band_width() / 2.0
        }
    }

    /// The wear that a repair to a working `state` leaves: the middle of its band, or that of a new
    /// part in the first.
    pub fn level_after_repair(&self, state: State) -> f64 {
        match state {
            State::NEW => self.new_level(),
            _ => (state.index() as f64 + 0.5) * self.band_width(),
        }
    }

    /// The age at which a new part's mean wear gets to that level, which then sets the pace.
    pub fn age_after_repair(&self, state: State) -> usize {
        self.equivalent_age(self.level_after_repair(state)).round() as usize
    }

    /// The state that an inspection shows at this `level` of wear.
    pub fn state_at(&self, level: f64) -> State {
        let failed = self.process.states - 1;
        if level >= self.process.failure_level {
            return State::from_index(failed);
        }
        // The cast takes a level below 0 to the first band.
        let band = (level / self.band_width()) as usize;
        State::from_index(band.min(failed - 1))
    }

    /// The wear that is added in the step from `age` to `age` + 1.
    ///
    /// With τ the age at which mean wear reaches the level of a new part, its mean is m·rate, where
    ///
    /// ```text
    /// m = (τ + age + 1)^exponent − (τ + age)^exponent
    /// ```
    ///
    /// Its variance is m·σ² for `gamma`, and σ² for `normal`.
    pub fn increment(&self, age: usize) -> Increment {
        self.increment_over(age as f64, 1.0)
    }

    /// The same from any `age`, over any `duration`.
    #[doc(hidden)]
    pub fn increment_over(&self, age: f64, duration: f64) -> Increment {
        let WearProcess {
            rate,
            sigma,
            exponent,
            ..
        } = self.process;
        let time = self.time_to_reach(self.new_level()) + age;
        let elapsed = if self.is_stationary() {
            duration
        } else {
            (time + duration).powf(exponent) - time.powf(exponent)
        };
        if self.is_gamma {
            let scale = sigma * sigma / rate;
            Increment::Gamma {
                shape: elapsed * rate / scale,
                scale,
            }
        } else {
            Increment::Normal {
                mean: elapsed * rate,
                sigma: sigma * duration.sqrt(),
            }
        }
    }

    /// The age at which the mean wear is `level`.
    pub fn equivalent_age(&self, level: f64) -> f64 {
        let since_new = self.time_to_reach(level.max(0.0)) - self.time_to_reach(self.new_level());
        since_new.max(0.0)
    }

    /// Whether all steps add wear alike, whatever the age.
    pub(crate) fn is_stationary(&self) -> bool {
        self.process.exponent == 1.0
    }

    pub(crate) fn can_decrease(&self) -> bool {
        !self.is_gamma
    }

    pub(crate) fn band_width(&self) -> f64 {
        self.process.failure_level / (self.process.states - 1) as f64
    }

    fn time_to_reach(&self, level: f64) -> f64 {
        (level / self.process.rate).powf(1.0 / self.process.exponent)
    }
}

impl Increment {
    pub(crate) fn mean(self) -> f64 {
        match self {
            Self::Gamma { shape, scale } => shape * scale,
            Self::Normal { mean, .. } => mean,
        }
    }

    /// E[(X − y)⁺] for y at or above the mean, and E[(y − X)⁺] below it. The two differ by a line,
    /// and the smaller keeps its digits in the tail.
    pub(crate) fn partial_expectation(self, y: f64) -> f64 {
        match self {
            Self::Gamma { .. } if y <= 0.0 => 0.0,
            Self::Gamma { shape, scale } => {
                let (below, above) = gamma_split(shape, y / scale);
                let (size_biased_below, size_biased_above) = gamma_split(shape + 1.0, y / scale);
                if y >= self.mean() {
                    self.mean() * size_biased_above - y * above
                } else {
                    y * below - self.mean() * size_biased_below
                }
            }
            Self::Normal { mean, sigma } => {
                let z = ((y - mean) / sigma).abs();
                let density = (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
                let tail = erfc(z / std::f64::consts::SQRT_2) / 2.0;
                sigma * (density - z * tail)
            }
        }
    }
}
