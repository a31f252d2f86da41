//! The cost of every replacement age, and the cheapest (equations 2 and 4).
//!
//! Two ages are compared by what happens between them, never by their totals. Those can agree to
//! every digit when the ages are discounted away or seldom reached.

use opportune_deterioration::numerics::find_root;

use super::extension::{Extension, Extensions};
use super::grid::{Grid, WORN_OUT};
use super::span::{Life, Point, Span};

/// An age that fewer parts reach than this is no policy: the part runs to failure.
const NEVER_REACHED: f64 = 1e-9;

/// Costs within this share of each other are equal.
const TIE: f64 = 1e-11;

/// The density is a difference over this share of the way between two stops.
const BLUR: f64 = 1e-4;

/// The best age is found to within this share of itself. The cost is flat there.
const AGE_TOLERANCE: f64 = 1e-9;

/// In whole units the slope jumps at the best age, and this is near enough to round to it.
const UNIT_TOLERANCE: f64 = 0.25;

/// The costs and limits of running a part. Times are in steps.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Terms {
    /// c_P. In continuous time it is above 0, or `min_age` is.
    pub(crate) replace: f64,
    /// c_F.
    pub(crate) failure: f64,
    /// Each step at work.
    pub(crate) operating: f64,
    /// Each step failed, if a failure stays until the planned replacement; `None` if it renews.
    pub(crate) downtime: Option<f64>,
    pub(crate) extension: Option<Extension>,
    pub(crate) min_age: f64,
    pub(crate) max_age: Option<f64>,
}

/// One way to run the part.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Priced {
    /// In steps; `None` runs to failure.
    pub(crate) age: Option<f64>,
    /// The equivalent cost per step.
    pub(crate) cost: f64,
    /// The discounted working time of a cycle, in steps.
    pub(crate) working: f64,
    /// The chance that a cycle has a failure.
    pub(crate) failure_chance: f64,
}

/// An age, with everything from new up to it.
#[derive(Debug, Clone, Copy)]
struct Stop {
    point: Point,
    total: Span,
}

/// Two ages between which the cost stops falling and starts to rise.
struct Dip {
    start: Stop,
    start_slope: f64,
    end: Point,
    end_slope: f64,
}

/// A part's life, walked through once.
pub(crate) struct Scan<'a> {
    life: Life<'a>,
    /// With one-off costs scaled to give a cost per step, and downtime net of operating cost.
    terms: Terms,
    /// Each with the extensions that are due at it.
    stops: Vec<Stop>,
    best: Option<(Stop, f64)>,
    since_best: Span,
    /// Whether the cost was still falling at the last stop.
    is_falling: bool,
}

impl<'a> Scan<'a> {
    pub(crate) fn new(life: Life<'a>, terms: &Terms) -> Self {
        let per_step = life.per_step();
        let terms = Terms {
            replace: terms.replace * per_step,
            failure: terms.failure * per_step,
            downtime: terms.downtime.map(|downtime| downtime - terms.operating),
            extension: terms.extension.map(|Extension { every, cost }| Extension {
                every,
                cost: cost * per_step,
            }),
            ..*terms
        };
        let stops = Vec::with_capacity(64);
        let mut scan = Self {
            life,
            terms,
            stops,
            best: None,
            since_best: Span::EMPTY,
            is_falling: true,
        };
        scan.walk();
        scan
    }

    /// The best age within the limits; `None` if it is as cheap to have none.
    pub(crate) fn best_age(&self) -> Option<Priced> {
        let (best, cost) = self.best?;
        let is_reached = self.terms.downtime.is_some() || best.point.working >= NEVER_REACHED;
        if let Some(limit) = self.terms.max_age {
            return Some(Priced {
                age: Some(if is_reached {
                    best.point.age * self.life.unit
                } else {
                    limit
                }),
                ..self.priced(best)
            });
        }
        let is_endless = self.is_falling && best.point.age == self.last().point.age;
        let is_beaten = self.endless_cost() < cost - TIE * cost.abs();
        (is_reached && !is_endless && !is_beaten).then(|| self.priced(best))
    }

