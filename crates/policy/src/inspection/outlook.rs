//! What becomes of a part that is left alone after it was seen in one state.

use ndarray::Array2;
use opportune_deterioration::{LastObservation, State};

use super::flow::Flow;
use super::part::{Part, in_state};

/// A chance, or a discounted chance, too small to affect a decision.
pub(super) const NEGLIGIBLE: f64 = 1e-9;

/// Chances by the steps since the part was seen.
pub(super) struct Outlook {
    /// r_ij(t) in row t, with a hidden failure in the last column.
    chances: Array2<f64>,
    /// 1 − f_i(t)
    pub(super) working: Vec<f64>,
    /// The expected operating cost of step t.
    operating: Vec<f64>,
    /// D_i(t) − D_i(t − 1)
    pub(super) revealing: Vec<f64>,
}

impl Outlook {
    pub(super) fn new(part: &Part, from: usize, steps: usize) -> Self {
        let mut chances = part.wear.transitions(State::from_index(from), steps);
        let found = part.found();
        let (mut working, mut operating, mut revealing) = (Vec::new(), Vec::new(), Vec::new());
        let mut failures = Failures::default();
        for mut row in chances.rows_mut() {
            let states = || (from..found).map(|state| (state, row[state]));
            let still_working = states().map(|(_, chance)| chance).sum();
            working.push(still_working);
            operating.push(
                states()
                    .map(|(state, chance)| chance * in_state(&part.costs.operating, state))
                    .sum(),
            );
            revealing.push(failures.step(part, row[found]));
            row[found] = failures.hidden;
        }
        Self {
            chances,
            working,
            operating,
            revealing,
        }
    }

    /// The last step that is known.
    pub(super) fn steps(&self) -> usize {
        self.working.len() - 1
    }

    /// The chance of each working state, and then of a hidden failure.
    pub(super) fn chances(&self, step: usize) -> &[f64] {
        self.chances
            .row(step)
            .to_slice()
            .expect("rows are contiguous")
    }

    /// h(t)
    pub(super) fn hidden(&self, step: usize) -> f64 {
        self.chances[(step, self.chances.ncols() - 1)]
    }

    /// 1 − D_i(t): the chance that no failure has shown.
    pub(super) fn running(&self, step: usize) -> f64 {
        self.working[step] + self.hidden(step)
    }

    /// One step in service, for the parts in which no failure has shown.
    pub(super) fn service(&self, part: &Part, step: usize) -> Flow {
        Flow {
            time: self.running(step),
            uptime: self.working[step],
            operating: self.operating[step],
            downtime: self.hidden(step) * part.costs.downtime,
            ..Flow::default()
        }
    }
}

/// Splits failures into hidden and revealed, step by step.
#[derive(Default)]
struct Failures {
    failed: f64,
    hidden: f64,
}

impl Failures {
    /// Moves on to a step with this chance of having `failed`, and gives the chance that one shows.
    fn step(&mut self, part: &Part, failed: f64) -> f64 {
        let fresh = (failed - self.failed).max(0.0);
        let revealing = part.failure.evident * fresh + part.failure.reveal * self.hidden;
        self.hidden =
            (1.0 - part.failure.reveal) * self.hidden + (1.0 - part.failure.evident) * fresh;
        self.failed += fresh;
        revealing
    }
}

/// The steps until all but a `share` of new parts have failed, or `cap`. Where every failure shows
/// in the end, it must have shown.
pub(super) fn steps_until(part: &Part, share: f64, cap: usize) -> usize {
    let mut steps = cap.min(64);
    loop {
        let mut failures = Failures::default();
        let survival = part
            .wear
            .survival(LastObservation::seen(State::from_index(0), 0, 0), steps);
        let reached = survival.iter().position(|&working| {
            failures.step(part, 1.0 - working);
            working
                + if part.failure.is_certain() {
                    failures.hidden
                } else {
                    0.0
                }
                <= share
        });
        if reached.is_some() || steps == cap {
            return reached.unwrap_or(cap);
        }
        steps = cap.min(4 * steps);
    }
}
