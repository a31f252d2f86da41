//! When a solve must settle for what it has.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::solution::Status;

/// A gap this small is rounding.
pub(crate) const CLOSED_GAP: f64 = 1e-8;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Deadline<'a> {
    started: Instant,
    limit: Duration,
    interrupt: &'a AtomicBool,
}

impl<'a> Deadline<'a> {
    pub(crate) fn new(started: Instant, limit: Duration, interrupt: &'a AtomicBool) -> Self {
        Self {
            started,
            limit,
            interrupt,
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub(crate) fn left(&self) -> Duration {
        self.limit.saturating_sub(self.elapsed())
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub(crate) fn has_passed(&self) -> bool {
        self.is_interrupted() || self.elapsed() >= self.limit
    }

    /// That of a search which ends now with this `gap`.
    pub(crate) fn status(&self, gap: f64, wanted_gap: f64) -> Status {
        if gap <= wanted_gap + CLOSED_GAP {
            Status::Optimal
        } else if self.is_interrupted() {
            Status::Interrupted
        } else if self.has_passed() {
            Status::TimeLimit
        } else {
            Status::Searched
        }
    }

    /// A deadline after this `share` of the time that is left.
    pub(crate) fn share(self, share: f64) -> Self {
        self.sooner_by(self.left().div_f64(1.0 / (1.0 - share)))
    }

    /// A deadline that keeps `reserve` for the work after it.
    pub(crate) fn sooner_by(self, reserve: Duration) -> Self {
        Self {
            limit: self.limit.saturating_sub(reserve),
            ..self
        }
    }
}
