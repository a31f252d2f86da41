//! Units that share a sweep get the plans that they would get alone.

use std::sync::Mutex;

use opportune_deterioration::{State, WearLaw};
use opportune_model::{Event, Model, Record, Unit, alike_units};
use opportune_solver::{Status, solve_alike};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::{collection, option};

use super::support::{options, retiring, scale, solved, three_parts, without_limits};
use crate::property::check_and_count;
use crate::strategies::equipment::equipped;

const UNITS: usize = 5;
const MOST_PARTS: usize = 3;

/// An age, and perhaps when it was inspected since and what was found.
type History = (usize, Option<(Index, Index)>);

fn fleets() -> impl Strategy<Value = Vec<Unit>> {
    let history = (1..9_usize, option::of(any::<(Index, Index)>()));
    let histories = collection::vec(collection::vec(history, MOST_PARTS), UNITS);
    let units = without_limits(1..=MOST_PARTS, 4..=12)
        .prop_map(shareable)
        .prop_flat_map(equipped);
    (units, histories).prop_map(|(unit, histories)| {
        histories
            .iter()
            .map(|own| with_histories(&unit, own))
            .collect()
    })
}

fn shareable(unit: Unit) -> Unit {
    let mut parts = unit.parts().to_vec();
    for part in &mut parts {
        part.min_life = 0;
        // If it paid to leave a part failed, its end would be priced by how far its graph reaches.
        part.downtime_cost += part.failure_cost;
        if part.law.continuous_wear().is_some() {
            part.law = WearLaw::stages(part.law.states(), unit.horizon() as f64).unwrap();
        }
    }
    let plain = Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into()).unwrap();
    plain.with_commitments(unit.fixed().clone(), unit.forbidden().clone())
}

fn with_histories(unit: &Unit, histories: &[History]) -> Unit {
    let mut parts = unit.parts().to_vec();
    for (part, &(age, finding)) in parts.iter_mut().zip(histories) {
        part.age = Some(age);
        part.history
            .retain(|record| matches!(record.event, Event::Repaired { .. }) && age > 4);
        let finding = finding.filter(|_| part.is_inspectable());
        part.history.extend(finding.map(|(when, state)| Record {
            steps_ago: when.index(age),
            event: Event::Inspected(State::from_index(state.index(part.law.failed().index()))),
        }));
    }
    let own = Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into()).unwrap();
    own.with_commitments(unit.fixed().clone(), unit.forbidden().clone())
}

#[test]
fn a_shared_sweep_gives_each_unit_its_own_optimum() {
    let proven = check_and_count(180, fleets, |fleet| {
        let units = Vec::from_iter(&fleet);
        assert_eq!(alike_units(&units), [Vec::from_iter(0..UNITS)]);
        let plans = Mutex::new(Vec::new());
        let keep = |unit, plan| plans.lock().unwrap().push((unit, plan));
        solve_alike(&Model::new(fleet[0].clone()), &units, &options(1e-6), &keep);
        let mut proven = 0;
        for (unit, shared) in plans.into_inner().unwrap() {
            let alone = solved(&Model::new(fleet[unit].clone()), 1e-6).unwrap();
            let least = alone.cost.total() + alone.renewal_credit;
            // The graphs reach unequally far past the horizon.
            let rounding = 1e-4 * (scale(&fleet[unit]) + least.abs());
            let bound = shared.bound + shared.renewal_credit;
            let cost = shared.cost.total() + shared.renewal_credit;
            assert!(
                bound <= least + rounding,
                "unit {unit}: {bound} against {least}"
            );
            assert!(
                cost >= least - rounding,
                "unit {unit}: {cost} against {least}"
            );
            proven += usize::from(shared.status == Status::Optimal);
        }
        proven
    });
    assert!(proven > 500, "{proven}");
}

#[test]
fn units_are_alike_only_if_all_but_their_histories_is() {
    let unit = |change: fn(&mut opportune_model::Part), occasion_cost| {
        let mut parts = three_parts();
        change(&mut parts[2]);
        Unit::new(parts, retiring(36, occasion_cost)).unwrap()
    };
    let fleet = [
        unit(|_| {}, 100.0),
        unit(|part| part.failure_cost += 1.0, 100.0),
        unit(|part| part.history.clear(), 100.0),
        unit(|_| {}, 101.0),
        // The unit is down at the start, so its first stop is free.
        unit(
            |part| {
                part.history = vec![Record {
                    steps_ago: 0,
                    event: Event::Replaced,
                }]
            },
            100.0,
        ),
    ];
    assert_eq!(
        alike_units(&Vec::from_iter(&fleet)),
        [vec![0, 2], vec![1], vec![3], vec![4]]
    );
}
