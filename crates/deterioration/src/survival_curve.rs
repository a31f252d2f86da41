//! The chance that a part still works, at any time and not only at whole steps.

use std::ops::Range;

use crate::law::WearLaw;
use crate::lifetime::Lifetime;
use crate::numerics::find_root;
use crate::state::LastObservation;
use crate::transition::weibull_survival;

/// The three-point Gauss–Legendre rule on [0, 1], as pairs of a point and its weight.
const GAUSS_LEGENDRE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// A life can be far shorter than the span that it starts. So that span is cut into panels, each
/// this share of the one after it, until the curve is `FLAT`.
const PANEL_RATIO: f64 = 0.7;
const FLAT: f64 = 0.999;

/// This many panels reach below the shortest life that a law can have.
const MOST_PANELS: usize = 400;

/// A time of failure is found to within this many steps.
const TIME_TOLERANCE: f64 = 1e-6;

/// S(t): the chance that a part which works now still works after a time t, in steps.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct SurvivalCurve(Kind);

#[derive(Debug, Clone)]
enum Kind {
    /// Kept apart, since a ratio of two chances would be 0/0 for a very old part.
    Weibull { shape: f64, scale: f64, age: f64 },
    /// The lifetime from the state that was last seen.
    SinceSeen {
        lifetime: Lifetime,
        elapsed: f64,
        survival_now: f64,
    },
}

impl SurvivalCurve {
    /// For a working part that was last seen at `origin`.
    pub(crate) fn new(law: &WearLaw, origin: LastObservation) -> Self {
        if let WearLaw::Weibull { shape, scale } = *law {
            let age = origin.wear_age() as f64;
            return Self(Kind::Weibull { shape, scale, age });
        }
        let lifetime = Lifetime::from_state(law, origin.state);
        let elapsed = origin.steps_ago as f64;
        Self(Kind::SinceSeen {
            survival_now: lifetime.chances(elapsed).0.max(f64::MIN_POSITIVE),
            lifetime,
            elapsed,
        })
    }

    /// S(`time`).
    pub fn at(&self, time: f64) -> f64 {
        match &self.0 {
            Kind::Weibull { shape, scale, age } => weibull_survival(*shape, *scale, *age, time),
            Kind::SinceSeen {
                lifetime,
                elapsed,
                survival_now,
            } => (lifetime.chances(elapsed + time).0 / survival_now).min(1.0),
        }
    }

    /// The time in `span` at which S falls to `survival`; the span's start if it doesn't there.
    pub fn time_at(&self, survival: f64, span: Range<f64>) -> f64 {
        let excess = |time| self.at(time) - survival;
        find_root(excess, span.start, span.end, TIME_TOLERANCE).unwrap_or(span.start)
    }

    /// The mean of S over the cell at this `index`, of cells of this `width` from now on.
    pub(crate) fn mean_in_cell(&self, index: usize, width: f64) -> f64 {
        let start = index as f64 * width;
        if index > 0 {
            return self.integral(start..start + width) / width;
        }
        let mut end = width;
        let mut later_panels = 0.0;
        for _ in 0..MOST_PANELS {
            if self.at(end) > FLAT {
                break;
            }
            later_panels += self.integral(PANEL_RATIO * end..end);
            end *= PANEL_RATIO;
        }
        (self.integral(0.0..end) + later_panels) / width
    }

    fn integral(&self, span: Range<f64>) -> f64 {
        let length = span.end - span.start;
        let terms = GAUSS_LEGENDRE.iter();
        let terms = terms.map(|(point, weight)| weight * self.at(span.start + point * length));
        length * terms.sum::<f64>()
    }
}
