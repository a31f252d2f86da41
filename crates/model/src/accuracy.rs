//! Inspections that can be wrong.

use opportune_deterioration::{FailureMode, MAX_STATES, State, WearLaw};

use crate::invalid::Invalid;
use crate::part::Part;

/// What an inspection shows of a part in each state.
///
/// A result goes by its position, which is held in a [`State`] wherever a finding is.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// The names of the results, best first; empty if they are the part's own states.
    pub labels: Vec<String>,
    /// By true state, the chance of each result.
    pub chances: Vec<Vec<f64>>,
}

impl Accuracy {
    /// Results with these `labels`, and these `chances` in each true state.
    pub fn new(labels: Vec<String>, chances: Vec<Vec<f64>>) -> Self {
        Self { labels, chances }
    }

    /// An inspection that shows the true one of so many `states` with this `chance`, and otherwise
    /// a neighbouring working state. A failure is never missed or falsely shown.
    pub fn of_chance(states: usize, chance: f64) -> Self {
        let working = states.saturating_sub(1);
        let mut chances = vec![vec![0.0; states]; states];
        for (state, row) in chances.iter_mut().enumerate() {
            let neighbours = (0..working).filter(|&other| other.abs_diff(state) == 1);
            let neighbours = Vec::from_iter(neighbours.filter(|_| state < working));
            row[state] = if neighbours.is_empty() { 1.0 } else { chance };
            for &other in &neighbours {
                row[other] = (1.0 - chance) / neighbours.len() as f64;
            }
        }
        Self::new(Vec::new(), chances)
    }

    /// Whether every result is the true state.
    pub fn is_perfect(&self) -> bool {
        self.labels.is_empty() && *self == Self::of_chance(self.chances.len(), 1.0)
    }

    fn problem(&self, states: usize) -> Option<String> {
        let results = match self.labels.len() {
            0 => states,
            labels => labels,
        };
        let is_sound = |row: &Vec<f64>| {
            let are_chances = row.iter().all(|chance| (0.0..=1.0).contains(chance));
            are_chances && (row.iter().sum::<f64>() - 1.0).abs() <= 1e-9
        };
        if results > MAX_STATES {
            Some(format!("must not have more than {MAX_STATES} results"))
        } else if self.chances.len() != states {
            Some(format!("must have a row for each of the {states} states"))
        } else if self.chances.iter().any(|row| row.len() != results) {
            Some("must have a chance for each result in each row".to_owned())
        } else {
            let reason = "must have rows of chances that sum to 1";
            (!self.chances.iter().all(is_sound)).then(|| reason.to_owned())
        }
    }
}

impl Part {
    /// Whether its last result is not all that is known of its state, so that plans follow a
    /// belief.
    pub fn needs_beliefs(&self) -> bool {
        self.accuracy.is_some() || matches!(self.law, WearLaw::AgeingMarkov { .. })
    }

    /// The number of results that an inspection can have.
    pub fn results(&self) -> usize {
        match self.result_labels().len() {
            0 => self.law.states(),
            labels => labels,
        }
    }

    /// The users' names for those; empty if they go by number.
    pub fn result_labels(&self) -> &[String] {
        match &self.accuracy {
            Some(accuracy) if !accuracy.labels.is_empty() => &accuracy.labels,
            _ => &self.state_labels,
        }
    }

    /// The users' name for a `result` of an inspection, or else its number.
    pub fn result_label(&self, result: State) -> String {
        let label = self.result_labels().get(result.index()).cloned();
        label.unwrap_or_else(|| result.number().to_string())
    }

    /// The chance that an inspection gives this `result` for a part in this `state`.
    pub(crate) fn chance_of_result(&self, state: State, result: State) -> f64 {
        match &self.accuracy {
            Some(accuracy) => accuracy.chances[state.index()][result.index()],
            None => f64::from(state == result),
        }
    }

    /// Whether this `result` is one that only a failed part gives.
    pub fn shows_failure(&self, result: State) -> bool {
        let failed = self.law.failed();
        let mut working = (0..failed.index()).map(State::from_index);
        result.index() < self.results()
            && self.chance_of_result(failed, result) > 0.0
            && working.all(|state| self.chance_of_result(state, result) == 0.0)
    }

    /// The first such result. If there is none, it lies past them all.
    pub fn failed_result(&self) -> State {
        if self.accuracy.is_none() {
            return self.law.failed();
        }
        let mut results = (0..self.results()).map(State::from_index);
        let first = results.find(|&result| self.shows_failure(result));
        first.unwrap_or(State::from_index(self.results()))
    }

    pub(crate) fn check_accuracy(&self, problems: &mut Vec<Invalid>) {
        if self.needs_beliefs() && self.max_failure_chance.is_some() {
            let reason = "must be empty for a part with an accuracy, or a matrix by age or with a \
                          row for new parts; use inspect_every or max_life instead";
            problems.push(Invalid::new("max_failure_chance", reason));
        }
        let Some(accuracy) = &self.accuracy else {
            return;
        };
        let is_tested = self.failure == FailureMode::Hidden && self.repairs.is_empty();
        let reason = match self.law {
            WearLaw::Fixed { .. } => Some("must be empty for a fixed part".to_owned()),
            WearLaw::Weibull { .. } if !is_tested => Some(
                "must be empty for a weibull part, unless that fails unseen and has no repairs"
                    .to_owned(),
            ),
            _ => accuracy.problem(self.law.states()),
        };
        problems.extend(reason.map(|reason| Invalid::new("accuracy", reason)));
    }
}
