//! A part with a fixed life L, as a covering problem: a replacement in every window of one life.
//!
//! ```text
//! life    Σ over t in p..p + L of x_it ≥ 1      for each step p ≥ 1 whose window must be covered
//!         Σ over t ≤ L − age of x_it ≥ 1        for the part that is fitted now
//! ```
//!
//! This gives the bound of the arcs in a far smaller program.

use good_lp::{Expression, Variable};
use opportune_deterioration::WearLaw;
use opportune_model::{Action, End, Span, Step};

use super::builder::Builder;
use super::column::Column;
use super::spec::MipSpec;
use crate::network::Network;

/// In the size of a program, this many entries of a row count as one variable.
const ENTRIES_PER_VARIABLE: usize = 16;

/// One way to cover the windows that hold its step.
struct Renewal {
    step: usize,
    variable: Variable,
}

/// Whether the part's cost depends only on when it is replaced, with no rule but its life.
pub(super) fn suits(network: &Network, index: usize) -> bool {
    let part = &network.model().unit().parts()[index];
    matches!(part.law, WearLaw::Fixed { .. })
        && part.min_life == 0
        && network.model().unit().life_left(index) == 0
        && network.model().due_step(index).is_none()
        && network.is_stationary(index)
}

/// About how many variables the part needs: each step has up to two, and a row.
pub(super) fn size(network: &Network, part: usize) -> usize {
    network.horizon() * (2 + network.parts[part].reach / ENTRIES_PER_VARIABLE)
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let model = builder.spec.network.model();
    let unit = model.unit();
    let horizon = unit.horizon();
    let age = model.first_outlook(part).origin().age;
    let life = unit.parts()[part]
        .life_limit()
        .expect("a fixed law has a life");
    // Any life that outlasts the horizon gives the same windows.
    let life = life.min(age + horizon);
    let life_left = life.saturating_sub(age);
    builder.add_constant(model.first_outlook(part).risk(horizon));

    let mut renewals = add_replacements(builder, part);
    let runs_on = unit.settings().end == End::Continue;
    if runs_on {
        // The replacement past the horizon is one more renewal, a life after the last planned one.
        // An earlier last replacement never costs less, so the windows pick the true one.
        for last in horizon.saturating_sub(life)..horizon {
            renewals.push(add_run_on(builder, part, Span::last(last), last + life));
        }
        if life_left == horizon {
            renewals.push(add_run_on(builder, part, Span::WHOLE, life_left));
        }
    }

    if runs_on || life_left < horizon {
        add_window(builder, part, &renewals, 0, life_left);
    }
    let last_window = if runs_on {
        horizon
    } else {
        horizon.saturating_sub(life)
    };
    for first in 1..=last_window {
        add_window(builder, part, &renewals, first, first + life - 1);
    }
}

/// x_it, at each step that has not been pruned.
fn add_replacements(builder: &mut Builder, part: usize) -> Vec<Renewal> {
    let MipSpec {
        network, pruning, ..
    } = builder.spec;
    let model = network.model();
    let mut renewals = Vec::new();
    for step in 0..network.horizon() {
        if pruning.is_some_and(|pruning| !pruning.keeps_step(part, step)) {
            continue;
        }
        let action = Action::replace(Step(step), part);
        let cost = model.weight(Step(step)) * model.unit().parts()[part].replace_cost;
        let variable = if builder.is_coupled {
            builder.add_work(action, cost)
        } else {
            builder.add_fraction(Column::Work(action), cost)
        };
        builder.needs_stop(part, step, variable.into());
        renewals.push(Renewal { step, variable });
    }
    renewals
}

/// A last interval, at the price of the wear that it leaves, which ends at a `step` from T on.
fn add_run_on(builder: &mut Builder, part: usize, span: Span, step: usize) -> Renewal {
    let model = builder.spec.network.model();
    let end_cost = model.interval(part, span).cost_at_start(None).end;
    let cost = model.weight(Step(span.start())) * end_cost;
    let variable = builder.add_fraction(Column::Interval { part, span }, cost);
    Renewal { step, variable }
}

fn add_window(builder: &mut Builder, part: usize, renewals: &[Renewal], first: usize, last: usize) {
    let inside: Expression = renewals
        .iter()
        .filter(|renewal| (first..=last).contains(&renewal.step))
        .map(|renewal| renewal.variable)
        .sum();
    builder.row("life", part, &[first], inside.geq(1));
}
