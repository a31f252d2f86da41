//! What to do now, for a planner who will plan again after every result, failure and stop.
//!
//! Such a planner binds nobody to a calendar. Each part is valued alone, as if the unit stopped
//! anyway with some chance at each step, and as if its own stops were partly paid by the others.
//! Those values stand for the future, and the present step is then decided for all parts together,
//! at its true cost.

use opportune_deterioration::LastObservation;
use opportune_model::{Action, ActionKind, End, Model, Step};
use rayon::prelude::*;

use super::recursion::{self, Stage, Terms};
use super::settled::{self, Market};
use super::space::{BARRED, NEW, Place, Space};
use super::{Problem, calibrate};
use crate::SolveError;

/// One in this many of the parts that are worth inspecting is inspected before deciding again.
const INSPECTED_AT_ONCE: usize = 4;

/// The next thing to do at a step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Move {
    /// Inspect these parts, and decide again.
    Inspect(Vec<usize>),
    /// Replace these parts, if any. That ends the step.
    Replace(Vec<usize>),
}

/// The values from which a re-planning planner decides.
pub struct Steering {
    problem: Problem,
    /// By part and step, the cost of waiting at each place. The last step stands for all later ones.
    waits: Vec<Vec<Vec<f64>>>,
}

impl Steering {
    /// For a unit that never retires if `endless`, and otherwise for its horizon.
    pub fn new(model: &Model, inspections: bool, endless: bool) -> Result<Self, SolveError> {
        Ok(Self::of(Problem::new(model, inspections)?, endless))
    }

    pub(super) fn of(problem: Problem, endless: bool) -> Self {
        let unit = problem.model.unit();
        let market = calibrate::market(&problem.spaces, unit.settings().occasion_cost);
        let share = if unit.settings().occasion_cost > 0.0 {
            market.stop_cost / unit.settings().occasion_cost
        } else {
            1.0
        };
        let retires = unit.settings().end == End::Stop && !endless;
        // Rules that depend on the date are looked ahead at for as long as the tables allow.
        let largest = problem.spaces.iter().map(|space| space.size).sum::<usize>();
        let dated = if retires {
            unit.horizon()
        } else {
            unit.stationary_from()
                .0
                .min(unit.horizon().max(20_000_000 / largest))
        };
        let of_part = |(part, space): (usize, &Space)| {
            let settled = settled::solve(space, market, space.discount);
            let mut values = if retires {
                vec![0.0; space.size]
            } else {
                settled.values
            };
            let (mut by_step, mut shared) = (vec![settled.waits], values.clone());
            for step in (0..dated).rev() {
                let mut waits = vec![BARRED; space.size];
                recursion::wait(space, step, &values, market.rebate_of(space), &mut waits);
                for (stop_cost, values) in [
                    (share * problem.stop_cost(step), &mut values),
                    (0.0, &mut shared),
                ] {
                    recursion::decide(
                        &Stage {
                            space,
                            terms: problem.terms(part, step, stop_cost),
                            waits: &waits,
                        },
                        step,
                        values,
                    );
                }
                values
                    .iter_mut()
                    .zip(&shared)
                    .for_each(|(alone, shared)| *alone += market.chance * (shared - *alone));
                by_step.push(waits);
            }
            by_step.reverse();
            by_step
        };
        Self {
            waits: problem.spaces.par_iter().enumerate().map(of_part).collect(),
            problem,
        }
    }

    /// What to do at step `now`, given what is `known` of each part. The unit may be `down` already.
    pub fn decide(&self, now: usize, known: &[LastObservation], is_down: bool) -> Move {
        let stop_cost = if is_down {
            0.0
        } else {
            self.problem.stop_cost(now)
        };
        let prospect = |(part, (space, &known)): (usize, (&Space, &LastObservation))| {
            let waits = &self.waits[part][now.min(self.waits[part].len() - 1)];
            let has_failed = known.state == self.problem.model.unit().parts()[part].law.failed();
            let place = if has_failed {
                None
            } else if known == LastObservation::NEW && now > 0 {
                Some(NEW)
            } else {
                Some(space.place(known, now))
            };
            Prospect::new(
                space,
                waits,
                self.problem.terms(part, now, 0.0),
                place,
                stop_cost,
            )
        };
        best_move(
            &Vec::from_iter(
                self.problem
                    .spaces
                    .iter()
                    .zip(known)
                    .enumerate()
                    .map(prospect),
            ),
            stop_cost,
        )
    }

    /// The discounted price of a part's wear at the horizon, as in an adaptive plan.
    pub fn end_cost(&self, part: usize, known: LastObservation) -> f64 {
        self.problem.end_cost(part, known)
    }

