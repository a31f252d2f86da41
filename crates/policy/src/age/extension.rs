//! Life extensions: regular work between two renewals.

use super::span::{Life, Point, Span};

/// Regular work that the wear law takes for granted, such as cleaning and sealing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Extension {
    /// The steps between two, counted from each renewal (w).
    pub every: f64,
    /// The cost of each (c_L). None is done at the moment of a renewal.
    pub cost: f64,
}

impl Extension {
    /// Work that costs `cost` at the ages `every`, 2·`every`, ….
    pub fn new(every: f64, cost: f64) -> Self {
        Self { every, cost }
    }
}

/// The life extensions of one part, in order. One is paid for if the part is kept past its age.
pub(super) struct Extensions<'a> {
    pub(super) life: Life<'a>,
    /// In units; it need not be whole.
    pub(super) every: Option<f64>,
    pub(super) done: f64,
}

impl Extensions<'_> {
    pub(super) fn next_age(&self) -> f64 {
        self.every.map_or(f64::INFINITY, |every| {
            self.life.floor((self.done + 1.0) * every)
        })
    }

    /// Those that a part gets if it is kept just past `point`.
    pub(super) fn due_at(&mut self, point: Point) -> Span {
        let mut span = Span::EMPTY;
        while let Some(every) = self.every.filter(|_| self.next_age() <= point.age) {
            self.done += 1.0;
            span.extensions +=
                point.working * self.life.weight((self.done * every - point.age).max(0.0));
        }
        span
    }
}
