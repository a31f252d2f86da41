//! What the records of a part say of a state that no inspection settles, by Bayes' rule.

use opportune_deterioration::State;

use crate::hidden_chain::{HiddenChain, normalised};
use crate::part::Part;

/// The outcome of the filter.
#[derive(Debug, Clone)]
pub struct Filtered {
    /// The chance of each of the chain's cells at the start.
    pub at_start: Vec<f64>,
    chain: HiddenChain,
    /// The median state just after the last record.
    pub(crate) when_seen: State,
    /// The steps since the first result that had no chance.
    impossible: Option<usize>,
}

impl Part {
    /// The chance of each state at the start, from all its records since it was fitted. It is
    /// `None` unless the part [needs beliefs](Self::needs_beliefs).
    pub fn belief(&self) -> Option<Vec<f64>> {
        let filtered = self.needs_beliefs().then(|| self.filtered())?;
        Some(filtered.chain.by_state(&filtered.at_start))
    }

    /// How many steps ago it had a result that its law, its accuracy and its earlier records rule
    /// out.
    pub fn impossible_result(&self) -> Option<usize> {
        self.accuracy.as_ref()?;
        self.filtered().impossible
    }

    /// b′(j) ∝ Σ_i b(i)·g(i, j) at each step, and b′(j) ∝ b(j)·accuracy(j, result) at each result.
    #[doc(hidden)]
    pub fn filtered(&self) -> Filtered {
        let mut steps_ago =
            (self.wear_age_without_repairs()).unwrap_or_else(|| self.age_by_records());
        let chain = HiddenChain::new(self, steps_ago);
        let advanced = |belief: Vec<f64>, age: usize, steps: usize| {
            (age..age + steps).fold(belief, |belief, age| chain.advanced(&belief, age))
        };
        let mut belief = chain.new.clone();
        let mut age = 0;
        let mut impossible = None;
        for (position, finding) in self.findings().into_iter().enumerate() {
            let elapsed = steps_ago.saturating_sub(finding.steps_ago);
            let prior = advanced(belief, age, elapsed);
            steps_ago -= elapsed;
            age += elapsed;
            if let Some(repair) = finding.repair {
                age = self.repairs[repair].wear_age_after(&self.law, age, finding.state);
            }
            let index = finding.state.index();
            let has_no_prior = position == 0 && self.known_age().is_none();
            belief = if !finding.is_result || self.accuracy.is_none() {
                chain.landings[index].clone()
            } else if has_no_prior || chain.shows_failure[index] {
                chain.suggested_by(index)
            } else {
                normalised(chain.showing(&prior, index)).unwrap_or_else(|| {
                    impossible.get_or_insert(finding.steps_ago);
                    chain.suggested_by(index)
                })
            };
        }
        Filtered {
            when_seen: chain.usual_state(&belief),
            at_start: advanced(belief, age, steps_ago),
            impossible,
            chain,
        }
    }
}
