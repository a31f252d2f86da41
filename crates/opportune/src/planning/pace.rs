//! How long the first plans of a large job will take, by a trial on a sample of its parts.
//!
//! A search can stop at any time, but the tables and the first plan that it starts from cannot.

use std::time::{Duration, Instant};

use opportune_model::{CoefficientCache, Model, Part, Unit};
use opportune_solver::{AdaptiveModel, Options, solve};
use rayon::prelude::*;

/// Fewer parts would not fill the processor's lanes and cores, and so would seem slow.
const FIRST_SAMPLE: usize = 16;

/// No sample holds more than one part in so many. A job too small for that has no trial.
const LEAST_PARTS_PER_SAMPLED: usize = 3;

/// A sample that takes this long gives a steady pace.
const LONG_ENOUGH: Duration = Duration::from_millis(100);

/// A forecast under this share of the time needs no refining.
const WELL_WITHIN: f64 = 0.25;

/// The kind of first plan that a trial makes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstPlan {
    WithoutInspections,
    Dated,
    Adaptive,
}

/// The job that a trial stands for.
pub(super) struct Trial<'a> {
    pub(super) units: Vec<&'a Unit>,
    pub(super) options: &'a Options,
    /// How many plans each unit needs.
    pub(super) searches: u32,
    /// The time that the job may take.
    pub(super) allowed: Duration,
}

impl Trial<'_> {
    pub(super) fn parts(&self) -> usize {
        self.units.iter().map(|unit| unit.parts().len()).sum()
    }

    /// The time for all the first plans; zero if the job is too small to sample.
    pub(super) fn forecast(&self, first_plan: FirstPlan) -> Duration {
        let parts = self.parts();
        // Later samples find the tables that equal parts share, as most of the job will.
        let cache = CoefficientCache::default();
        let mut forecast = Duration::ZERO;
        let mut size = FIRST_SAMPLE;
        while size * LEAST_PARTS_PER_SAMPLED <= parts {
            let sample = self.sample(size);
            let sampled: usize = sample.iter().map(|unit| unit.parts().len()).sum();
            let started = Instant::now();
            sample.into_par_iter().for_each(|unit| {
                self.make_first_plans(&Model::with_library(unit, &cache), first_plan);
            });
            let taken = started.elapsed();
            forecast = taken.mul_f64(parts as f64 / sampled.max(1) as f64);
            if taken >= LONG_ENOUGH || forecast < self.allowed.mul_f64(WELL_WITHIN) {
                break;
            }
            size *= 2;
        }
        forecast
    }

    /// Units from all over the job, with about `size` parts in all.
    fn sample(&self, size: usize) -> Vec<Unit> {
        let count = (size * self.units.len()).div_ceil(self.parts());
        let units = evenly_spaced(&self.units, count);
        units.filter_map(|unit| cut_down(unit, size)).collect()
    }

    /// Only the time matters here. The job itself reports what goes wrong.
    fn make_first_plans(&self, model: &Model, first_plan: FirstPlan) {
        let mut options = self.options.clone();
        options.time_limit = Duration::ZERO;
        options.inspections &= first_plan != FirstPlan::WithoutInspections;
        match first_plan {
            FirstPlan::WithoutInspections | FirstPlan::Dated
                if model.unit().beyond_dates(false).is_none() =>
            {
                (0..self.searches).for_each(|_| drop(solve(model, &options)))
            }
            _ => {
                if let Ok(adaptive) = AdaptiveModel::new(model) {
                    (0..self.searches).for_each(|_| drop(adaptive.solve(&options, &|_| {})));
                }
            }
        }
    }
}

/// At most `size` of the parts of a `unit`, with their share of a stop and no site rules.
fn cut_down(unit: &Unit, size: usize) -> Option<Unit> {
    let parts: Vec<_> = evenly_spaced(unit.parts(), size)
        .map(Part::on_its_own)
        .collect();
    let mut settings = unit.settings().clone();
    settings.occasion_cost *= parts.len() as f64 / unit.parts().len() as f64;
    Unit::new(parts, settings).ok()
}

/// The middle one of each of `count` equal stretches of `items`, or all if there are fewer.
fn evenly_spaced<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    let count = count.min(items.len());
    (0..count).map(move |stretch| &items[(2 * stretch + 1) * items.len() / (2 * count)])
}
