//! The work that a fleet's limits put off.

use opportune_model::{Activity, Operation, Plan, Step};
use opportune_tables::Case;

/// One unit whose work is later than it would be with no shared limits.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Deferral {
    /// The unit.
    pub case: Case,
    /// How much more its whole plan costs, without campaigns.
    pub cost: f64,
    /// For each part, the first replacement or repair that is put off, in order of time.
    pub work: Vec<DeferredWork>,
}

/// A replacement or a repair that is put off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeferredWork {
    /// What would have been done, and when.
    pub activity: Activity,
    /// When the part is replaced or repaired instead; `None` if not within the horizon.
    pub to: Option<Step>,
}

impl Deferral {
    /// From a unit's listed work in the `free` plan and in the `limited` one, which has this extra
    /// `cost`. `None` if nothing is later, or if the unit is no worse off.
    pub(super) fn between(case: &Case, free: &Plan, limited: &Plan, cost: f64) -> Option<Self> {
        let parts = 0..case.unit().parts().len();
        let mut work = Vec::from_iter(parts.filter_map(|part| first_put_off(part, free, limited)));
        work.sort_by_key(|own| own.activity);
        (cost > 0.0 && !work.is_empty()).then(|| Self {
            case: case.clone(),
            cost,
            work,
        })
    }
}

/// The first work on `part` whose date differs, if it is later.
fn first_put_off(part: usize, free: &Plan, limited: &Plan) -> Option<DeferredWork> {
    let is_major = move |work: &Activity| work.part == part && work.operation != Operation::Inspect;
    let mut instead = limited.activities().filter(is_major);
    for activity in free.activities().filter(is_major) {
        let to = instead.next().map(|work| work.step);
        if to != Some(activity.step) {
            let is_later = to.is_none_or(|to| to > activity.step);
            return is_later.then_some(DeferredWork { activity, to });
        }
    }
    None
}
