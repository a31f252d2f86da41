//! The parts' problems. Beliefs and redundant sets need a first guess at good rules: those of each
//! part alone, if it paid its share of each stop.

use opportune_model::graph::{GraphSpec, OutagePrice};
use opportune_model::{Calendar, Model, Part};
use rayon::prelude::*;

use super::part::controller::Controller;
use super::part::outage::sets_of;
use super::part::problem::PartProblem;
use super::prices::Pricing;
use super::proof::Bookings;
use super::sets::coordination::Coordinator;
use super::sets::joint::OutagePrices;

/// A grid grows so many times, each from the rules that it gave before.
const ROUNDS_OF_GROWTH: usize = 2;

pub(super) struct Prepared {
    pub(super) parts: Vec<PartProblem>,
    /// By part, the prices of its outages under those rules.
    pub(super) prices: Vec<OutagePrices>,
}

/// The error is the position of a part whose graph would be too large.
pub(super) fn prepare(model: &Model, spec: GraphSpec) -> Result<Prepared, usize> {
    let unit = model.unit();
    let kinds = kinds(model);
    let mut parts = for_each_kind(&kinds, |index| PartProblem::new(model, index, spec).ok())?;
    let mut prices = vec![OutagePrices::default(); parts.len()];
    if !unit.has_sets_or_beliefs() {
        return Ok(Prepared { parts, prices });
    }
    let bookings = Bookings::of(unit);
    let pricing = Pricing {
        shares: std::slice::from_ref(&bookings.equal_shares),
        ..Pricing::new(unit, true)
    };
    let no_stops = Calendar::default();
    let coordinator = Coordinator {
        parts: &parts,
        pricing,
        deadline: None,
    };
    let has_sets = !unit.site().sets.is_empty();
    if let Some(level) = has_sets
        .then(|| coordinator.with_level_prices(&no_stops))
        .flatten()
    {
        prices = coordinator.damped(level).1;
    }
    parts = for_each_kind(&kinds, |index| {
        let steady = mean(&prices[index]);
        let mut part = parts[index]
            .with_steady_outage_price(model, spec, steady)
            .ok()?;
        let is_noisy =
            unit.parts()[index].accuracy.is_some() && unit.parts()[index].is_inspectable();
        for _ in (0..ROUNDS_OF_GROWTH).filter(|_| is_noisy) {
            let priced = part.with_outage_prices(prices[index].clone());
            let controller = Controller::best(&priced, pricing, &no_stops)?;
            let reached = controller.posteriors(&priced, pricing, &no_stops);
            // A grid that cannot grow still gives rules.
            part = part.grown(model, spec, &reached).unwrap_or(part);
        }
        Some(part)
    })?;
    Ok(Prepared { parts, prices })
}

pub(super) fn mean(prices: &[OutagePrice]) -> OutagePrice {
    let steps = prices.len().max(1) as f64;
    let of = |price: fn(&OutagePrice) -> f64| prices.iter().map(price).sum::<f64>() / steps;
    // A part that gains by standing failed would be kept so for ever.
    OutagePrice {
        standing: of(|own| own.standing).max(0.0),
        failing: of(|own| own.failing),
    }
}

/// By part, the first of the run of like parts that it is in. Those share a graph.
fn kinds(model: &Model) -> Vec<usize> {
    let unit = model.unit();
    let parts = unit.parts();
    let may_share = unit.has_sets_or_beliefs() && parts.iter().all(|own| own.requires.is_empty());
    let are_alike = |a: usize, b: usize| {
        let renamed = {
            let mut own: Part = parts[a].clone();
            own.name.clone_from(&parts[b].name);
            own
        };
        renamed == parts[b]
            && model.first_outlook(a).origin() == model.first_outlook(b).origin()
            && sets_of(unit, a).eq(sets_of(unit, b))
    };
    let mut kinds = Vec::from_iter(0..parts.len());
    for part in (1..parts.len()).filter(|&part| may_share && are_alike(part - 1, part)) {
        kinds[part] = kinds[part - 1];
    }
    kinds
}

/// Has `make` make the problem of the first part of each kind, which the others copy.
fn for_each_kind(
    kinds: &[usize],
    make: impl Fn(usize) -> Option<PartProblem> + Sync,
) -> Result<Vec<PartProblem>, usize> {
    let firsts = kinds.par_iter().enumerate();
    let made: Vec<_> = (firsts.map(|(part, &kind)| (part == kind).then(|| make(part))?)).collect();
    let copies = kinds.iter().enumerate().map(|(index, &kind)| {
        let mut own = made[kind].clone().ok_or(kind)?;
        own.index = index;
        own.kind = kind;
        Ok(own)
    });
    copies.collect()
}
