//! When a solve must settle for what it has.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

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

    /// A deadline that keeps `reserve` for the work after it.
    pub(crate) fn sooner_by(self, reserve: Duration) -> Self {
        Self {
            limit: self.limit.saturating_sub(reserve),
            ..self
        }
    }
}
