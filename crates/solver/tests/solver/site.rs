//! Site rules, against brute force over the plans of all parts together.

use std::sync::Arc;

use opportune_deterioration::WearLaw;
use opportune_model::{
    Action, Budget, CalendarEntry, End, Group, Model, Part, Plan, Rule, Settings, Site, Step, Unit,
};
use opportune_solver::{Method, Options, SolveError, Status, explain, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::{commitments, random};

fn with_random_rules(seed: u64, count: usize, horizon: usize) -> Model {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let free = random::model(seed, count, horizon);
    let (mut parts, settings) = (free.unit().parts().to_vec(), free.unit().settings().clone());
    let stop = parts.iter().map(|part| part.replace_cost).sum::<f64>() + settings.occasion_cost;
    let mut site = Site::default();
    site.hours = random
        .random_bool(0.4)
        .then(|| random.random_range(1.5..2.0 * count as f64));
    site.groups
        .push(Group::new("group", stop * random.random_range(0.0..0.5)));
    for step in 0..horizon {
        let mut entry = CalendarEntry::new(step..step + 1);
        entry.is_closed = random.random_bool(0.12);
        entry.occasion_cost = random
            .random_bool(0.2)
            .then(|| settings.occasion_cost * f64::from(random.random_range(0..3)));
        entry.hours = random
            .random_bool(0.1)
            .then(|| random.random_range(0.0..6.0));
        site.calendar.push(entry);
    }
    for _ in 0..random.random_range(0..3) {
        let from = random.random_range(0..horizon);
        let steps = from..random.random_range(from + 1..=horizon + 1);
        site.budgets.push(Budget::new(
            steps.clone(),
            stop * random.random_range(0.0..1.0 + steps.len() as f64 / 4.0),
        ));
    }
    for part in &mut parts {
        part.hours = f64::from(random.random_range(0..3));
        part.group = random.random_bool(0.3).then_some(0);
        part.requires.extend(
            random
                .random_bool(0.2)
                .then(|| random.random_range(0..count)),
        );
        part.inspection_needs_stop = random.random_bool(0.35);
    }
    let mut unit = Unit::on_site(parts, settings, Arc::new(site)).unwrap();
    if random.random_bool(0.3) {
        let (fixed, forbidden) = commitments::commitments(&mut random, &free, 0.06);
        unit = unit.with_commitments(fixed, forbidden);
    }
    Model::new(unit)
}

fn brute_force(model: &Model) -> f64 {
    let (parts, horizon) = (model.unit().parts().len(), model.unit().horizon());
    let cost = |code: usize| {
        let plan = Plan::new((0..parts * horizon).filter_map(|slot| {
            match code / 3_usize.pow(slot as u32) % 3 {
                1 => Some(Action::replace(Step(slot / parts), slot % parts)),
                2 => Some(Action::inspect(Step(slot / parts), slot % parts)),
                _ => None,
            }
        }));
        let evaluation = model.evaluate(&plan);
        let is_valued = evaluation
            .unvalued
            .iter()
            .all(|&inspection| model.unit().fixed().contains(inspection));
        if is_valued && evaluation.violations.is_empty() {
            evaluation.cost.total()
        } else {
            f64::INFINITY
        }
    };
    (0..3_usize.pow((parts * horizon) as u32))
        .map(cost)
        .fold(f64::INFINITY, f64::min)
}

fn optimum(model: &Model, method: Method, seed: u64) -> f64 {
    let mut options = Options::default();
    (options.method, options.gap, options.time_limit) = (method, 0.0, std::time::Duration::MAX);
    match solve(model, &options) {
        Ok(solution) => {
            assert_eq!(
                solution.status,
                Status::Optimal,
                "seed {seed}: {solution:?}"
            );
            solution.cost.total()
        }
        Err(error) => {
            assert_eq!(error, SolveError::Infeasible, "seed {seed}");
            f64::INFINITY
        }
    }
}

fn assert_same(found: f64, expected: f64, seed: u64) {
    assert!(
        found == expected || (found - expected).abs() <= 1e-6 * found.abs().min(expected.abs()),
        "seed {seed}: {found} against {expected}"
    );
}

#[test]
fn brute_force_agrees_under_random_rules() {
    let has_no_plan = |&seed: &u64| {
        let (parts, horizon) = [(2, 5), (3, 3), (1, 8), (2, 4)][seed as usize % 4];
        let model = with_random_rules(seed, parts, horizon);
        let expected = brute_force(&model);
        [Method::Auto, Method::Highs]
            .into_iter()
            .for_each(|method| assert_same(optimum(&model, method, seed), expected, seed));
        let conflict = explain(&model, &Options::default());
        assert_eq!(
            conflict.rules.is_empty(),
            expected.is_finite(),
            "seed {seed}: {conflict:?}"
        );
        expected.is_infinite()
    };
    assert!((20..150).contains(&(0..300).into_par_iter().filter(has_no_plan).count()));
}

#[test]
fn pruning_loses_no_optimum_on_longer_horizons() {
    (500..560).into_par_iter().for_each(|seed| {
        let model = with_random_rules(seed, 4, 14);
        assert_same(
            optimum(&model, Method::Auto, seed),
            optimum(&model, Method::ColdHighs, seed),
            seed,
        );
    });
}

/// A seal that lasts 4 steps and a belt that lasts 9, over 10 steps, at 100 a stop.
fn pump(change: impl FnOnce(&mut Site, &mut [Part])) -> Model {
    let fixed = |name: &str, life, cost| Part::new(name, WearLaw::fixed(life).unwrap(), cost);
    let (mut site, mut parts) = (
        Site::default(),
        vec![fixed("seal", 4, 30.0), fixed("belt", 9, 5.0)],
    );
    change(&mut site, &mut parts);
    let mut settings = Settings::new(10, 100.0);
    settings.end = End::Stop;
    Model::new(Unit::on_site(parts, settings, Arc::new(site)).unwrap())
}

fn remedies(model: &Model) -> Vec<(Rule, Option<f64>, bool)> {
    assert_eq!(
        solve(model, &Options::default()),
        Err(SolveError::Infeasible)
    );
    explain(model, &Options::default())
        .remedies
        .into_iter()
        .map(|remedy| (remedy.rule, remedy.amount, remedy.is_enough))
        .collect()
}

#[test]
fn a_budget_that_is_too_small_is_told_what_it_needs() {
    let limited = |limit| {
        pump(|site, _| site.budgets = vec![Budget::new(0..3, 500.0), Budget::new(0..6, limit)])
    };
    assert_eq!(
        remedies(&limited(88.0)),
        [
            (Rule::Budget(1), Some(42.0), true),
            (Rule::MaxLife(0), Some(2.0), true)
        ]
    );
    assert_eq!(
        solve(&limited(130.0), &Options::default())
            .unwrap()
            .cost
            .total(),
        265.0
    );
    assert_eq!(
        remedies(&limited(129.99))[0],
        (Rule::Budget(1), Some(0.01), true)
    );
}

#[test]
fn closed_steps_and_hours_are_named_with_the_life_that_they_clash_with() {
    let mut winter = CalendarEntry::new(2..7);
    winter.is_closed = true;
    assert_eq!(
        remedies(&pump(|site, _| site.calendar.push(winter.clone()))),
        [
            (Rule::MaxLife(0), Some(2.0), true),
            (Rule::Closed(2..7), None, true)
        ]
    );
    let short_handed = pump(|site, parts| {
        (
            site.hours,
            parts[0].hours,
            parts[1].hours,
            parts[0].requires,
        ) = (Some(5.0), 4.0, 2.5, vec![1])
    });
    let found = remedies(&short_handed);
    assert!(
        found.contains(&(Rule::Hours, Some(1.5), true))
            && found.contains(&(Rule::Requires(0, 1), None, true)),
        "{found:?}"
    );

    let both = pump(|site, parts| {
        (site.calendar, site.hours, parts[1].hours) = (vec![winter], Some(1.0), 2.0)
    });
    assert!(remedies(&both).iter().all(|(_, _, is_enough)| !is_enough));
}
