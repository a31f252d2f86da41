//! Discounted sums over a stretch of a part's life, in whole units of time or continuously.
//!
//! Ages here count units. The work does not grow with their number, so a life of a million
//! units takes no longer than one of ten thousand.

use opportune_deterioration::Lifetime;

/// Gauss–Legendre points and weights on [−1, 1]; each point stands for a pair.
const LEGENDRE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// Gauss–Laguerre points and weights, for an integral against e^−x.
const LAGUERRE: [(f64, f64); 6] = [
    (0.222_846_604_179_260_7, 0.458_964_673_949_963_6),
    (1.188_932_101_672_623, 0.417_000_830_772_121),
    (2.992_736_326_059_314, 0.113_373_382_074_045),
    (5.775_143_569_104_51, 0.010_399_197_453_149_07),
    (9.837_467_418_382_59, 2.610_172_028_149_321e-4),
    (15.982_873_980_601_7, 8.985_479_064_296_212e-7),
];

/// Money that is discounted by e to the minus this counts for nothing.
pub(super) const FADED: f64 = 30.0;

/// The most discounting, as an exponent, within one Gauss–Legendre rule.
const PIECE: f64 = 6.0;

/// A sum of more terms than this is an integral with an Euler–Maclaurin correction.
const MOST_TERMS: f64 = 512.0;

/// What a part does between two ages, discounted to the first. Chances count from new.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    /// The time that it works.
    pub(super) working: f64,
    /// The time that it would stand failed if it were left.
    pub(super) failed: f64,
    /// Σ α^i·p_i.
    pub(super) failures: f64,
    /// The life extensions that it gets.
    pub(super) extensions: f64,
    /// What money at the second age counts for.
    pub(super) weight: f64,
}

impl Span {
    pub(super) const EMPTY: Self = Self {
        working: 0.0,
        failed: 0.0,
        failures: 0.0,
        extensions: 0.0,
        weight: 1.0,
    };

    pub(super) fn then(self, next: Self) -> Self {
        Self {
            working: self.working + self.weight * next.working,
            failed: self.failed + self.weight * next.failed,
            failures: self.failures + self.weight * next.failures,
            extensions: self.extensions + self.weight * next.extensions,
            weight: self.weight * next.weight,
        }
    }
}

/// An age, with the chances of working and of having failed by then.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub(super) age: f64,
    pub(super) working: f64,
    pub(super) failed: f64,
}

impl Point {
    /// The chance of a failure between here and `later`.
    pub(super) fn lost_by(self, later: Self) -> f64 {
        if self.failed < 0.5 {
            later.failed - self.failed
        } else {
            self.working - later.working
        }
    }
}

/// A lifetime on a clock, with discounting.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Life<'a> {
    pub(super) lifetime: &'a Lifetime,
    /// The length of a unit, in steps.
    pub(super) unit: f64,
    /// Whether everything happens at the end of a unit.
    pub(super) is_discrete: bool,
    /// −ln α for one unit.
    pub(super) force: f64,
    /// The worth that money loses per unit: 1 − α, or its limit in continuous time.
    pub(super) decay: f64,
}

impl<'a> Life<'a> {
    /// `unit` is `None` for continuous time, and `discount_rate` is per step.
    pub(crate) fn new(lifetime: &'a Lifetime, unit: Option<f64>, discount_rate: f64) -> Self {
        let force = discount_rate.ln_1p() * unit.unwrap_or(1.0);
        let decay = if unit.is_some() {
            -(-force).exp_m1()
        } else {
            force
        };
        Self {
            lifetime,
            unit: unit.unwrap_or(1.0),
            is_discrete: unit.is_some(),
            force,
            decay,
        }
    }

    pub(super) fn point(&self, age: f64) -> Point {
        let (working, failed) = self.lifetime.chances(age * self.unit);
        Point {
            age,
            working,
            failed,
        }
    }

    pub(super) fn weight(&self, units: f64) -> f64 {
        if self.force == 0.0 {
            1.0
        } else {
            (-self.force * units).exp()
        }
    }

