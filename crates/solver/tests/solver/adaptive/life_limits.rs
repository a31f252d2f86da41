//! The Lagrangian bound and the search by due dates, against the MIP.

use opportune_deterioration::WearLaw;
use opportune_model::{RepairEffect, Unit};
use opportune_solver::{Method, Status};
use proptest::collection;
use proptest::prelude::*;

use super::support::{feasible, graphs_of, options, scale, without_limits};
use crate::property::check_and_count;
use crate::strategies::equipment::equipped;

/// Units whose parts all have short fixed lives. Most have nothing that holds a stop back.
fn certain_units() -> impl Strategy<Value = Unit> {
    let drawn = (
        without_limits(2..=4, 8..=14),
        collection::vec(3..=7_usize, 4),
        prop::bool::weighted(0.7),
    );
    drawn.prop_flat_map(|(unit, lives, is_plain)| {
        let mut parts = unit.parts().to_vec();
        for (part, life) in parts.iter_mut().zip(lives) {
            part.law = WearLaw::fixed(life).unwrap();
            part.history.truncate(1);
            part.inspect_cost = None;
            part.max_life = part.max_life.map(|limit| limit + life);
            part.min_life = if is_plain { 0 } else { part.min_life.min(life) };
        }
        let fixed_lives = Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into());
        equipped(fixed_lives.unwrap()).prop_map(move |unit| {
            let mut parts = unit.parts().to_vec();
            for repair in parts.iter_mut().flat_map(|part| &mut part.repairs) {
                repair.needs_stop = true;
                if is_plain {
                    repair.effect = RepairEffect::Restores(1.0);
                }
            }
            Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into()).unwrap()
        })
    })
}

#[test]
fn fixed_lives_get_the_optimum_of_the_mip() {
    let with_repairs = check_and_count(180, certain_units, |unit| {
        let adaptive = graphs_of(&unit);
        let Some(plan) = feasible(&adaptive, 0.0) else {
            return 0;
        };
        let mut on_highs = options(0.0);
        on_highs.method = Method::Highs;
        let by_mip = adaptive.solve(&on_highs, &|_| {}).unwrap();
        let cost = plan.cost.total() + plan.renewal_credit;
        let least = by_mip.cost.total() + by_mip.renewal_credit;
        assert!(
            cost <= least + 1e-7 * scale(&unit),
            "{cost} against {least}"
        );
        assert_eq!(plan.status, Status::Optimal);
        usize::from(plan.cost.repair > 0.0)
    });
    assert!(with_repairs > 80, "{with_repairs}");
}

#[test]
fn a_stop_that_is_certain_is_a_planned_one() {
    let with_stops = check_and_count(120, certain_units, |unit| {
        let Some(plan) = feasible(&graphs_of(&unit), 0.01) else {
            return 0;
        };
        assert_eq!(plan.unplanned_stops, 0.0);
        usize::from(!plan.calendar.is_empty())
    });
    assert!(with_stops > 80, "{with_stops}");
}
