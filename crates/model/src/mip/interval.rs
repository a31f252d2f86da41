//! The `interval` formulation: one unit of flow along a part's arcs, entering a step only at a stop.

use good_lp::Expression;

use super::{Builder, Column, Recipe};
use crate::network::Span;

/// The arcs that leave a node, with their costs.
fn arcs(recipe: Recipe, part: usize, from: Option<usize>) -> impl Iterator<Item = (Span, f64)> {
    let network = recipe.network;
    let later_steps =
        from.map_or(0..network.horizon(), |from| from + 1..network.horizon().min(from + network.parts[part].reach));
    let arcs =
        later_steps.map(Some).chain([None]).map(move |to| (Span { from, to }, network.cost(part, Span { from, to })));
    arcs.filter(move |&(span, cost)| {
        cost.is_finite() && recipe.pruning.is_none_or(|pruning| pruning.keeps(part, span, cost))
    })
}

fn nodes(recipe: Recipe) -> impl Iterator<Item = Option<usize>> {
    std::iter::once(None).chain((0..recipe.network.horizon()).map(Some))
}

pub(super) fn size(recipe: Recipe, part: usize) -> usize {
    nodes(recipe).map(|from| arcs(recipe, part, from).count()).sum()
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let recipe = builder.recipe;
    let mut entering = vec![Vec::new(); recipe.network.horizon()];
    for from in nodes(recipe) {
        let arriving = from.map(|step| std::mem::take(&mut entering[step]));
        if arriving.as_ref().is_some_and(Vec::is_empty) {
            continue;
        }
        let mut leaving = Expression::default();
        for (span, cost) in arcs(recipe, part, from) {
            let arc = builder.fraction(Column::Interval { part, span }, cost);
            leaving += arc;
            if let Some(to) = span.to {
                entering[to].push(arc);
            }
        }
        match from.zip(arriving) {
            None => builder.row("starts", part, &[], leaving.eq(1)),
            Some((step, arriving)) => {
                let replaced: Expression = arriving.into_iter().sum();
                builder.row("goes_on", part, &[step], leaving.eq(replaced.clone()));
                builder.needs_stop(part, step, replaced);
            }
        }
    }
}
