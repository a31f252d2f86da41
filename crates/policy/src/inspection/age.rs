//! The cost of replacing at each age, with no inspections.

use super::legs::Leg;
use super::outlook::Outlook;
use super::part::Part;
use super::search::Span;

/// The cost of each age from 1 to `oldest`, given the `outlook` of a new part.
pub(super) fn cost_by_age(part: &Part, outlook: &Outlook, oldest: usize) -> Vec<f64> {
    let span = |leg: Leg| Span::of(&leg.total(part.discount()));
    let planned: Vec<_> = (0..=part.found())
        .map(|state| span(Leg::planned_replacement(part, state)))
        .collect();
    let failure = span(Leg::replacement(part, part.revealed()));
    let (mut before, mut weight) = (Span::default(), 1.0);
    let cost = |age: usize| {
        before.add(weight, Span::of(&outlook.service(part, age - 1)));
        weight *= part.discount();
        before.add(weight * outlook.revealing[age], failure);
        let mut cycle = before;
        outlook
            .chances(age)
            .iter()
            .zip(&planned)
            .for_each(|(chance, &span)| cycle.add(weight * chance, span));
        part.cost_at(cycle.cost / cycle.time)
    };
    (1..=oldest).map(cost).collect()
}
