//! The search for an interval. Its range follows from the rates, so the unit of time plays no part.

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::brent::BrentOpt;

use super::study::{Study, Timing};

/// Values closer than this share of their size are equally good.
pub(super) const TIE: f64 = 1e-10;
/// How many of a scan's dips are looked into.
const DIPS: usize = 3;

/// An interval and its value.
pub(super) type Sample = (f64, f64);

/// Rising intervals, from where inspection is as good as continuous to where it as good as never
/// happens.
pub(super) fn grid(study: &Study) -> Vec<f64> {
    let (briefest_stage, life) = (study.fastest_rate().recip(), study.mean_life());
    let longest = life
        * if study.timing == Timing::Fixed {
            60.0
        } else {
            1e11
        };
    // Far from the stages' own times the loss changes slowly.
    let detailed = 0.01 * briefest_stage..60.0 * life;
    let next = |time: &f64| {
        Some(
            time * if detailed.contains(time) {
                0.125_f64.exp2()
            } else {
                2.0
            },
        )
    };
    std::iter::successors(Some(1e-9 * briefest_stage), next)
        .take_while(|&time| time <= longest)
        .collect()
}

/// `count` intervals in equal ratios, both ends included.
pub(super) fn spread(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| from * (to / from).powf(index as f64 / (count - 1) as f64))
}

/// The lowest point of `value`, given a scan of it. Each of `zooms` scans the dips again more
/// finely, for a curve that is the least of many and so has dips within its dips.
pub(super) fn lowest(scan: &[Sample], zooms: usize, value: &dyn Fn(f64) -> f64) -> Sample {
    let is_dip = |three: &&[Sample]| {
        let [before, here, after] = [0, 1, 2].map(|index| three[index].1);
        here <= before.min(after) && before.max(after) - here > TIE * here.abs()
    };
    let mut dips: Vec<_> = scan.windows(3).filter(is_dip).collect();
    dips.sort_by(|a, b| a[1].1.total_cmp(&b[1].1));
    let bottoms = dips.iter().take(DIPS).map(|dip| match zooms {
        0 => polish(dip, value),
        _ => {
            let finer = spread(dip[0].0, dip[2].0, 25).map(|time| (time, value(time)));
            lowest(&finer.collect::<Vec<_>>(), zooms - 1, value)
        }
    });
    scan.iter().copied().chain(bottoms).fold(
        scan[0],
        |best, sample| if sample.1 < best.1 { sample } else { best },
    )
}

/// A curve over the logarithm of the interval's ratio to `centre`.
struct Around<'a> {
    centre: f64,
    value: &'a dyn Fn(f64) -> f64,
}

impl CostFunction for Around<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, offset: &f64) -> Result<f64, Error> {
        Ok((self.value)(self.centre * offset.exp()))
    }
}

fn polish(dip: &[Sample], value: &dyn Fn(f64) -> f64) -> Sample {
    let centre = dip[1].0;
    let brent =
        BrentOpt::new((dip[0].0 / centre).ln(), (dip[2].0 / centre).ln()).set_tolerance(1e-8, 1e-8);
    // Golden sections alone would reach the tolerance in 40 steps.
    let result = Executor::new(Around { centre, value }, brent)
        .configure(|state| state.max_iters(100))
        .run();
    let bottom = result.ok().and_then(|result| {
        Some((
            centre * result.state.best_param?.exp(),
            result.state.best_cost,
        ))
    });
    bottom.unwrap_or(dip[1])
}
