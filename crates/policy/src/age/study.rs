//! The input of an age replacement study, and its checks.

use opportune_deterioration::{Lifetime, WearLaw};

use super::extension::Extension;
use super::horizon::Division;
use super::scan::{Priced, Scan, Terms};
use super::span::Life;
use crate::problem::{Checks, Invalid};

/// The most life extensions that one part may live to see. Each is a minimum to be tried.
const MOST_EXTENSIONS: f64 = 1e6;

const MOST_COMPARED: usize = 100;

/// The length of a unit of time. A failure is dealt with at the end of its unit.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Resolution {
    /// This many steps.
    Steps(f64),
    /// (σ/μ)², in which a `gamma` law gathers exponential amounts of wear (equation 12).
    Natural,
    /// Any age can be chosen, and a failure is dealt with at once.
    Continuous,
}

/// A part that is replaced at a set age or on failure, whichever comes first. Times are in steps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// How it wears.
    pub law: WearLaw,
    /// A planned replacement (c_P).
    pub replace_cost: f64,
    /// A failure, with the replacement that follows (c_F).
    pub failure_cost: f64,
    /// The first part (c_0).
    pub investment: f64,
    /// Per step. At 0, the average cost decides.
    pub discount_rate: f64,
    /// The length of a unit of time.
    pub resolution: Resolution,
    /// Regular life-extending work.
    pub extension: Option<Extension>,
    /// A bounded horizon to price as well (n).
    pub horizon: Option<f64>,
    /// Other ages to price.
    pub compare: Vec<f64>,
}

impl Study {
    /// A study in whole steps, with no discounting, investment or extensions.
    pub fn new(law: WearLaw, replace_cost: f64, failure_cost: f64) -> Self {
        Self {
            law,
            replace_cost,
            failure_cost,
            investment: 0.0,
            discount_rate: 0.0,
            resolution: Resolution::Steps(1.0),
            extension: None,
            horizon: None,
            compare: Vec::new(),
        }
    }

    /// The length of a unit in steps; `None` in continuous time.
    pub fn unit(&self) -> Option<f64> {
        match (self.resolution, &self.law) {
            (Resolution::Steps(steps), _) => Some(steps),
            (Resolution::Natural, WearLaw::Gamma { process, .. }) => {
                Some((process.sigma / process.rate).powi(2))
            }
            _ => None,
        }
    }

    /// Checks every value, and that the study is small enough to run.
    ///
    /// # Errors
    /// Everything that is wrong with it.
    pub fn check(&self) -> Result<(), Vec<Invalid>> {
        self.check_values()?;
        let lifetime = Lifetime::new(&self.law);
        self.check_lifetime(&lifetime)?;
        if self.horizon.is_some() {
            let life = self.life(&lifetime, self.discount_rate);
            self.divide_horizon(&life, Scan::new(life, &self.terms()).best_age())?;
        }
        Ok(())
    }

    pub(super) fn check_values(&self) -> Result<(), Vec<Invalid>> {
        let mut checks = Checks::default();
        checks.require(
            !matches!(self.law, WearLaw::Fixed { .. }),
            &["wear", "model"],
            "must be a law that can fail",
        );
        checks.positive(self.replace_cost, &["costs", "replace"]);
        checks.amount(self.failure_cost, &["costs", "failure"]);
        checks.amount(self.investment, &["costs", "investment"]);
        let is_rate = self.discount_rate == 0.0 || (1e-15..1.0).contains(&self.discount_rate);
        checks.require(
            is_rate,
            &["discount_rate"],
            "must be 0, or from 1e-15 to below 1; write 0.05 for 5%",
        );
        if let Some(extension) = self.extension {
            checks.positive(extension.every, &["extension", "every"]);
            checks.amount(extension.cost, &["extension", "cost"]);
        }
        if self.resolution == Resolution::Natural {
            let is_steady =
                matches!(self.law, WearLaw::Gamma { process, .. } if process.exponent == 1.0);
            checks.require(
                is_steady,
                &["resolution"],
                "needs a gamma law with exponent 1 to be \"natural\"",
            );
        }
        if let Some(unit) = self.unit() {
            checks.positive(unit, &["resolution"]);
        }
        if matches!(self.law, WearLaw::Markov { .. }) {
            let is_whole = self.unit().is_some_and(|unit| unit.fract() == 0.0);
            checks.require(
                is_whole,
                &["resolution"],
                "must be a whole number of steps for a markov law",
            );
        }
        let least = self
            .unit()
            .filter(|unit| (1e-15..=1e15).contains(unit))
            .unwrap_or(1e-15);
        let fits = |time: f64| (least * (1.0 - 1e-13)..=1e15).contains(&time);
        let range = if self.unit().is_some() {
            "at least the resolution and at most 1e15"
        } else {
            "above 0 and at most 1e15"
        };
        checks.require(
            self.horizon.is_none_or(fits),
            &["horizon"],
            format!("must be {range}"),
        );
        checks.require(
            self.compare.iter().all(|&age| fits(age)),
            &["compare"],
            format!("must have ages {range}"),
        );
        let too_many = format!("must have at most {MOST_COMPARED} ages");
        checks.require(self.compare.len() <= MOST_COMPARED, &["compare"], too_many);
        checks.finish()
    }

    pub(super) fn check_lifetime(&self, lifetime: &Lifetime) -> Result<(), Vec<Invalid>> {
        let mut checks = Checks::default();
        let has_life = self.unit().is_some() || lifetime.chances(1e-60).0 > 0.9;
        checks.require(
            has_life,
            &["wear", "model"],
            "fails too soon after new to be followed in continuous time",
        );
        if let Some(extension) = self.extension {
            let life = self.life(lifetime, self.discount_rate);
            let horizon = self
                .horizon
                .filter(|_| life.cut_off().is_some())
                .unwrap_or(0.0);
            let least = ((life.end() * life.unit).max(horizon) + self.unit().unwrap_or(0.0))
                / MOST_EXTENSIONS;
            let reason = format!(
                "must be at least {:.1e}, or a part could live to see a million extensions",
                least * 1.05
            );
            checks.require(extension.every >= least, &["extension", "every"], reason);
        }
        checks.finish()
    }

    pub(super) fn divide_horizon(
        &self,
        life: &Life,
        best: Option<Priced>,
    ) -> Result<Option<Division>, Vec<Invalid>> {
        let Some(horizon) = self.horizon else {
            return Ok(None);
        };
        let cycle = life
            .lifetime
            .age_at(0.5)
            .min(best.and_then(|best| best.age).unwrap_or(f64::INFINITY));
        let division = Division::new(life, horizon, cycle);
        let mut checks = Checks::default();
        let reason = "spans too many lives of the part to follow; shorten it, or leave it out for \
            an unbounded horizon";
        checks.require(division.is_some(), &["horizon"], reason);
        checks.finish().map(|()| division)
    }

    pub(super) fn life<'a>(&self, lifetime: &'a Lifetime, discount_rate: f64) -> Life<'a> {
        Life::new(lifetime, self.unit(), discount_rate)
    }

    pub(super) fn terms(&self) -> Terms {
        Terms {
            replace: self.replace_cost,
            failure: self.failure_cost,
            extension: self.extension,
            ..Terms::default()
        }
    }
}