    /// No planned replacement, whatever the limits.
    pub(crate) fn run_to_failure(&self) -> Priced {
        Priced {
            age: None,
            cost: self.endless_cost() + self.terms.operating,
            ..self.priced(self.last())
        }
    }

    /// Replacement at `age` steps, which is at least one unit and is rounded down to a whole one.
    pub(super) fn at(&self, age: f64) -> Priced {
        let age = self.life.floor(age / self.life.unit);
        if age > self.last().point.age {
            return Priced {
                age: Some(age * self.life.unit),
                ..self.run_to_failure()
            };
        }
        let before = self.stops[self
            .stops
            .partition_point(|stop| stop.point.age < age)
            .max(1)
            - 1];
        self.priced(self.advance(before, self.life.point(age)).0)
    }

    /// The age in steps at which the sums stopped and the chance of reaching it, if that matters.
    pub(crate) fn cut_off(&self) -> Option<(f64, f64)> {
        let Stop { point, total } = self.last();
        (point.working * total.weight > NEVER_REACHED)
            .then_some((point.age * self.life.unit, point.working))
    }

    fn walk(&mut self) {
        let (life, terms) = (self.life, self.terms);
        let (min_age, max_age) = (
            terms.min_age / life.unit,
            terms.max_age.map_or(f64::INFINITY, |age| age / life.unit),
        );
        let cut_off = life.cut_off().unwrap_or(f64::INFINITY);
        let mut grid = Grid::new(life);
        let mut extensions = Extensions {
            life,
            every: terms.extension.map(|extension| extension.every / life.unit),
            done: 0.0,
        };
        let mut here = Stop {
            point: life.point(0.0),
            total: Span::EMPTY,
        };
        // Until failures cost a good share of a replacement, waiting is always better.
        let mut ahead = life.point(grid.first(|point| {
            let loss = terms.failure + terms.downtime.unwrap_or(0.0).abs() * point.age;
            point.failed <= 1e-6
                && (point.failed * loss <= 1e-6 * terms.replace || terms.replace == 0.0)
        }));
        let mut moment = None;
        let mut blur = BLUR * ahead.age;
        loop {
            let extended = extensions.due_at(here.point);
            here.total = here.total.then(extended);
            self.since_best = self.since_best.then(extended);
            self.stops.push(here);
            let age = here.point.age;
            let is_over = here.point.working <= WORN_OUT || age >= cut_off;
            if is_over && age >= min_age && (age >= max_age || max_age.is_infinite()) {
                return;
            }
            if ahead.age <= age {
                ahead = grid.next(here.point);
                blur = BLUR * (ahead.age - age);
            }
            let marks = [min_age, max_age, cut_off, extensions.next_age()];
            let mark = marks
                .into_iter()
                .filter(|&mark| mark > age)
                .fold(ahead.age, f64::min);
            let point = if mark < ahead.age {
                life.point(mark)
            } else {
                ahead
            };
            let (next, mut span) = self.advance(here, point);
            if (min_age..=max_age).contains(&point.age) {
                let before = moment.map(|moment| self.slope(here, moment));
                let after = self.slope(next, *moment.insert(life.moment(point, blur)));
                self.is_falling = after <= 0.0;
                if let Some(before) = before.filter(|&before| before < 0.0 && after > 0.0) {
                    let dip = Dip {
                        start: here,
                        start_slope: before,
                        end: point,
                        end_slope: after,
                    };
                    let bottom = self.bottom(&dip, blur);
                    if bottom.age < point.age {
                        let (stop, first_half) = self.advance(here, bottom);
                        self.consider(stop, first_half);
                        span = life.span(bottom, point);
                    }
                }
                self.consider(next, span);
            }
            here = next;
        }
    }

    fn advance(&self, from: Stop, point: Point) -> (Stop, Span) {
        let span = self.life.span(from.point, point);
        (
            Stop {
                point,
                total: from.total.then(span),
            },
            span,
        )
    }

