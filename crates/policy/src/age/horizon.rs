//! Expected costs over a bounded horizon, by the renewal recursion (equations 1 and 3).

use ndarray::{ArrayView1, s};
use rayon::prelude::*;

use super::extension::Extensions;
use super::scan::Terms;
use super::span::Life;

/// The most multiplications for all ages together, when the result is exact and when it cannot be.
const EXACT_WORK: f64 = 4e9;
const GRID_WORK: f64 = 1e9;

const MOST_UNITS: f64 = 200_000.0;

/// A grid that stands in for a finer resolution has at least this many points in a typical cycle.
const FEWEST_POINTS: f64 = 20.0;

/// The costs over a bounded horizon (0, n], starting with a new part. They leave out the
/// investment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bounded {
    /// The horizon, rounded down to whole units.
    pub length: f64,
    /// The spacing of the grid that stood in for the resolution; `None` if the figures are exact.
    pub grid: Option<f64>,
    /// The age that is cheapest over this horizon.
    pub best: BoundedCost,
    /// The age that is cheapest over an unbounded one.
    pub long_run: BoundedCost,
    /// No planned replacement.
    pub run_to_failure: BoundedCost,
    /// Each age with its discounted cost.
    pub by_age: Vec<(f64, f64)>,
    /// Each shorter horizon with its discounted cost under the `best` age.
    pub by_length: Vec<(f64, f64)>,
}

/// One age over a bounded horizon.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BoundedCost {
    /// `None` plans no replacement within the horizon.
    pub age: Option<f64>,
    /// C_α(n, k), with each life extension counted when it is done.
    pub cost: f64,
    /// C(n, k), likewise.
    pub undiscounted_cost: f64,
    /// C_α(n, k) as printed, which leaves out the life extensions of the last, unfinished cycle.
    pub finished_cycles_cost: f64,
}

/// How a horizon is divided.
#[derive(Debug, Clone, Copy)]
pub(super) struct Division {
    units: usize,
    /// In steps.
    unit: f64,
    /// The oldest age worth trying, in units.
    oldest: usize,
    /// The share of the failures in a unit that is put at its start, so that they come on time on
    /// average.
    early: f64,
}

impl Division {
    /// `None` if `horizon` is too long to follow cycles of about `cycle` steps.
    pub(super) fn new(life: &Life, horizon: f64, cycle: f64) -> Option<Self> {
        let whole = life.floor(horizon / life.unit);
        let end = if life.cut_off().is_some() {
            whole
        } else {
            life.end().min(whole)
        };
        let divided = |units: f64, early| {
            let oldest = (end / whole * units).ceil().clamp(1.0, units) as usize;
            Self {
                units: units as usize,
                unit: life.unit * (whole / units),
                oldest,
                early,
            }
        };
        if life.is_discrete && whole <= MOST_UNITS && whole * end * end / 2.0 <= EXACT_WORK {
            return Some(divided(whole, 0.0));
        }
        let units = (2.0 * GRID_WORK * (whole / end).powi(2))
            .cbrt()
            .min(MOST_UNITS);
        // A round number of units gives round ages.
        let units = (units / 600.0).floor() * 600.0;
        let own_delay = if life.is_discrete { units / whole } else { 0.0 };
        let division = divided(units, (1.0 - own_delay) / 2.0);
        (cycle >= FEWEST_POINTS * division.unit).then_some(division)
    }
}

