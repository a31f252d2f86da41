//! The time from new to failed, at any age and not only at whole steps.

use ndarray::ArcArray2;

use crate::law::WearLaw;
use crate::numerics::find_root;
use crate::state::{LastObservation, State};
use crate::stays::Stays;
use crate::transition::{AddedWear, advance, gamma_split, total};

/// Searches for an age stay between this and its inverse.
const LONGEST: f64 = 1e100;

/// How closely the search on a logarithmic scale locates an age, before the exact search.
const ROUGH_TOLERANCE: f64 = 1e-3;

/// A chain is followed until less than this is left in states that can still change.
const SETTLED: f64 = 1e-22;

/// Bounds on following a slow chain. Past them it goes on at its last rate of failure.
const MOST_CHAIN_STEPS: usize = 2_000_000;
const MOST_CHAIN_WORK: usize = 2_000_000_000;

/// The distribution of a new part's life. At whole steps it is that of [`WearLaw::survival`].
///
/// ```
/// use opportune_deterioration::{Lifetime, WearLaw};
///
/// let lifetime = Lifetime::new(&WearLaw::weibull(1.0, 0.5)?);
/// assert!((lifetime.age_at(0.5) - 0.5 * 2.0_f64.ln()).abs() < 1e-12);
/// # Ok::<(), opportune_deterioration::LawError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Lifetime(Kind);

#[derive(Debug, Clone)]
enum Kind {
    Endless,
    Weibull {
        shape: f64,
        scale: f64,
    },
    Erlang {
        stages: f64,
        life: f64,
    },
    Hypoexponential {
        stays: Stays,
        from: usize,
    },
    /// The survival at each whole step; at least two.
    Chain(Vec<f64>),
    /// A failure is never undone, so the chance of one is held from the age `peak` on.
    Wear {
        wear: AddedWear,
        last_band: usize,
        peak: f64,
    },
}

impl Lifetime {
    /// The lifetime under `law`. A `markov` law has a steady rate of failure within each step.
    pub fn new(law: &WearLaw) -> Self {
        Self::from_state(law, State::NEW)
    }

    /// The life that is left to a part that has just been seen in a working `state`.
    pub(crate) fn from_state(law: &WearLaw, state: State) -> Self {
        let from = state.index();
        Self(match law {
            WearLaw::Fixed { .. } => Kind::Endless,
            &WearLaw::Weibull { shape, scale } => Kind::Weibull { shape, scale },
            &WearLaw::Stages { states, life } => Kind::Erlang {
                stages: (states - 1 - from) as f64,
                life: life * (1.0 - from as f64 / (states - 1) as f64),
            },
            WearLaw::UnequalStages { stays } => Kind::Hypoexponential {
                stays: stays.clone(),
                from,
            },
            WearLaw::Markov { matrix } => Kind::Chain(follow(matrix, from)),
            WearLaw::AgeingMarkov { .. } => {
                let steps = MOST_CHAIN_STEPS.min(MOST_CHAIN_WORK / law.states().pow(2));
                let mut survival = law.survival(LastObservation::seen(state, 0, 0), steps);
                survival.truncate(survival.partition_point(|&chance| chance > SETTLED) + 1);
                Kind::Chain(survival)
            }
            WearLaw::Gamma { process } | WearLaw::Normal { process } => {
                let wear = AddedWear::new(process, matches!(law, WearLaw::Gamma { .. }), from);
                let last_band = process.states - 2;
                let peak = first_age_without(|age| wear.is_leaving(last_band, age));
                Kind::Wear {
                    wear,
                    last_band,
                    peak,
                }
            }
        })
    }

    /// The chances of working and of having failed at `age`. A small one keeps its digits,
    /// except that a chance of failure under a `gamma` or `markov` law may be off by 10⁻¹⁵.
    pub fn chances(&self, age: f64) -> (f64, f64) {
        if age <= 0.0 {
            return (1.0, 0.0);
        }
        match &self.0 {
            Kind::Endless => (1.0, 0.0),
            Kind::Weibull { shape, scale } => {
                let hazard = (age / scale).powf(*shape);
                if hazard < 0.01 {
                    // The series of 1 − e^−x is exact to rounding here, and several times faster
                    // than `exp_m1`.
                    let terms = [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0];
                    let failed = hazard
                        * terms
                            .into_iter()
                            .fold(1.0 / 5040.0, |sum, term| term - hazard * sum);
                    (1.0 - failed, failed)
                } else {
                    let working = (-hazard).exp();
                    (working, 1.0 - working)
                }
            }
            Kind::Erlang { stages, life } => {
                let (failed, working) = gamma_split(*stages, age * stages / life);
                (working, failed)
            }
            Kind::Hypoexponential { stays, from } => {
                let chances = stays.chances_after(*from, age);
                let (working, failed) = chances.split_at(chances.len() - 1);
                (total(working), total(failed))
            }
            Kind::Chain(survival) => {
                let step = (age as usize).min(survival.len() - 1);
                let next = (step + 1).min(survival.len() - 1);
                let kept = if survival[next] > 0.0 {
                    (survival[next] / survival[next - 1]).min(1.0)
                } else {
                    0.0
                };
                let working = survival[step] * kept.powf(age - step as f64);
                (working, 1.0 - working)
            }
            Kind::Wear {
                wear,
                last_band,
                peak,
            } => wear.split(*last_band, age.min(*peak)),
        }
    }

    /// The age at which the chance of working falls to `survival`; 10¹⁰⁰ if it never does.
    pub fn age_at(&self, survival: f64) -> f64 {
        first_age_without(|age| self.chances(age).0 > survival)
    }

    /// The chance of never failing, which a `markov` or a `normal` law can leave.
    pub fn lasting(&self) -> f64 {
        self.chances(LONGEST).0
    }
}

/// The first age at which `holds` is false.
///
/// It is exact to the last digit, because a `markov` law can jump at a whole step and callers
/// round the age to whole units.
fn first_age_without(holds: impl Fn(f64) -> bool) -> f64 {
    if holds(LONGEST) {
        return LONGEST;
    }
    let sign = |age: f64| if holds(age) { -1.0 } else { 1.0 };
    let reach = LONGEST.ln();
    let Some(log_age) = find_root(|log| sign(log.exp()), -reach, reach, ROUGH_TOLERANCE) else {
        return LONGEST.recip();
    };
    // A small offset has finer digits than the age that it is added to.
    let rough = log_age.exp();
    let width = 2.0 * ROUGH_TOLERANCE * rough;
    let tolerance = rough * f64::EPSILON / 8.0;
    let offset = find_root(|offset| sign(rough + offset), -width, width, tolerance);
    let age = rough + offset.unwrap_or(0.0);
    if holds(age) { age.next_up() } else { age }
}

fn follow(matrix: &ArcArray2<f64>, from: usize) -> Vec<f64> {
    let mut chances = vec![0.0; matrix.nrows() - 1];
    chances[from] = 1.0;
    let mut survival = vec![1.0];
    for _ in 0..MOST_CHAIN_STEPS.min(MOST_CHAIN_WORK / matrix.len()) {
        let moving = chances
            .iter()
            .zip(matrix.diag())
            .filter(|&(_, &stay)| stay < 1.0);
        let is_settled = moving.map(|(chance, _)| chance).sum::<f64>() < SETTLED;
        advance(matrix, &mut chances);
        survival.push(total(&chances));
        if is_settled {
            break;
        }
    }
    survival
}