    /// Takes in the next `stop`, which lies `span` after the one before. A tie goes to the later.
    fn consider(&mut self, stop: Stop, span: Span) {
        self.since_best = self.since_best.then(span);
        let since = self.since_best;
        let is_dearer =
            |cost: f64| self.excess(since, cost) > TIE * (cost * self.length(since)).abs();
        if !self.best.is_some_and(|(_, cost)| is_dearer(cost)) {
            self.best = Some((stop, self.cost(stop)));
            self.since_best = Span::EMPTY;
        }
    }

    /// The first age in a `dip` at which the cost rises.
    fn bottom(&self, dip: &Dip, blur: f64) -> Point {
        let low = dip.start.point.age;
        let high = dip.end.age;
        let unit = if self.life.is_discrete { 1.0 } else { 0.0 };
        let resolution = (AGE_TOLERANCE * high).max(unit);
        if high - low < 2.0 * resolution {
            return dip.end;
        }
        let tolerance = (AGE_TOLERANCE * high).max(UNIT_TOLERANCE * unit);
        let Some(root) = find_root(|age| self.slope_in(dip, age, blur), low, high, tolerance)
        else {
            return dip.end;
        };
        let age = if self.life.is_discrete {
            root.round()
        } else {
            root
        };
        self.life.point(self.life.floor(age.max(low + resolution)))
    }

    /// The slope at `age`, rounded down to a whole unit. It is never 0: a tie goes to the later.
    fn slope_in(&self, dip: &Dip, age: f64, blur: f64) -> f64 {
        let age = self.life.floor(age);
        if age <= dip.start.point.age {
            return dip.start_slope;
        }
        if age >= dip.end.age {
            return dip.end_slope;
        }
        let point = self.life.point(age);
        let (stop, _) = self.advance(dip.start, point);
        let slope = self.slope(stop, self.life.moment(point, blur));
        if slope > 0.0 {
            slope
        } else {
            slope.min(-f64::MIN_POSITIVE)
        }
    }

    /// Has the sign of the change in cost from waiting one more `moment` at `stop`.
    fn slope(&self, stop: Stop, moment: Span) -> f64 {
        self.excess(moment, self.cost(stop)) / self.length(moment).max(f64::MIN_POSITIVE)
    }

    /// What it costs to put a replacement off by `span`, beyond `cost` for each step gained.
    fn excess(&self, span: Span, cost: f64) -> f64 {
        let spared = if self.terms.downtime.is_some() {
            0.0
        } else {
            span.failures
        };
        let length = self.length(span);
        self.running(span)
            - self.terms.replace * (spared + self.life.decay * length)
            - cost * length
    }

    fn running(&self, span: Span) -> f64 {
        let extension = self.terms.extension.map_or(0.0, |extension| extension.cost);
        self.terms.failure * span.failures
            + extension * span.extensions
            + self.terms.downtime.unwrap_or(0.0) * span.failed
    }

    fn length(&self, span: Span) -> f64 {
        if self.terms.downtime.is_some() {
            span.working + span.failed
        } else {
            span.working
        }
    }

    /// The cost per step of replacing at `stop`, less the operating cost.
    fn cost(&self, Stop { point, total }: Stop) -> f64 {
        let replaced = if self.terms.downtime.is_some() {
            1.0
        } else {
            point.working
        };
        (self.running(total) + self.terms.replace * total.weight * replaced) / self.length(total)
    }

    fn endless_cost(&self) -> f64 {
        let Stop { point, mut total } = self.last();
        if let Some(downtime) = self.terms.downtime {
            // A hidden failure stays for ever.
            if self.life.force == 0.0 {
                return downtime * point.failed;
            }
            let (working, failed) = (
                point.working / self.life.decay,
                point.failed / self.life.decay,
            );
            total = total.then(Span {
                working,
                failed,
                ..Span::default()
            });
        }
        self.running(total) / self.length(total)
    }

    fn priced(&self, stop: Stop) -> Priced {
        Priced {
            age: Some(stop.point.age * self.life.unit),
            cost: self.cost(stop) + self.terms.operating,
            working: stop.total.working * self.life.unit,
            failure_chance: stop.point.failed,
        }
    }

    fn last(&self) -> Stop {
        self.stops[self.stops.len() - 1]
    }
}
