//! Fixed lives: a replacement in every window of one life. This gives the bound of the arcs in a
//! far smaller program.

use good_lp::{Expression, Variable};
use opportune_deterioration::WearLaw;

use super::{Builder, Column};
use crate::network::{Network, Span};
use opportune_model::{End, Step};

/// Whether the part's cost depends only on when it is replaced, with no rule but its life.
pub(super) fn suit(network: &Network, part: usize) -> bool {
    let description = &network.model().unit().parts()[part];
    let is_due = network.model().due_step(part).is_some();
    matches!(description.law, WearLaw::Fixed { .. })
        && description.min_life == 0
        && !is_due
        && network.is_steady(part)
}

/// A row's entries count for a fraction of a variable each.
pub(super) fn size(network: &Network, part: usize) -> usize {
    network.horizon() * (2 + network.parts[part].reach / 16)
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let model = builder.recipe.network.model();
    let (unit, horizon) = (model.unit(), builder.recipe.network.horizon());
    let description = &unit.parts()[part];
    let age = model.first_outlook(part).origin().age;
    // Any life that outlasts the horizon gives the same windows.
    let life = description
        .life_limit()
        .expect("a fixed law has a life")
        .min(age + horizon);
    let life_left = life.saturating_sub(age);
    builder.constant(model.first_outlook(part).risk(horizon));

    // Each way to meet a window, by the step at which it does so.
    let mut renewals: Vec<(usize, Variable)> = Vec::new();
    let pruning = builder.recipe.pruning;
    for step in
        (0..horizon).filter(|&step| pruning.is_none_or(|pruning| pruning.keeps_step(part, step)))
    {
        let cost = model.weight(Step(step)) * description.replace_cost;
        let column = Column::Replace { part, step };
        let replaced = if builder.is_coupled {
            builder.work(column, cost)
        } else {
            builder.fraction(column, cost)
        };
        builder.needs_stop(part, step, replaced.into());
        renewals.push((step, replaced));
    }
    let mut last_window = horizon.saturating_sub(life);
    if unit.settings().end == End::Continue {
        // The replacement past the horizon is one more renewal, a life after the last planned one.
        // An earlier last replacement never costs less, so the windows pick the true one.
        let last_replacements = (last_window..horizon).map(|step| (Some(step), step + life));
        for (from, renewal) in
            last_replacements.chain((life_left == horizon).then_some((None, life_left)))
        {
            let span = Span { from, to: None };
            let end = model.weight(Step(span.start()))
                * model.interval(part, span).cost_at_start(None).end;
            renewals.push((
                renewal,
                builder.fraction(Column::Interval { part, span }, end),
            ));
        }
        last_window = horizon;
    }
    let first_window =
        (life_left < horizon || unit.settings().end == End::Continue).then_some((0, life_left));
    for (opens, closes) in first_window
        .into_iter()
        .chain((1..=last_window).map(|step| (step, step + life - 1)))
    {
        let inside = renewals
            .iter()
            .filter(|(step, _)| (opens..=closes).contains(step));
        builder.row(
            "life",
            part,
            &[opens],
            inside
                .map(|(_, renewal)| renewal)
                .sum::<Expression>()
                .geq(1),
        );
    }
}