pub(super) fn solve(
    life: &Life,
    terms: &Terms,
    discount_rate: f64,
    division: Division,
    long_run: Option<f64>,
) -> Bounded {
    let Division {
        units,
        unit,
        oldest,
        early,
    } = division;
    let [discounted, plain] =
        [discount_rate, 0.0].map(|rate| Recursion::new(life, terms, rate, division));
    let never = oldest + 1;
    let costs: Vec<f64> = (1..=never)
        .into_par_iter()
        .map(|age| discounted.costs(age, true)[units])
        .collect();
    let lowest = (1..never).min_by(|&a, &b| costs[a - 1].total_cmp(&costs[b - 1]));
    let best = lowest
        .filter(|&age| costs[age - 1] < costs[oldest] * (1.0 - 1e-9))
        .unwrap_or(never);
    let priced = |age: usize| BoundedCost {
        age: (age < never).then_some(age as f64 * unit),
        cost: costs[age - 1],
        undiscounted_cost: plain.costs(age, true)[units],
        finished_cycles_cost: discounted.costs(age, false)[units],
    };
    // The cost jumps where one more replacement fits into the horizon, so rounding keeps their
    // number.
    let on_grid = |age: f64| {
        let fitting = |age: f64| (units as f64 / age + 1e-9).floor();
        let (near, far) = if age.round() > age {
            (age.ceil(), age.floor())
        } else {
            (age.floor(), age.ceil())
        };
        (if fitting(near) == fitting(age) {
            near
        } else {
            far
        } as usize)
            .clamp(1, never)
    };
    let spaced = |costs: &[f64]| {
        costs
            .iter()
            .zip(1..)
            .map(|(&cost, index)| (f64::from(index) * unit, cost))
            .collect()
    };
    Bounded {
        length: units as f64 * unit,
        grid: (early > 0.0).then_some(unit),
        best: priced(best),
        long_run: BoundedCost {
            age: long_run,
            ..priced(long_run.map_or(never, |age| on_grid(age / unit)))
        },
        run_to_failure: priced(never),
        by_age: spaced(&costs[..oldest]),
        by_length: spaced(&discounted.costs(best, true)[1..]),
    }
}

/// The first cycle, by the unit i that has just ended. Everything is discounted to its start.
struct Recursion {
    division: Division,
    replace: f64,
    /// α^i·(1 − F(i)).
    surviving: Vec<f64>,
    /// α^i·p_i.
    failing: Vec<f64>,
    /// What an `early` failure is worth more.
    growth: f64,
    /// The cost of failures and extensions up to i.
    spent: Vec<f64>,
    /// The part of it that is for extensions of a part that still works.
    unfinished: Vec<f64>,
}

impl Recursion {
    fn new(life: &Life, terms: &Terms, discount_rate: f64, division: Division) -> Self {
        let life = Life::new(life.lifetime, Some(division.unit), discount_rate);
        let every = terms.extension.map(|extension| extension.every / life.unit);
        let extension_cost = terms.extension.map_or(0.0, |extension| extension.cost);
        let mut extensions = Extensions {
            life,
            every,
            done: 0.0,
        };
        let growth = if division.early > 0.0 {
            life.weight(-1.0).min(1e300)
        } else {
            1.0
        };
        let failure_cost = terms.failure * (1.0 + division.early * (growth - 1.0)).min(1e200);
        let (mut surviving, mut failing, mut spent, mut unfinished) =
            (vec![1.0], vec![0.0], vec![0.0], vec![0.0]);
        let (mut before, mut extended) = (life.point(0.0), 0.0);
        for age in 1..=division.oldest {
            let point = life.point(age as f64);
            let paid =
                extension_cost * life.weight(before.age) * extensions.due_at(before).extensions;
            extended += paid / before.working.max(f64::MIN_POSITIVE);
            surviving.push(life.weight(point.age) * point.working);
            failing.push(life.weight(point.age) * before.lost_by(point));
            spent.push(spent[age - 1] + paid + failure_cost * failing[age]);
            unfinished.push(extended * point.working);
            before = point;
        }
        Self {
            division,
            replace: terms.replace,
            surviving,
            failing,
            growth,
            spent,
            unfinished,
        }
    }

    /// The cost of every horizon from 0 units on. An `age` past the oldest runs to failure.
    fn costs(&self, age: usize, counts_unfinished: bool) -> Vec<f64> {
        let Division {
            units,
            oldest,
            early,
            ..
        } = self.division;
        let last = age.min(oldest);
        let planned = if age <= oldest {
            self.surviving[age]
        } else {
            0.0
        };
        // The weight of a renewal at each age, oldest first.
        let renewal = |at: usize| {
            (1.0 - early) * self.failing[at]
                + if at == last {
                    planned
                } else {
                    early * self.growth * self.failing[at + 1]
                }
        };
        let renewals: ndarray::Array1<f64> = (1..=last).rev().map(renewal).collect();
        let at_once = early * self.growth * self.failing[1];
        let mut costs = vec![0.0];
        for left in 1..=units {
            let reach = left.min(last);
            let mut cost = self.spent[reach]
                + renewals
                    .slice(s![last - reach..])
                    .dot(&ArrayView1::from(&costs[left - reach..]));
            if left >= age {
                cost += self.replace * planned;
            } else if !counts_unfinished {
                cost -= self.unfinished[reach];
            }
            costs.push((cost / (1.0 - at_once)).max(0.0));
        }
        costs
    }
}
