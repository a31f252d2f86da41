//! The ages at which a scan stops: close enough together to integrate and to find every dip.

use super::span::{FADED, Life, Point};

/// Sums over a lifetime stop where the chance of working falls to this.
pub(super) const WORN_OUT: f64 = 1e-20;

/// If it never does, they stop after this many median lives of the parts that do fail.
const MOST_LIVES: f64 = 100.0;

/// Every unit up to this age is a stop of its own.
const EVERY_UNIT: f64 = 5000.0;

/// The range of the strides between stops, in the logarithm of the age.
const LONGEST_STRIDE: f64 = 1.5;
const SHORTEST_STRIDE: f64 = 1e-12;

/// Rounding noise in a law could hold the strides down for ever; past this many they only grow.
const MOST_RETRIES: usize = 20_000;

/// The ages, in steps, that can be told apart from 0 and from infinity.
const EARLIEST: f64 = 1e-100;
const LATEST: f64 = 1e100;

pub(super) struct Grid<'a> {
    life: Life<'a>,
    stride: f64,
    retries: usize,
}

impl<'a> Grid<'a> {
    pub(super) fn new(life: Life<'a>) -> Self {
        Self {
            life,
            stride: LONGEST_STRIDE,
            retries: 0,
        }
    }

    /// The first stop: one unit, or in continuous time an age that is still `early`.
    pub(super) fn first(&self, early: impl Fn(Point) -> bool) -> f64 {
        if self.life.is_discrete {
            return 1.0;
        }
        let fits = |age: f64| self.life.force * age <= 1.0 && early(self.life.point(age));
        let mut age = 1.0;
        while age < LATEST && fits(4.0 * age) {
            age *= 4.0;
        }
        while age > EARLIEST && !fits(age) {
            age /= 4.0;
        }
        age
    }

    /// The stop after `from`.
    pub(super) fn next(&mut self, from: Point) -> Point {
        let least = if self.life.is_discrete {
            from.age + 1.0
        } else {
            from.age
        };
        if self.life.is_discrete && from.age < EVERY_UNIT && from.working > WORN_OUT {
            return self.life.point(least);
        }
        let start = progress(from);
        loop {
            let to = self
                .life
                .point(self.life.floor(from.age * self.stride.exp()).max(least));
            let change = if self.retries < MOST_RETRIES {
                progress(to) - start
            } else {
                0.0
            };
            let is_close = change <= 1.0 || to.age == least || self.stride <= SHORTEST_STRIDE;
            let factor = if change > 0.4 { 0.75 / change } else { 1.8 };
            self.stride = (self.stride * factor).clamp(SHORTEST_STRIDE, LONGEST_STRIDE);
            if is_close {
                return to;
            }
            self.retries += 1;
        }
    }
}

/// A measure of wear in which the survival is smooth over any stretch of 1.
fn progress(point: Point) -> f64 {
    let hazard = if point.failed < 0.01 {
        point.failed
    } else {
        -point.working.ln()
    };
    let hazard = hazard.clamp(1e-12, 50.0);
    0.3 * hazard.ln() + 0.9 * hazard.sqrt()
}

impl Life<'_> {
    /// The age at which sums stop, for a law under which some parts never fail.
    pub(super) fn cut_off(&self) -> Option<f64> {
        let lasting = self.lifetime.lasting();
        (lasting > WORN_OUT).then(|| {
            let median = if lasting < 1.0 {
                self.lifetime.age_at((1.0 + lasting) / 2.0)
            } else {
                1.0
            };
            let faded = if self.force > 0.0 {
                FADED / self.force
            } else {
                0.0
            };
            self.floor(
                (MOST_LIVES * (median / self.unit))
                    .max(faded)
                    .min(LATEST / self.unit),
            )
            .max(self.floor(1.0))
        })
    }

    /// The age at which sums over a lifetime stop.
    pub(super) fn end(&self) -> f64 {
        self.cut_off()
            .unwrap_or_else(|| self.lifetime.age_at(WORN_OUT) / self.unit)
    }
}
