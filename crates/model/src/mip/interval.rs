//! The `interval` formulation: one unit of flow along a part's arcs, entering a step only at a stop.

use good_lp::Expression;

use super::{Builder, Column};
use crate::network::{Network, Span};

pub(super) fn size(network: &Network, part: usize) -> usize {
    let (horizon, lengths) = (network.horizon(), network.parts[part].reach);
    lengths * (horizon - lengths / 2) + 2 * horizon
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let network = builder.network;
    let horizon = network.horizon();
    let mut entering = vec![Expression::default(); horizon];
    for from in std::iter::once(None).chain((0..horizon).map(Some)) {
        let mut leaving = Expression::default();
        let later_steps = from.map_or(0..horizon, |from| from + 1..horizon.min(from + network.parts[part].reach));
        for to in later_steps.map(Some).chain([None]) {
            let span = Span { from, to };
            let cost = network.cost(part, span);
            if cost.is_finite() {
                let arc = builder.fraction(Column::Interval { part, span }, cost);
                leaving += arc;
                if let Some(to) = to {
                    entering[to] += arc;
                }
            }
        }
        match from {
            None => builder.row("starts", part, &[], leaving.eq(1)),
            Some(step) => {
                let replaced = std::mem::take(&mut entering[step]);
                builder.row("goes_on", part, &[step], leaving.eq(replaced.clone()));
                builder.needs_stop(part, step, replaced);
            }
        }
    }
}
