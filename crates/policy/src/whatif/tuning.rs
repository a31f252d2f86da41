//! Finding the chances of each repair that give goal frequencies.

use super::check::ROUNDING;
use super::inputs::{Goal, Inputs, Method, Policy};
use super::long_run::{Choices, Life, Regime};
use super::nearest::least_squares;
use super::results::TuningResult;
use super::roots::Root;

/// Scaling factors stay within this and its inverse.
const MAX_FACTOR: f64 = 1e40;

/// A run has stalled when an iteration changes the frequencies by less than this share of the miss.
const STALL: f64 = 1e-6;

/// The regime of a policy, tuned if it has goals. `today` has today's repair frequencies.
pub(super) fn regime(
    inputs: &Inputs,
    policy: &Policy,
    today: &[f64],
) -> (Regime, Option<TuningResult>) {
    let mut base = Regime::current(inputs);
    if let Some(rates) = &policy.inspection_rates {
        base.rates.clone_from(rates);
    }
    if policy.goals.is_empty() {
        return (base, None);
    }
    let goal =
        |(name, today): (&String, &f64)| match policy.goals.iter().find(|(own, _)| own == name) {
            Some((_, Goal::Frequency(frequency))) => *frequency,
            Some((_, Goal::Factor(factor))) => factor * today,
            None => *today,
        };
    let goals = inputs
        .repairs
        .iter()
        .map(|repair| &repair.name)
        .zip(today)
        .map(goal)
        .collect();
    let is_empty = |stage: &usize| {
        base.rates[*stage] > 0.0 && base.choices[*stage].iter().all(|&chance| chance == 0.0)
    };
    let empty = (0..inputs.stages()).filter(is_empty).collect();
    let tuner = Tuner {
        inputs,
        method: policy.method.unwrap_or(inputs.tuning.method),
        base,
        goals,
        empty,
    };

    // The extension changes the model more than scaling does, so it is kept only where it gets
    // nearer.
    let mut best = tuner.attempt(false);
    if !tuner.reaches(&best.setting)
        && policy.extend.unwrap_or(inputs.tuning.extend)
        && !tuner.empty.is_empty()
    {
        let extended = tuner.attempt(true);
        if tuner.reaches(&extended.setting)
            || tuner.distance(&extended.setting) < (1.0 - 1e-6) * tuner.distance(&best.setting)
        {
            best = extended;
        }
    }
    tuner.conclude(best)
}

/// What tuning changes, with one number for each repair.
#[derive(Debug, Clone)]
struct Setting {
    /// X^r.
    factors: Vec<f64>,
    /// What stands for P_0^sr in the stages that have no repairs today.
    seeds: Vec<f64>,
}

struct Attempt {
    setting: Setting,
    errors: Vec<f64>,
    converged: bool,
}

struct Tuner<'a> {
    inputs: &'a Inputs,
    method: Method,
    base: Regime,
    goals: Vec<f64>,
    /// The stages that are inspected but have no repairs today.
    empty: Vec<usize>,
}

