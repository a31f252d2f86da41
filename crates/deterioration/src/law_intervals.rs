//! How far a fitted law may be from the truth.

use crate::law::{WearLaw, WearProcess};

/// The intervals of a law's parameters, each as two factors on the law's own value.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct LawIntervals {
    /// Of its [`time_scale`](WearLaw::time_scale).
    pub life: Option<[f64; 2]>,
    /// Of a Weibull shape.
    pub shape: Option<[f64; 2]>,
    /// Between the logarithms of those two, from −1 to 1.
    pub correlation: f64,
}

/// One end of one of those intervals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum IntervalEnd {
    /// The shortest life.
    ShortLife,
    /// The longest life.
    LongLife,
    /// The lowest shape: failures depend least on age.
    LowShape,
    /// The highest shape: wear-out is sharpest.
    HighShape,
}

impl IntervalEnd {
    /// Each of them.
    pub const ALL: &[Self] = &[
        Self::ShortLife,
        Self::LongLife,
        Self::LowShape,
        Self::HighShape,
    ];
}

impl LawIntervals {
    /// The `law` with one parameter at this `end`, and the other at its most likely value given
    /// that. `None` if there is no such interval, or no such law.
    pub fn law_at(&self, law: &WearLaw, end: IntervalEnd) -> Option<WearLaw> {
        let side = usize::from(matches!(
            end,
            IntervalEnd::LongLife | IntervalEnd::HighShape
        ));
        let (life, shape) = match end {
            IntervalEnd::ShortLife | IntervalEnd::LongLife => {
                (self.life?[side], self.following(self.shape, side))
            }
            IntervalEnd::LowShape | IntervalEnd::HighShape => {
                (self.following(self.life, side), self.shape?[side])
            }
        };
        match law.stretched(life)? {
            WearLaw::Weibull { shape: own, scale } => WearLaw::weibull(own * shape, scale).ok(),
            other => Some(other),
        }
    }

    /// In logarithms, a parameter goes the correlation's share of the way to its own end.
    fn following(&self, interval: Option<[f64; 2]>, side: usize) -> f64 {
        let side = if self.correlation < 0.0 {
            1 - side
        } else {
            side
        };
        interval.map_or(1.0, |ends| ends[side].powf(self.correlation.abs()))
    }
}

impl WearLaw {
    /// The steps that stand for its life: a Weibull scale, the time until the mean wear reaches the
    /// failure level, or else the mean life. `None` if it may never fail, or has matrices by age.
    pub fn time_scale(&self) -> Option<f64> {
        match self {
            Self::Fixed { .. } | Self::AgeingMarkov { .. } => None,
            Self::Weibull { scale, .. } => Some(*scale),
            Self::Stages { life, .. } => Some(*life),
            Self::UnequalStages { stays } => Some(stays.life()),
            Self::Gamma { process } | Self::Normal { process } => {
                Some((process.failure_level / process.rate).powf(process.exponent.recip()))
            }
            Self::Markov { matrix } => {
                // m_i = (1 + Σ_(j>i) g_ij·m_j)/(1 − g_ii)
                let mut means = vec![0.0; matrix.nrows()];
                for from in (0..means.len() - 1).rev() {
                    let later = (from + 1..means.len()).filter(|&to| matrix[[from, to]] > 0.0);
                    let rest: f64 = later.map(|to| matrix[[from, to]] * means[to]).sum();
                    means[from] = (1.0 + rest) / (1.0 - matrix[[from, from]]);
                }
                Some(means[0]).filter(|mean| mean.is_finite())
            }
        }
    }

    /// The law under which all wear takes `factor` times as long.
    fn stretched(&self, factor: f64) -> Option<Self> {
        let slowed = |process: &WearProcess, power_of_variance: f64| WearProcess {
            rate: process.rate / factor.powf(process.exponent),
            sigma: process.sigma / factor.powf(power_of_variance / 2.0),
            ..*process
        };
        let law = match self {
            Self::Fixed { .. } | Self::AgeingMarkov { .. } => return None,
            Self::Weibull { shape, scale } => Self::weibull(*shape, scale * factor),
            Self::Stages { states, life } => Self::stages(*states, life * factor),
            Self::UnequalStages { stays } => {
                let longer = stays.means().iter().map(|stay| stay * factor);
                Self::with_stays(&Vec::from_iter(longer))
            }
            Self::Gamma { process } => Self::gamma(slowed(process, process.exponent)),
            Self::Normal { process } => Self::normal(slowed(process, 1.0)),
            Self::Markov { matrix } => {
                let rows = matrix.rows().into_iter().enumerate();
                let rows = rows.map(|(from, row)| stretched_row(row.to_vec(), from, factor));
                Self::markov(&Vec::from_iter(rows))
            }
        };
        law.ok()
    }
}

/// The mean stay in the state `from` grows by the `factor`, but lasts at least one step.
fn stretched_row(mut row: Vec<f64>, from: usize, factor: f64) -> Vec<f64> {
    let leaving: f64 = row[from + 1..].iter().sum();
    let divisor = factor.max(leaving);
    for chance in &mut row[from + 1..] {
        *chance /= divisor;
    }
    row[from] = 1.0 - leaving / divisor;
    row
}
