//! Tables that turn uniform numbers into failure times and inspection results.

use std::sync::{Arc, OnceLock};

use ndarray::Array2;
use opportune_deterioration::{LastObservation, MAX_LOOKAHEAD, Outlook, Risk, State};
use opportune_model::{MAX_AGE, Model};

use crate::cache::Cache;

/// Survival tables end once the chance of lasting is below this.
const WORN_OUT: f64 = 1e-12;

/// What lies ahead of a part from one known state, until it fails or is next seen.
pub(crate) struct Course {
    origin: LastObservation,
    survival: Vec<f64>,
    states: OnceLock<Array2<f64>>,
}

impl Course {
    fn new(risk: &Risk, origin: LastObservation, longest: usize) -> Self {
        let mut steps = longest.min(256);
        let mut survival = risk.survival(origin, steps);
        while steps < longest && survival[steps] > WORN_OUT {
            steps = longest.min(4 * steps);
            survival = risk.survival(origin, steps);
        }
        Self {
            origin,
            survival,
            states: OnceLock::new(),
        }
    }

    /// The steps until a part with this `luck`, uniform on [0, 1), fails; small luck lasts long.
    pub(crate) fn lifetime(&self, luck: f64) -> Option<usize> {
        let steps = self.survival.partition_point(|&working| luck < working);
        (steps < self.survival.len()).then_some(steps)
    }

    /// The luck of a part that has lasted `steps`, made uniform again. Keeping it, and not drawing
    /// anew, lets a part meet much the same fate whether or not a plan inspects it.
    pub(crate) fn luck_after(&self, luck: f64, steps: usize) -> f64 {
        luck / self.survival[steps.min(self.survival.len() - 1)]
    }

    /// The state of a part that still works after `steps`, for a uniform `draw`.
    pub(crate) fn working_state(
        &self,
        risk: &Risk,
        horizon: usize,
        steps: usize,
        draw: f64,
    ) -> State {
        let rows = (self.survival.len() - 1).min(horizon + 2 * MAX_LOOKAHEAD);
        let states = self
            .states
            .get_or_init(|| risk.unrenewed_chances(self.origin, rows));
        let chances = states.row(steps.min(rows));
        let working = || chances.iter().take(chances.len() - 1);
        let mut left = draw * working().sum::<f64>();
        let found = working().position(|chance| {
            left -= chance;
            left < 0.0
        });
        State::from_index(found.unwrap_or(chances.len() - 2))
    }
}

struct PartWear {
    from_history: Course,
    from_state: Vec<OnceLock<Course>>,
    /// Outlooks from each state, just after it was seen.
    seen: Vec<OnceLock<Outlook>>,
    /// The price of the wear left at the end, by the steps since a replacement.
    end_when_new: Vec<OnceLock<f64>>,
    end_from_history: OnceLock<f64>,
}

/// The tables of all parts of a unit, filled as they are needed.
pub(crate) struct Wear<'a> {
    pub(crate) model: &'a Model,
    /// No lifetime is followed for longer; a part that lasts this long never fails.
    longest: usize,
    parts: Vec<PartWear>,
    outlooks: Cache<(usize, LastObservation), Arc<Outlook>>,
}

fn empty<T>(count: usize) -> Vec<OnceLock<T>> {
    (0..count).map(|_| OnceLock::new()).collect()
}

impl<'a> Wear<'a> {
    /// For runs of this many `steps`.
    pub(crate) fn new(model: &'a Model, steps: usize) -> Self {
        let (longest, horizon) = (steps.min(MAX_AGE), model.unit().horizon());
        let parts = model
            .unit()
            .parts()
            .iter()
            .enumerate()
            .map(|(index, part)| PartWear {
                from_history: Course::new(
                    model.coefficients(index).risk(),
                    model.first_outlook(index).origin(),
                    longest,
                ),
                from_state: empty(part.law.states()),
                seen: empty(part.law.states()),
                end_when_new: empty(horizon + 1),
                end_from_history: OnceLock::new(),
            });
        Self {
            model,
            longest,
            parts: parts.collect(),
            outlooks: Cache::new(3 * (horizon + MAX_LOOKAHEAD)),
        }
    }

    pub(crate) fn course_from_history(&self, part: usize) -> &Course {
        &self.parts[part].from_history
    }

    pub(crate) fn course_from(&self, part: usize, state: State) -> &Course {
        let risk = self.model.coefficients(part).risk();
        self.parts[part].from_state[state.index()]
            .get_or_init(|| Course::new(risk, LastObservation::seen(state, 0, 0), self.longest))
    }

    pub(crate) fn outlook(&self, part: usize, origin: LastObservation) -> Arc<Outlook> {
        let compute = |_: &_| {
            Ok::<_, std::convert::Infallible>(Arc::new(
                self.model.coefficients(part).outlook(origin),
            ))
        };
        let Ok(outlook) = self.outlooks.get((part, origin), compute);
        outlook
    }

    /// The price of the wear left at the end, `elapsed` steps after a replacement.
    pub(crate) fn end_when_new(&self, part: usize, elapsed: usize) -> f64 {
        let coefficients = self.model.coefficients(part);
        *self.parts[part].end_when_new[elapsed]
            .get_or_init(|| coefficients.end(coefficients.when_new(), elapsed))
    }

    /// The same for a part that has had no work since the start.
    pub(crate) fn end_from_history(&self, part: usize) -> f64 {
        let (model, horizon) = (self.model, self.model.unit().horizon());
        *self.parts[part].end_from_history.get_or_init(|| {
            model
                .coefficients(part)
                .end(model.first_outlook(part), horizon)
        })
    }

    /// The same `elapsed` steps after `state` was found, if the part is replaced `steps` later.
    pub(crate) fn end_when_seen(
        &self,
        part: usize,
        state: State,
        elapsed: usize,
        steps: usize,
    ) -> f64 {
        let coefficients = self.model.coefficients(part);
        let outlook = self.parts[part].seen[state.index()]
            .get_or_init(|| coefficients.outlook(LastObservation::seen(state, 0, 0)));
        coefficients.end_after(outlook, elapsed, steps)
    }
}
