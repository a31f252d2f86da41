//! Units for the tests of adaptive plans: drawn ones with site rules or continuous wear, and one
//! that is written out.

use opportune_deterioration::{FailureMode, WearLaw, WearProcess};
use opportune_model::{
    Action, Budget, End, Event, Group, Measurement, Part, Record, Settings, Site, Step, Unit,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::{bool, option};

use crate::units::any_unit_on_site;

/// The same unit with other parts, on another site.
pub(crate) fn rebuilt(unit: &Unit, parts: Vec<Part>, site: Site) -> Unit {
    Unit::on_site(parts, unit.settings().clone(), site.into())
        .unwrap()
        .with_commitments(unit.fixed().clone(), unit.forbidden().clone())
}

prop_compose! {
    /// A unit whose states are its process, with closed steps, fixed work, groups and limits.
    pub(crate) fn markov_unit()(
        unit in any_unit_on_site(),
        groups in vec(option::weighted(0.6, 0..2_usize), 4),
        setup_shares in vec(0.2..2.0, 2),
        hours in option::weighted(0.2, 1.0..3.0),
        budget_share in option::weighted(0.2, 1.0..4.0),
    ) -> Unit {
        let mut parts = unit.parts().to_vec();
        for (part, group) in parts.iter_mut().zip(groups) {
            if let Some(wear) = part.law.continuous_wear() {
                let WearProcess { states, rate, failure_level, exponent, .. } = wear.process();
                let life = (failure_level / rate).powf(exponent.recip());
                part.law = WearLaw::stages(states, life).unwrap();
            }
            part.group = group;
            part.hours = 1.0;
        }
        let mut site = unit.site().clone();
        for (position, share) in setup_shares.into_iter().enumerate() {
            site.groups.push(Group::new(position.to_string(), share * parts[0].replace_cost));
        }
        site.hours = hours;
        let all_work: f64 = parts.iter().map(|part| part.replace_cost).sum();
        let overhaul = all_work + unit.settings().occasion_cost;
        let first_half = 0..unit.horizon() / 2;
        site.budgets.extend(budget_share.map(|share| Budget::new(first_half, share * overhaul)));
        rebuilt(&unit, parts, site)
    }
}

prop_compose! {
    /// A `gamma` or `normal` part of about this mean `life`, perhaps with a result on record.
    fn continuous_part(life: f64)(
        is_gamma in any::<bool>(),
        states in select(vec![3, 4, 6, 9]),
        exponent in select(vec![0.5, 1.0, 1.0, 1.5, 2.0]),
        spread in 0.1..0.5,
        is_hidden in bool::weighted(0.3),
        failure_cost in 100.0..1000.0,
        inspect_cost in 0.1..3.0,
        age_share in option::of(0.1..0.7_f64),
        level in option::of(5.0..90.0),
        is_measured in any::<bool>(),
    ) -> Part {
        // Over a life, the wear's standard deviation is `spread` times the failure level.
        let failure_level = 100.0;
        let time = life.powf(exponent);
        let sigma = spread * failure_level / if is_gamma { time } else { life }.sqrt();
        let rate = failure_level / time;
        let process = WearProcess { states, rate, sigma, failure_level, exponent };
        let law = if is_gamma { WearLaw::gamma(process) } else { WearLaw::normal(process) };
        let mut part = Part::new("part", law.unwrap(), 30.0);
        part.failure_cost = failure_cost;
        part.inspect_cost = Some(inspect_cost);
        if is_hidden {
            part.failure = FailureMode::Hidden;
            part.downtime_cost = failure_cost / 10.0;
        }
        part.age = age_share.map(|share| (share * life).ceil() as usize);
        if let Some(level) = level {
            let found = part.law.continuous_wear().unwrap().state_at(level);
            part.history.push(Record { steps_ago: 1, event: Event::Inspected(found) });
            part.measurements.extend(is_measured.then_some(Measurement::new(1, level)));
        }
        part
    }
}

prop_compose! {
    /// One such part, over a horizon of a life or two.
    pub(crate) fn continuous_unit()(life in select(vec![8.0, 15.0, 30.0, 100.0]))(
        part in continuous_part(life),
        horizon in (life as usize..2 * life as usize).prop_map(|steps| steps.min(120)),
        occasion_cost in 0.0..60.0,
        end in select(vec![End::Stop, End::Continue]),
    ) -> Unit {
        let mut settings = Settings::new(horizon, occasion_cost);
        settings.end = end;
        Unit::new(vec![part], settings).unwrap()
    }
}

prop_compose! {
    fn staged_part()(
        life in 10.0..30.0,
        replace_cost in 5.0..40.0,
        failure_cost in 100.0..600.0,
        inspect_cost in option::weighted(0.8, 0.2..3.0),
        group in option::of(Just(0)),
    ) -> Part {
        let mut part = Part::new("part", WearLaw::stages(5, life).unwrap(), replace_cost);
        part.failure_cost = failure_cost;
        part.inspect_cost = inspect_cost;
        part.group = group;
        part
    }
}

prop_compose! {
    /// Three parts, of which the first requires the second, and perhaps the third does too.
    pub(crate) fn unit_with_requires()(
        mut parts in vec(staged_part(), 3),
        is_required_twice in any::<bool>(),
        occasion_cost in 5.0..100.0,
        end in select(vec![End::Stop, End::Continue]),
    ) -> Unit {
        for (position, part) in parts.iter_mut().enumerate() {
            part.name = position.to_string();
        }
        parts[0].requires.push(1);
        parts[2].requires.extend(is_required_twice.then_some(1));
        let mut settings = Settings::new(24, occasion_cost);
        settings.end = end;
        let mut site = Site::default();
        site.groups.push(Group::new("crane", 15.0));
        Unit::on_site(parts, settings, site.into()).unwrap()
    }
}

/// Bearings that last seven years and are two years old, planned by the month.
pub(crate) fn bearings(count: usize, horizon: usize) -> Unit {
    let mut parts = Vec::new();
    for number in 1..=count {
        let law = WearLaw::stages(5, 84.0).unwrap();
        let mut part = Part::new(format!("Bearing {number}"), law, 1800.0);
        part.failure_cost = 42_000.0;
        part.inspect_cost = Some(80.0);
        part.history.push(Record {
            steps_ago: 24,
            event: Event::Replaced,
        });
        parts.push(part);
    }
    let mut settings = Settings::new(horizon, 15_000.0);
    settings.discount_rate = 1.06_f64.powf(1.0 / 12.0) - 1.0;
    Unit::new(parts, settings).unwrap()
}

/// The same unit with each of its parts changed.
pub(crate) fn with_parts(unit: &Unit, change: impl Fn(&mut Part)) -> Unit {
    let mut parts = unit.parts().to_vec();
    parts.iter_mut().for_each(change);
    rebuilt(unit, parts, unit.site().clone())
}

/// The same unit on a changed site.
pub(crate) fn with_site(unit: &Unit, change: impl FnOnce(&mut Site)) -> Unit {
    let mut site = unit.site().clone();
    change(&mut site);
    rebuilt(unit, unit.parts().to_vec(), site)
}

/// This `work` on every part of `unit`, at each of these `steps`.
pub(crate) fn on_all_parts(
    unit: &Unit,
    work: fn(Step, usize) -> Action,
    steps: &[usize],
) -> Vec<Action> {
    let parts = 0..unit.parts().len();
    let actions = parts.flat_map(|part| steps.iter().map(move |&step| work(Step(step), part)));
    actions.collect()
}
