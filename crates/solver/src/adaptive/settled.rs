//! One part's costs on an endless horizon, relative to those of a new part.
//!
//! Given a cost per step, each chain is solved from its end, worst state first. That cost is right
//! when a new part then comes out at 0.

use super::recursion::Stage;
use super::space::{BARRED, NEW, Space};

const MOST_ROUNDS: usize = 60;
const PRECISION: f64 = 1e-9;

/// The rest of the unit, as one part sees it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Market {
    /// The chance that the unit stops anyway at a step.
    pub(super) chance: f64,
    /// What the part pays to stop it at any other.
    pub(super) stop_cost: f64,
    /// What the other parts gain from the stop that its failure makes.
    pub(super) rebate: f64,
}

impl Market {
    /// No failure is made to look like a gain.
    pub(super) fn rebate_of(self, space: &Space) -> f64 {
        self.rebate.min(space.failure_cost)
    }
}

/// By place.
pub(super) struct Settled {
    /// If no work is done at this step.
    pub(super) waits: Vec<f64>,
    /// Before it is known whether the unit stops anyway.
    pub(super) values: Vec<f64>,
}

pub(super) fn solve(space: &Space, market: Market, discount: f64) -> Settled {
    let mut sweep = Sweep {
        space,
        market,
        discount,
        tables: Settled {
            waits: vec![0.0; space.size],
            values: vec![0.0; space.size],
        },
    };
    let (mut gain, mut low, mut high) = (
        space
            .typical
            .max(1e-6 * (space.replace_cost + market.stop_cost)),
        None,
        None,
    );
    let mut last_side = None;
    for _ in 0..MOST_ROUNDS {
        let excess = sweep.all(gain);
        if excess.abs() <= PRECISION * sweep.scale() {
            break;
        }
        let is_low = excess > 0.0;
        let (own, other): (&mut Option<(f64, f64)>, _) = if is_low {
            (&mut low, &mut high)
        } else {
            (&mut high, &mut low)
        };
        *own = Some((gain, excess));
        // False position, with the Illinois halving of an end that stays put.
        if let Some((_, excess)) = other.as_mut().filter(|_| last_side == Some(is_low)) {
            *excess /= 2.0;
        }
        last_side = Some(is_low);
        gain = match (low, high) {
            (Some((below, over)), Some((above, under))) => {
                below + (above - below) * (over / (over - under)).clamp(1e-3, 1.0 - 1e-3)
            }
            (Some(_), None) => gain * 1.5,
            _ => gain * 0.7,
        };
    }
    sweep.chain(space.first(), gain);
    sweep.tables
}

struct Sweep<'a> {
    space: &'a Space,
    market: Market,
    discount: f64,
    tables: Settled,
}

impl Sweep<'_> {
    fn scale(&self) -> f64 {
        self.space.replace_cost + self.market.stop_cost + self.space.typical
    }

    /// Solves every chain but the first, and gives the cost of a new part.
    fn all(&mut self, gain: f64) -> f64 {
        let space = self.space;
        for chain in (1..space.first()).rev() {
            let start = space.index((chain, 0));
            let mut guess = (self.tables.waits[start].min(self.scale()), 0.0);
            self.tables.waits[start] = guess.0;
            guess.1 = self.chain(chain, gain);
            // An inspection can find the same state again, so the oldest chains depend on themselves.
            let mut slope = 0.0;
            for _ in 0..MOST_ROUNDS {
                if space.chains[chain].age + 1 < space.ages
                    || guess.1 > BARRED.sqrt()
                    || (guess.1 - guess.0).abs() <= PRECISION * self.scale()
                {
                    break;
                }
                let next = guess.0 + (guess.1 - guess.0) / (1.0 - slope);
                self.tables.waits[start] = next;
                let outcome = self.chain(chain, gain);
                slope = ((outcome - guess.1) / (next - guess.0)).clamp(0.0, 0.99);
                guess = (next, outcome);
            }
            (self.tables.waits[start], self.tables.values[start]) = (guess.1, guess.1);
        }
        self.chain(NEW.0, gain)
    }

    /// Solves a chain from its end, and gives the cost of waiting at its start. That is stored only
    /// for the first chain: for the others it is the guess that inspections look up.
    fn chain(&mut self, index: usize, gain: f64) -> f64 {
        let (space, market) = (self.space, self.market);
        let (chain, mut next, mut wait) = (space.chains[index], BARRED, 0.0);
        let course = &space.courses[chain.course];
        for steps in (0..chain.length).rev() {
            let failing = course.fails_unseen[steps] * space.failure_cost
                + course.breaks[steps] * (space.failure_cost - market.rebate_of(space));
            wait = course.running[steps] - gain
                + self.discount * (failing + (1.0 - course.breaks[steps]) * next);
            if steps > 0 || index == space.first() {
                self.tables.waits[chain.start + steps] = wait;
                let value = |stop_cost| {
                    Stage {
                        space,
                        terms: space.terms(stop_cost),
                        waits: &self.tables.waits,
                    }
                    .choose((index, steps))
                    .0
                };
                next = value(market.stop_cost);
                if market.chance > 0.0 {
                    next += market.chance * (value(0.0) - next);
                }
                self.tables.values[chain.start + steps] = next;
            }
        }
        wait
    }
}