impl Tuner<'_> {
    /// Today's chances, less the repairs that are to stop.
    fn start(&self) -> Setting {
        Setting {
            factors: self
                .goals
                .iter()
                .map(|&goal| f64::from(goal > 0.0))
                .collect(),
            seeds: vec![0.0; self.goals.len()],
        }
    }

    /// Equation 4, and then the scale-down of equation 7.
    fn choices(&self, setting: &Setting) -> Choices {
        let scaled = |(stage, row): (usize, &Vec<f64>)| {
            let row = if self.empty.contains(&stage) {
                &setting.seeds
            } else {
                row
            };
            let row: Vec<_> = row
                .iter()
                .zip(&setting.factors)
                .map(|(chance, factor)| chance * factor)
                .collect();
            let whole = row.iter().sum::<f64>().max(1.0);
            row.into_iter().map(|chance| chance / whole).collect()
        };
        self.base.choices.iter().enumerate().map(scaled).collect()
    }

    fn regime(&self, setting: &Setting) -> Regime {
        Regime {
            rates: self.base.rates.clone(),
            choices: self.choices(setting),
        }
    }

    /// Each frequency over its goal. A goal of 0 is met from the start.
    fn shares(&self, setting: &Setting) -> Vec<f64> {
        let frequencies = Life::new(self.inputs, &self.regime(setting)).repair_frequencies();
        let share = |(frequency, &goal): (&f64, &f64)| {
            if goal > 0.0 {
                (frequency / goal).min(1e100)
            } else {
                1.0
            }
        };
        frequencies.iter().zip(&self.goals).map(share).collect()
    }

    fn reaches(&self, setting: &Setting) -> bool {
        worst_miss(&self.shares(setting)) <= self.inputs.tuning.tolerance
    }

    fn distance(&self, setting: &Setting) -> f64 {
        squared_miss(&self.shares(setting))
    }

    /// The method, and then least squares if it falls short.
    fn attempt(&self, extend: bool) -> Attempt {
        let mut attempt = self.iterate(extend);
        if !attempt.converged {
            // Scale-down leaves flat regions and kinks, so one start is not enough.
            let scaled = |scale: f64| Setting {
                factors: self
                    .start()
                    .factors
                    .iter()
                    .map(|factor| factor * scale)
                    .collect(),
                ..self.start()
            };
            let others = [
                attempt.setting.clone(),
                scaled(1.0),
                scaled(0.3),
                scaled(3.0),
            ]
            .map(|start| {
                if extend {
                    self.seeded_throughout(start)
                } else {
                    start
                }
            });
            // The method's own seeds go first, as they change the model least.
            for start in extend
                .then(|| attempt.setting.clone())
                .into_iter()
                .chain(others)
            {
                let found = self.approach(&start);
                if self.distance(&found) < (1.0 - 1e-9) * self.distance(&attempt.setting) {
                    attempt.setting = found;
                }
                if self.reaches(&attempt.setting) {
                    break;
                }
            }
        }
        attempt
    }

    /// The paper's iteration. If it doesn't converge, it gives the nearest setting that it passed.
    fn iterate(&self, extend: bool) -> Attempt {
        let tuning = &self.inputs.tuning;
        let mut setting = self.start();
        let mut roots = vec![Root::default(); self.goals.len()];
        let mut nearest = (f64::INFINITY, setting.clone());
        let mut previous: Option<Vec<f64>> = None;
        let (mut errors, mut may_seed) = (Vec::new(), extend);
        for _ in 0..=tuning.max_iterations {
            let shares = self.shares(&setting);
            let error = worst_miss(&shares);
            errors.push(error);
            if error <= tuning.tolerance {
                return Attempt {
                    setting,
                    errors,
                    converged: true,
                };
            }
            if squared_miss(&shares) < nearest.0 {
                nearest = (squared_miss(&shares), setting.clone());
            }
            let is_still =
                |(old, new): (&f64, &f64)| (old - new).abs() <= STALL * error.min(1.0) * new;
            let is_stalled = previous
                .as_ref()
                .is_some_and(|previous| previous.iter().zip(&shares).all(is_still));
            let is_short = shares.iter().any(|&share| share < 1.0 - tuning.tolerance);
            if may_seed && is_short && (is_stalled || self.is_saturated(&setting)) {
                self.seed(&mut setting, &shares);
                (may_seed, previous) = (false, None);
                roots.fill(Root::default());
                continue;
            }
            if is_stalled && is_short {
                break;
            }
            for ((factor, root), &share) in setting.factors.iter_mut().zip(&mut roots).zip(&shares)
            {
                if *factor > 0.0 {
                    *factor = root
                        .next(self.method, *factor, share)
                        .clamp(MAX_FACTOR.recip(), MAX_FACTOR);
                }
            }
            previous = Some(shares);
        }
        Attempt {
            setting: nearest.1,
            errors,
            converged: false,
        }
    }

    /// Whether every stage that has repairs has no room for more.
    fn is_saturated(&self, setting: &Setting) -> bool {
        self.choices(setting)
            .iter()
            .all(|row| is_full(row) || row.iter().all(|&chance| chance == 0.0))
    }

    /// The saturation extension: a repair that is short of its goal gets, in the empty stages, the
    /// mean rise that a NOLA step would give it in the others.
    fn seed(&self, setting: &mut Setting, shares: &[f64]) {
        let ratios: Vec<_> = shares.iter().map(|share| share.recip().min(1e3)).collect();
        let factors = setting
            .factors
            .iter()
            .zip(&ratios)
            .map(|(factor, ratio)| factor * ratio)
            .collect();
        let (now, next) = (
            self.choices(setting),
            self.choices(&Setting {
                factors,
                ..setting.clone()
            }),
        );
        let used = now
            .iter()
            .filter(|row| row.iter().any(|&chance| chance > 0.0))
            .count()
            .max(1) as f64;
        let mean = |choices: &Choices, repair: usize| {
            choices.iter().map(|row| row[repair]).sum::<f64>() / used
        };
        // A repair that is short only because another has crowded it out gets its room back
        // unaided.
        let at_start = self.shares(&self.start());
        let is_short = |repair: usize| {
            shares[repair].max(at_start[repair]) < 1.0 - self.inputs.tuning.tolerance
        };
        for (repair, &ratio) in ratios
            .iter()
            .enumerate()
            .filter(|&(repair, _)| is_short(repair))
        {
            let rise = mean(&next, repair) - mean(&now, repair);
            // When goals rise together, scale-down cancels the rise: fall back on the rise before
            // it.
            let wanted = mean(&now, repair) * (ratio - 1.0);
            let seed = if rise > 0.01 * wanted {
                rise
            } else if wanted > 0.0 {
                wanted.min(1.0)
            } else {
                0.1
            };
            setting.seeds[repair] = seed / setting.factors[repair];
        }
    }

    /// A setting that has every repair in the empty stages.
    fn seeded_throughout(&self, mut setting: Setting) -> Setting {
        for (seed, factor) in setting
            .seeds
            .iter_mut()
            .zip(&setting.factors)
            .filter(|&(_, &factor)| factor > 0.0)
        {
            *seed = (*seed * factor).clamp(0.01, 1.0) / factor;
        }
        setting
    }

    /// Least squares on the logarithms of the factors and the seeded chances. Those that are 0 stay
    /// 0.
    fn approach(&self, start: &Setting) -> Setting {
        let chances = start
            .seeds
            .iter()
            .zip(&start.factors)
            .map(|(seed, factor)| seed * factor);
        let values: Vec<_> = start.factors.iter().copied().chain(chances).collect();
        let logs = values
            .iter()
            .filter(|&&value| value > 0.0)
            .map(|value| value.ln())
            .collect();
        let setting = |logs: &[f64]| {
            let mut factors = values.clone();
            factors
                .iter_mut()
                .filter(|value| **value > 0.0)
                .zip(logs)
                .for_each(|(value, log)| *value = log.exp());
            let chances = factors.split_off(self.goals.len());
            let seeds = chances
                .iter()
                .zip(&factors)
                .map(|(&chance, factor)| if chance > 0.0 { chance / factor } else { 0.0 });
            Setting {
                seeds: seeds.collect(),
                factors,
            }
        };
        let misses = |logs: &[f64]| {
            self.shares(&setting(logs))
                .into_iter()
                .map(|share| share - 1.0)
                .collect()
        };
        setting(&least_squares(
            logs,
            MAX_FACTOR.ln(),
            self.inputs.tuning.tolerance,
            misses,
        ))
    }

    fn conclude(&self, attempt: Attempt) -> (Regime, Option<TuningResult>) {
        let regime = self.regime(&attempt.setting);
        let is_seeded = |stage: &&usize| regime.choices[**stage].iter().any(|&chance| chance > 0.0);
        let result = TuningResult {
            method: self.method,
            goals: self.goals.clone(),
            reached: self.reaches(&attempt.setting),
            converged: attempt.converged,
            error: worst_miss(&self.shares(&attempt.setting)),
            errors: attempt.errors,
            saturated_stages: (1..)
                .zip(&regime.choices)
                .filter(|(_, row)| is_full(row))
                .map(|(stage, _)| stage)
                .collect(),
            seeded_stages: self
                .empty
                .iter()
                .filter(is_seeded)
                .map(|stage| stage + 1)
                .collect(),
        };
        (regime, Some(result))
    }
}

fn is_full(row: &[f64]) -> bool {
    row.iter().sum::<f64>() >= 1.0 - ROUNDING
}

fn worst_miss(shares: &[f64]) -> f64 {
    shares
        .iter()
        .map(|share| (share - 1.0).abs())
        .fold(0.0, f64::max)
}

fn squared_miss(shares: &[f64]) -> f64 {
    shares.iter().map(|share| (share - 1.0).powi(2)).sum()
}