    /// The last age up to `age` at which something can happen.
    pub(super) fn floor(&self, age: f64) -> f64 {
        // Rounding must not turn 0.3 / 0.1 into 2.
        if self.is_discrete {
            (age + (age * 1e-12).min(1e-3)).floor()
        } else {
            age
        }
    }

    /// Turns a cost per unit into the equivalent cost per step, (1 − α)·C_α with the α of a step.
    pub(super) fn per_step(&self) -> f64 {
        if self.force == 0.0 {
            1.0 / self.unit
        } else {
            -(-self.force / self.unit).exp_m1() / self.decay
        }
    }

    /// The survival must be smooth between the two points.
    pub(super) fn span(&self, from: Point, to: Point) -> Span {
        let (mut working, mut failed, mut lost) = (0.0, 0.0, 0.0);
        self.sum(from, to.age, |point, weight| {
            working += weight * point.working;
            failed += weight * point.failed;
            lost += weight * from.lost_by(point);
        });
        let weight = self.weight(to.age - from.age);
        // Summing by parts needs no density, and subtracts nothing.
        Span {
            working,
            failed,
            failures: weight * from.lost_by(to) + self.decay * lost,
            extensions: 0.0,
            weight,
        }
    }

    /// The span of the next unit or moment, per unit. The survival must be straight over `blur`.
    pub(super) fn moment(&self, at: Point, blur: f64) -> Span {
        let unit = if self.is_discrete { 1.0 } else { 0.0 };
        let (middle, width) = (at.age + unit / 2.0, blur.max(unit));
        let (early, late) = (
            self.point(middle - width / 2.0),
            self.point(middle + width / 2.0),
        );
        let failures = self.weight(unit) * early.lost_by(late) / width;
        Span {
            working: at.working,
            failed: at.failed,
            failures,
            ..Span::EMPTY
        }
    }

    /// Calls `add` with the points and weights of a discounted sum, or integral, up to `end`.
    fn sum(&self, from: Point, end: f64, mut add: impl FnMut(Point, f64)) {
        let start = from.age;
        if !self.is_discrete {
            return self.integrate(start, end, &mut add);
        }
        let terms = (end - start).min((FADED / self.force).ceil());
        if terms <= MOST_TERMS {
            add(from, 1.0);
            return (1..terms as usize)
                .for_each(|term| add(self.point(start + term as f64), self.weight(term as f64)));
        }
        let half_back = self.weight(-0.5);
        self.integrate(start - 0.5, end - 0.5, &mut |point, weight| {
            add(point, weight * half_back)
        });
        for (age, sign) in [
            (start - 1.0, -1.0),
            (start, 1.0),
            (end - 1.0, 1.0),
            (end, -1.0),
        ] {
            add(self.point(age), sign / 24.0 * self.weight(age - start));
        }
    }

    fn integrate(&self, start: f64, end: f64, add: &mut impl FnMut(Point, f64)) {
        let fading = self.force * (end - start);
        if fading > FADED {
            return LAGUERRE.iter().for_each(|(at, weight)| {
                add(self.point(start + at / self.force), weight / self.force)
            });
        }
        let pieces = (fading / PIECE).ceil().max(1.0);
        let width = (end - start) / pieces;
        for piece in 0..pieces as usize {
            let low = start + piece as f64 * width;
            let mut visit =
                |age: f64, weight: f64| add(self.point(age), weight * self.weight(age - start));
            if low > 0.0 && width > low / 2.0 {
                // Powers of the age are smooth in its logarithm.
                let (middle, half) = ((low * (low + width)).sqrt(), (width / low).ln_1p() / 2.0);
                for (at, weight) in LEGENDRE {
                    let ratio = (half * at).exp();
                    [middle / ratio, middle * ratio]
                        .into_iter()
                        .for_each(|age| visit(age, weight * half * age));
                }
            } else {
                for (at, weight) in LEGENDRE {
                    [-at, at]
                        .into_iter()
                        .for_each(|at| visit(low + width * (1.0 + at) / 2.0, weight * width / 2.0));
                }
            }
        }
    }
}
