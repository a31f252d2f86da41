//! The failures of a part that is renewed at once, and not at the end of the step.

use opportune_deterioration::{LastObservation, Risk, State, SurvivalCurve, WearLaw};

use super::random::{PartStreams, drawn_state};

/// More failures than this in a step are not drawn one by one. The step gets their mean.
const MOST_DRAWN_FAILURES: f64 = 200.0;

/// What the sample paths share of such a part.
pub(super) struct MidStepTables {
    /// Of a new part.
    pub(super) survival: SurvivalCurve,
    /// The expected failures in a new part's first step, if they are too many to draw.
    undrawn_failures: Option<f64>,
    /// No life is followed for more steps than this.
    longest_life: usize,
}

/// What follows a failure, up to the end of its step.
pub(super) struct RestOfStep {
    /// All of the step's, the first included.
    pub(super) failures: f64,
    /// The age of the part that is in service at the end.
    pub(super) head_start: f64,
    /// The number that picks that part's life: it fails when its survival falls to this.
    pub(super) uniform: f64,
}

impl MidStepTables {
    /// `None` if the part is renewed at the end of the step.
    pub(super) fn new(risk: &Risk, longest_life: usize) -> Option<Self> {
        if !risk.renews_in_mid_step() {
            return None;
        }
        let survival = risk.survival_curve(LastObservation::NEW);
        // They are fewer than 1/S(1), which is far quicker to compute.
        let may_be_many = survival.at(1.0) * MOST_DRAWN_FAILURES < 1.0;
        let failures = may_be_many.then(|| risk.failure_chances(LastObservation::NEW, 1)[1]);
        Some(Self {
            survival,
            undrawn_failures: failures.filter(|&failures| failures > MOST_DRAWN_FAILURES),
            longest_life,
        })
    }

    /// Draws when a `life` ended, given that it did in the step up to the time `end` of its curve,
    /// and then one new life after another until one outlasts the step.
    pub(super) fn rest_of_step(
        &self,
        life: &SurvivalCurve,
        end: f64,
        streams: &mut PartStreams,
    ) -> RestOfStep {
        if let Some(failures) = self.undrawn_failures {
            return RestOfStep {
                failures,
                head_start: 0.0,
                uniform: streams.for_lifetime(),
            };
        }
        let start = end - 1.0;
        let failing = life.at(start) - life.at(end);
        let survival = life.at(end) + streams.for_finding() * failing;
        let mut rest = RestOfStep {
            failures: 1.0,
            head_start: end - life.time_at(survival, start..end),
            uniform: streams.for_lifetime(),
        };
        while self.survival.at(rest.head_start) <= rest.uniform {
            rest.failures += 1.0;
            rest.head_start -= self.survival.time_at(rest.uniform, 0.0..rest.head_start);
            rest.uniform = streams.for_lifetime();
        }
        rest
    }

    /// T = min {s : S(head start + s) ≤ U}; `None` if the part outlasts the longest life.
    pub(super) fn steps_to_failure(&self, rest: &RestOfStep) -> Option<usize> {
        let survival = |steps| self.survival.at(rest.head_start + steps as f64);
        steps_until_below(rest.uniform, survival, self.longest_life)
    }
}

/// min {s ≥ 1 : S(s) ≤ U}; `None` if that is past the `longest` life.
pub(super) fn steps_until_below(
    uniform: f64,
    survival: impl Fn(usize) -> f64,
    longest: usize,
) -> Option<usize> {
    // Most lives are short, so it doubles before it bisects.
    let mut too_few = 0;
    let mut enough = 1;
    while uniform < survival(enough) {
        if enough > longest {
            return None;
        }
        too_few = enough;
        enough *= 2;
    }
    while enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        if uniform < survival(middle) {
            too_few = middle;
        } else {
            enough = middle;
        }
    }
    Some(enough)
}

/// The state of a part that works at this `age`.
pub(super) fn working_state(law: &WearLaw, age: f64, uniform: f64) -> State {
    drawn_state(&law.working_shares_at(age), uniform)
}
