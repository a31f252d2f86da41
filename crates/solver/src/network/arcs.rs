//! The table of one part's arc costs.

use opportune_model::Span;

use super::pricing::{ArcPricer, Choice};

/// The arc costs of one part, with the closing replacement. A forbidden arc costs infinity.
#[derive(Debug, Clone)]
pub(crate) struct PartArcs {
    /// From the start to a replacement at each step.
    pub(crate) first: Vec<f64>,
    /// Between two replacements.
    pub(crate) between: Between,
    /// From a replacement at each step to the end.
    pub(crate) last: Vec<f64>,
    /// From the start to the end.
    pub(crate) whole: f64,
    /// Every arc between two replacements is shorter than this.
    pub(crate) reach: usize,
}

/// The costs of the arcs between two replacements.
#[derive(Debug, Clone)]
pub(crate) enum Between {
    /// By length, valued at the earlier replacement: all steps are alike but for the discount.
    ByLength(Vec<f64>),
    /// By the earlier step and then by length, discounted, in rows of `reach`.
    ByStart(Vec<f64>),
}

impl PartArcs {
    pub(super) fn new(pricer: &ArcPricer) -> Self {
        let horizon = pricer.horizon();
        let life_limit = pricer.model.unit().parts()[pricer.part].life_limit();
        let reach = 1 + life_limit.unwrap_or(horizon).min(horizon - 1);
        let mut by_length = vec![Choice::FORBIDDEN];
        by_length.extend((1..reach).map(|length| pricer.cheapest(Span::between(0, length), None)));
        let between = match pricer.penalties {
            None => Between::ByLength(by_length.iter().map(|choice| choice.cost).collect()),
            Some(_) => Between::ByStart(costs_by_start(pricer, &by_length)),
        };
        let first = (0..horizon).map(|to| pricer.best_choice(Span::first(to)).cost);
        let last = (0..horizon).map(|from| pricer.best_choice(Span::last(from)).cost);
        Self {
            first: first.collect(),
            between,
            last: last.collect(),
            whole: pricer.best_choice(Span::WHOLE).cost,
            reach,
        }
    }

    /// Every stored cost.
    pub(crate) fn costs(&self) -> impl Iterator<Item = &f64> {
        let (Between::ByLength(between) | Between::ByStart(between)) = &self.between;
        let first_and_last = self.first.iter().chain(&self.last);
        first_and_last.chain(between).chain([&self.whole])
    }
}

/// The rows of [`Between::ByStart`], given the best choice of each length from step 0 if there were
/// no penalties.
fn costs_by_start(pricer: &ArcPricer, by_length: &[Choice]) -> Vec<f64> {
    let horizon = pricer.horizon();
    let reach = by_length.len();
    let mut costs = vec![f64::INFINITY; horizon * reach];
    for (from, row) in costs.chunks_mut(reach).enumerate() {
        for length in 1..reach.min(horizon - from) {
            let unpenalised = Choice {
                cost: pricer.weights[from] * by_length[length].cost,
                inspection: by_length[length].inspection.map(|step| from + step),
            };
            let span = Span::between(from, from + length);
            row[length] = pricer.best_choice_given(span, Some(unpenalised)).cost;
        }
    }
    costs
}
