//! One life of a `gamma` or `normal` part, followed step by step on its continuous wear.

use opportune_deterioration::{ContinuousWear, Increment, State};
use opportune_model::WearBelief;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use statrs::distribution::{Gamma, Normal};

/// A life that has outlasted its head start is drawn at most this often, until its wear has too.
const MOST_REDRAWS: usize = 1000;

/// X(age + 1) = X(age) + increment(age), until X reaches the failure level.
pub(super) struct ContinuousLife {
    wear: ContinuousWear,
    /// X.
    level: f64,
    /// The age that sets the pace.
    age: f64,
    /// The life's own, so that its path doesn't depend on how long earlier lives were followed.
    generator: Xoshiro256PlusPlus,
}

impl ContinuousLife {
    /// The life that is under way at the start. It may have ended in a failure already.
    pub(super) fn at_start(belief: &WearBelief, mut generator: Xoshiro256PlusPlus) -> Self {
        let level = belief.quantile(generator.random()).unwrap_or(f64::INFINITY);
        Self::at(belief.wear(), level, belief.age(), generator)
    }

    pub(super) fn at(
        wear: ContinuousWear,
        level: f64,
        age: usize,
        generator: Xoshiro256PlusPlus,
    ) -> Self {
        Self {
            wear,
            level,
            age: age as f64,
            generator,
        }
    }

    /// Begins the next life.
    pub(super) fn renew(&mut self, generator: Xoshiro256PlusPlus) {
        self.level = self.wear.new_level();
        self.age = 0.0;
        self.generator = generator;
    }

    /// Takes the wear to where a repair to this `state` leaves it, and to the pace of this age.
    pub(super) fn repair(&mut self, state: State, wear_age: usize) {
        self.level = self.wear.level_after_repair(state);
        self.age = wear_age as f64;
    }

    /// Lets a new part run for a `head_start`, given that it doesn't fail in that time.
    pub(super) fn outlast(&mut self, head_start: f64) {
        self.age = head_start;
        let increment = self.wear.increment_over(0.0, head_start);
        for _ in 0..MOST_REDRAWS {
            let level = self.wear.new_level() + draw(increment, &mut self.generator);
            if level < self.wear.process().failure_level {
                self.level = level;
                return;
            }
        }
    }

    pub(super) fn age(&self) -> f64 {
        self.age
    }

    pub(super) fn has_failed(&self) -> bool {
        self.level >= self.wear.process().failure_level
    }

    /// What an inspection shows.
    pub(super) fn state(&self) -> State {
        self.wear.state_at(self.level)
    }

    /// Adds the wear of one step.
    pub(super) fn advance(&mut self) {
        let increment = self.wear.increment_over(self.age, 1.0);
        self.level += draw(increment, &mut self.generator);
        self.age += 1.0;
    }
}

/// An increment whose parameters are too extreme for a distribution has its mean.
fn draw(increment: Increment, generator: &mut Xoshiro256PlusPlus) -> f64 {
    match increment {
        Increment::Gamma { shape, scale } => match Gamma::new(shape, scale.recip()) {
            Ok(gamma) if shape.is_finite() => generator.sample(gamma),
            _ => shape * scale,
        },
        Increment::Normal { mean, sigma } => {
            Normal::new(mean, sigma).map_or(mean, |normal| generator.sample(normal))
        }
        _ => unreachable!("only `gamma` and `normal` laws have continuous wear"),
    }
}