    /// The first step with any work if no part fails, and that work.
    pub(super) fn opening(&self) -> Option<(usize, Vec<Action>)> {
        (0..self.problem.horizon()).find_map(|step| {
            let later = |space: &Space| {
                LastObservation::seen(
                    space.origin.state,
                    space.origin.steps_ago + step,
                    space.origin.age + step,
                )
            };
            let known: Vec<_> = self.problem.spaces.iter().map(later).collect();
            match self.decide(step, &known, false) {
                Move::Replace(parts) if parts.is_empty() => None,
                Move::Replace(parts) => Some((
                    step,
                    parts
                        .into_iter()
                        .map(|part| Action::replace(Step(step), part))
                        .collect(),
                )),
                Move::Inspect(parts) => Some((
                    step,
                    parts
                        .into_iter()
                        .map(|part| Action::inspect(Step(step), part))
                        .collect(),
                )),
            }
        })
    }
}

/// One part's options at this step, as costs above that of leaving it alone.
pub(super) struct Prospect {
    /// Replacing it in a stop, or 0 if that doesn't pay.
    replaced: f64,
    /// The inspection's cost; and for each result its chance, and its cost without and in a stop.
    look: Option<(f64, Vec<[f64; 3]>)>,
    look_needs_stop: bool,
    must_look: bool,
}

impl Prospect {
    /// `terms` leave out the stop. There is no `place` for a part that is known to have failed.
    pub(super) fn new(
        space: &Space,
        waits: &[f64],
        terms: Terms,
        place: Option<Place>,
        stop_cost: f64,
    ) -> Self {
        let replaced = terms.replace + waits[space.index(NEW)];
        // A replacement that must be made need only be worth more than any stop.
        let urgent =
            replaced + 2.0 * stop_cost + space.replace_cost + space.typical + f64::MIN_POSITIVE;
        let fixed = terms.fixed.filter(|_| place != Some(NEW));
        let options =
            |place: Option<Place>| match place.filter(|_| fixed != Some(ActionKind::Replace)) {
                Some(place) if !space.may_replace(place) || place == NEW && space.ages > 1 => {
                    [waits[space.index(place)]; 2]
                }
                Some(place) => [
                    waits[space.index(place)].min(urgent),
                    waits[space.index(place)].min(replaced),
                ],
                None => [urgent, replaced],
            };
        let [alone, in_stop] = options(place);
        let look = place
            .filter(|&place| space.may_inspect(place) && terms.inspect < BARRED)
            .map(|place| {
                let result = |(state, chance): (usize, f64)| {
                    let [without, within] = options(
                        (state < space.states).then(|| (space.head(state, space.age(place)), 0)),
                    );
                    [chance, without - alone, within - alone]
                };
                (terms.inspect, space.results(place).map(result).collect())
            });
        let must_look = fixed == Some(ActionKind::Inspect) && look.is_some();
        Self {
            replaced: in_stop - alone,
            look,
            look_needs_stop: space.inspection_needs_stop,
            must_look,
        }
    }

    /// The cost of inspecting it, if a stop costs `stop` net of what the other parts gain from it.
    fn looking(&self, stop: f64) -> f64 {
        let Some((cost, results)) = &self.look else {
            return f64::INFINITY;
        };
        let least = |without: f64, within: f64| {
            if self.look_needs_stop {
                stop + within
            } else {
                without.min(stop + within)
            }
        };
        results
            .iter()
            .fold(*cost, |sum, &[chance, without, within]| {
                sum + chance * least(without, within)
            })
    }
}

pub(super) fn best_move(prospects: &[Prospect], stop_cost: f64) -> Move {
    let in_stop: Vec<_> = prospects
        .iter()
        .map(|part| part.replaced.min(part.looking(0.0)))
        .collect();
    let stop = stop_cost + in_stop.iter().sum::<f64>();
    let gain_of_looking = |part: usize| {
        let (own, others) = (&prospects[part], stop - in_stop[part]);
        if own.must_look {
            f64::INFINITY
        } else {
            (others + own.replaced).min(0.0) - own.looking(others)
        }
    };
    let mut gains: Vec<_> = (0..prospects.len())
        .map(|part| (part, gain_of_looking(part)))
        .filter(|&(_, gain)| gain > 0.0)
        .collect();
    if !gains.is_empty() {
        // The most telling go first, since their results may make the others needless.
        gains.sort_by(|a, b| b.1.total_cmp(&a.1));
        gains.truncate(gains.len().div_ceil(INSPECTED_AT_ONCE));
        return Move::Inspect(gains.into_iter().map(|(part, _)| part).collect());
    }
    Move::Replace(
        (0..prospects.len())
            .filter(|&part| stop < 0.0 && prospects[part].replaced < 0.0)
            .collect(),
    )
}

impl Market {
    /// A part pays this `share` of a stop that it makes, and the others gain the rest.
    pub(super) fn sharing(chance: f64, share: f64, stop_cost: f64) -> Self {
        Self {
            chance,
            stop_cost: share * stop_cost,
            rebate: (1.0 - share) * stop_cost,
        }
    }
}
