//! Estimates, for one unit, how often a part can count on a stop and how much of its own stops the
//! others make use of: the pair under which a simulated re-planning planner spends least.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::recursion::Stage;
use super::settled::{self, Market, Settled};
use super::space::{NEW, Place, Space};
use super::steering::{Move, Prospect, best_move};

/// The part-steps of one trial, and the fewest and most steps.
const TRIAL_SIZE: usize = 100_000;
const STEPS: (usize, usize) = (1_000, 20_000);

/// The steps of the pattern search: a factor on the chance, and a change in the share.
const STRIDES: [(f64, f64); 2] = [(1.6, 0.2), (1.25, 0.1)];
const MOVES_PER_STRIDE: usize = 4;

pub(super) fn market(spaces: &[Space], stop_cost: f64) -> Market {
    if spaces.len() == 1 || stop_cost == 0.0 {
        return Market::sharing(0.0, 1.0, stop_cost);
    }
    let trial = |(chance, share): (f64, f64)| {
        Trial::run(spaces, Market::sharing(chance, share, stop_cost), stop_cost)
    };
    // A first guess: each part pays a fair share, and sees the stops that the others then make.
    let others = 1.0 - 1.0 / spaces.len() as f64;
    let mut best = (
        (others * trial((0.0, 1.0 - others / 2.0)).stops).min(0.9),
        0.7,
    );
    let mut tried = vec![(best, trial(best).cost)];
    for (factor, change) in STRIDES {
        for _ in 0..MOVES_PER_STRIDE {
            let (chance, share) = best;
            let near = [
                ((chance * factor).min(0.95), share),
                (chance / factor, share),
                (chance, (share + change).min(1.0)),
                (chance, (share - change).max(0.05)),
            ];
            let is_new = |point: &(f64, f64)| {
                tried
                    .iter()
                    .all(|(old, _)| (old.0 - point.0).abs() + (old.1 - point.1).abs() > 1e-9)
            };
            let costs: Vec<_> = near
                .into_par_iter()
                .filter(is_new)
                .map(|point| (point, trial(point).cost))
                .collect();
            tried.extend(costs);
            best = tried
                .iter()
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(best, |(point, _)| *point);
            if best == (chance, share) {
                break;
            }
        }
    }
    Market::sharing(best.0, best.1, stop_cost)
}

/// Means per step. The cost counts each random event at its expected effect on the parts' values,
/// which takes out most of the noise.
struct Trial {
    cost: f64,
    stops: f64,
}

impl Trial {
    fn run(spaces: &[Space], market: Market, stop_cost: f64) -> Self {
        let tables: Vec<_> = spaces
            .iter()
            .map(|space| settled::solve(space, market, 1.0))
            .collect();
        let steps = (TRIAL_SIZE / spaces.len()).clamp(STEPS.0, STEPS.1);
        let places = vec![Some(NEW); spaces.len()];
        let mut unit = Simulated {
            spaces,
            tables,
            market,
            places,
            cost: 0.0,
            is_down: false,
            random: ChaCha8Rng::seed_from_u64(0),
        };
        let mut stops = 0;
        for _ in 0..steps {
            unit.work(stop_cost);
            stops += usize::from(unit.is_down);
            unit.advance();
        }
        Self {
            cost: unit.cost / steps as f64,
            stops: stops as f64 / steps as f64,
        }
    }
}

struct Simulated<'a> {
    spaces: &'a [Space],
    tables: Vec<Settled>,
    market: Market,
    /// `None` for a part that has been found failed.
    places: Vec<Option<Place>>,
    cost: f64,
    is_down: bool,
    random: ChaCha8Rng,
}

impl Simulated<'_> {
    fn work(&mut self, stop_cost: f64) {
        loop {
            let price = if self.is_down { 0.0 } else { stop_cost };
            let parts = self.spaces.iter().zip(&self.tables).zip(&self.places);
            let prospects: Vec<_> = parts
                .map(|((space, tables), &place)| {
                    Prospect::new(space, &tables.waits, space.terms(0.0), place, price)
                })
                .collect();
            let (stops, is_done) = match best_move(&prospects, price) {
                Move::Inspect(parts) => {
                    parts.iter().for_each(|&part| self.inspect(part));
                    (
                        parts
                            .iter()
                            .any(|&part| self.spaces[part].inspection_needs_stop),
                        false,
                    )
                }
                Move::Replace(parts) => {
                    self.cost += parts
                        .iter()
                        .map(|&part| self.spaces[part].replace_cost)
                        .sum::<f64>();
                    parts.iter().for_each(|&part| self.places[part] = Some(NEW));
                    (!parts.is_empty(), true)
                }
            };
            if stops {
                (self.cost, self.is_down) = (self.cost + price, true);
            }
            if is_done {
                return;
            }
        }
    }

    fn inspect(&mut self, part: usize) {
        let (space, Some(place)) = (&self.spaces[part], self.places[part]) else {
            return;
        };
        let stage = Stage {
            space,
            terms: space.terms(self.market.stop_cost),
            waits: &self.tables[part].waits,
        };
        let value = |state| stage.after_finding(state, space.age(place)).0;
        let mut left: f64 = self.random.random();
        let found = space
            .results(place)
            .fold(space.states, |found, (state, chance)| {
                let is_reached = left >= 0.0;
                left -= chance;
                if is_reached { state } else { found }
            });
        let expected: f64 = space
            .results(place)
            .map(|(state, chance)| chance * value(state))
            .sum();
        self.cost += space.inspect_cost.unwrap_or(0.0) + expected - value(found);
        self.places[part] =
            (found < space.states).then(|| (space.head(found, space.age(place)), 0));
    }

    fn advance(&mut self) {
        self.is_down = false;
        for ((space, tables), place) in self.spaces.iter().zip(&self.tables).zip(&mut self.places) {
            let (chain, steps) = place.unwrap_or(NEW);
            let course = &space.courses[space.chains[chain].course];
            let next = (chain, (steps + 1).min(space.chains[chain].length - 1));
            let (breaks, breaking) = (
                course.breaks[steps],
                self.random.random::<f64>() < course.breaks[steps],
            );
            let surprise = (f64::from(breaking) - breaks)
                * (tables.values[space.index(next)] + self.market.rebate_of(space));
            self.cost += course.running[steps]
                + (breaks + course.fails_unseen[steps]) * space.failure_cost
                + surprise;
            *place = Some(if breaking { NEW } else { next });
            self.is_down |= breaking;
        }
    }
}
