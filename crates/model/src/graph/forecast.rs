//! What a part's wear law expects after each sighting, if no work is done.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use opportune_deterioration::{
    ContinuousWear, FailureMode, LastObservation, RepairHistory, Risk, State, WearDistribution,
    WearGrid,
};

use super::ages::{AgeClasses, LifeSpan};
use super::node::{Life, Sighting};
use crate::hidden_chain::median;
use crate::wear_belief::WearBelief;

/// A forecast ends once the part has lasted with no more than this chance.
const WORN_OUT: f64 = 1e-12;

/// The same on a grid, whose own error is larger, and whose chains cannot be cut later.
const WORN_OUT_ON_GRID: f64 = 1e-4;

/// A forecast that ends with more survival than this has run out of steps.
const CUT_SHORT: f64 = 10.0 * WORN_OUT_ON_GRID;

/// An inspection may give a part back this share of the life that it has used since it was last seen.
/// With more, some plans for slowing wear cost over 3% more in simulation than on the graph.
const MOST_LIFE_REGAINED: f64 = 0.1;

/// And this share of its life left, which is within the grid's own error.
const LIFE_ROUNDING: f64 = 0.001;

/// The chances of the working states at each step from a sighting, until the part is worn out.
pub(super) struct Forecast {
    working_states: usize,
    /// By step and then by state.
    chances: Vec<f64>,
    survival: Vec<f64>,
    /// On a grid, Σ_u β^u·survival(depth + u). With β = exp(−1/life), the far tail counts for little.
    steps_left: Vec<f64>,
    /// By step, the further failures that one brings; empty unless the part renews in mid-step.
    repeats: Vec<f64>,
    usual_states: OnceCell<Arc<[State]>>,
}

/// One result of an inspection.
#[derive(Debug, Clone, Copy)]
pub(super) struct Found {
    pub(super) sighting: Sighting,
    pub(super) chance: f64,
}

impl Forecast {
    /// The number of steps, from 0, at which the part may still work.
    pub(super) fn length(&self) -> usize {
        self.survival.len()
    }

    pub(super) fn survival(&self, depth: usize) -> f64 {
        self.survival.get(depth).copied().unwrap_or(0.0)
    }

    pub(super) fn repeats(&self, depth: usize) -> f64 {
        self.repeats.get(depth).copied().unwrap_or(0.0)
    }

    pub(super) fn chances(&self, depth: usize) -> &[f64] {
        let row = depth * self.working_states..(depth + 1) * self.working_states;
        self.chances.get(row).unwrap_or_default()
    }

    /// By step, the median state given that the part works.
    pub(super) fn usual_states(&self) -> Arc<[State]> {
        let medians = || {
            self.chances
                .chunks(self.working_states)
                .map(median)
                .collect()
        };
        Arc::clone(self.usual_states.get_or_init(medians))
    }

    /// The discounted steps that the part will last, if it works at `depth`.
    fn life_left(&self, depth: usize) -> f64 {
        self.steps_left
            .get(depth)
            .map_or(0.0, |steps| steps / self.survival[depth])
    }

    fn of_law(risk: &Risk, from: LastObservation, steps: usize) -> Self {
        let working_states = risk.law.failed().index();
        let mut survival = risk.survival(from, steps);
        survival.truncate(survival.partition_point(|&chance| chance > WORN_OUT));
        let mut chances = Vec::with_capacity(survival.len() * working_states);
        if let Some(last) = survival.len().checked_sub(1) {
            for row in risk.unrenewed_chances(from, last).rows() {
                chances.extend(row.iter().take(working_states));
            }
        }
        Self {
            working_states,
            chances,
            repeats: risk.repeats(from, survival.len()),
            survival,
            steps_left: Vec::new(),
            usual_states: OnceCell::new(),
        }
    }
}

/// How many steps ahead to look.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reach {
    /// From a sighting.
    pub(super) chain: usize,
    /// For the wear of a whole life.
    pub(super) life: usize,
}

/// Makes the forecast from each sighting, once.
pub(super) struct Forecaster<'a> {
    risk: &'a Risk,
    start: LastObservation,
    reach: Reach,
    grid: Option<GridLives>,
    /// The ages that have forecasts of their own, under a law that has no grid.
    classes: AgeClasses,
    made: HashMap<Sighting, Rc<Forecast>>,
}

/// Continuous wear that is never seen, as the prior of what a band and an age mean.
struct GridLives {
    grid: WearGrid,
    wear: ContinuousWear,
    /// The age at which mean wear reaches the failure level.
    life: f64,
    from_new: Prior,
    from_start: Prior,
}

struct Prior {
    /// The age at the first distribution.
    age: usize,
    /// By step, until the part is worn out.
    distributions: Vec<WearDistribution>,
    classes: AgeClasses,
}

impl<'a> Forecaster<'a> {
    /// For a part last seen at `start`, whose wear is `belief` if it is continuous.
    pub(super) fn new(
        risk: &'a Risk,
        start: LastObservation,
        belief: Option<WearBelief>,
        reach: Reach,
    ) -> Self {
        let grid = belief.map(
            |WearBelief {
                 mut grid,
                 distribution,
                 age,
                 wear,
             }| {
                let new = grid.at_level(wear.new_level());
                let from_new = Prior::new(&mut grid, new, 0, reach.life);
                let from_start = Prior::new(&mut grid, distribution, age, reach.life);
                GridLives {
                    grid,
                    wear,
                    life: wear.equivalent_age(wear.process().failure_level),
                    from_new,
                    from_start,
                }
            },
        );
        Self {
            risk,
            start,
            reach,
            classes: AgeClasses::exact(0),
            grid,
            made: HashMap::new(),
        }
    }

    pub(super) fn life_span_on_grid(&self, life: Life) -> Option<LifeSpan> {
        let distributions = &self.grid.as_ref()?.prior(life).distributions;
        let at_first = distributions
            .first()
            .map_or(0.0, WearDistribution::survival);
        let median = distributions.partition_point(|wear| wear.survival() > at_first / 2.0);
        Some(LifeSpan {
            median,
            longest: distributions.len(),
        })
    }

    /// That of a new part under a law that has no grid.
    pub(super) fn life_span(&self) -> LifeSpan {
        let survival = self.risk.survival(LastObservation::NEW, self.reach.life);
        LifeSpan {
            median: survival.partition_point(|&chance| chance > 0.5),
            longest: survival.partition_point(|&chance| chance > WORN_OUT),
        }
    }

    /// Pools the ages of `life` in these `classes`, which then share their forecasts.
    pub(super) fn pool_ages(&mut self, life: Life, classes: AgeClasses) {
        match (&mut self.grid, life) {
            (Some(lives), Life::Any) => lives.from_new.classes = classes,
            (Some(lives), Life::First) => lives.from_start.classes = classes,
            (None, _) => self.classes = classes,
        }
    }

    /// Takes another start. A grid keeps the wear that it was given.
    pub(super) fn start_from(&mut self, start: LastObservation) {
        self.start = start;
    }

    /// From the start, given all of the history.
    pub(super) fn at_start(&mut self) -> Forecast {
        match &self.grid {
            Some(lives) => lives.forecast(self.risk, self.start, &lives.from_start.distributions),
            None => Forecast::of_law(self.risk, self.start, self.reach.chain),
        }
    }

    pub(super) fn after(&mut self, mut sighting: Sighting) -> Rc<Forecast> {
        sighting.age = match &self.grid {
            Some(lives) => lives.prior(sighting.life).classes.of(sighting.age),
            None => self.classes.of(sighting.age),
        };
        let is_at_known_level = sighting.repairs.is_latest && self.grid.is_some();
        sighting.repairs = RepairHistory::NONE;
        sighting.repairs.is_latest = is_at_known_level;
        if let Some(forecast) = self.made.get(&sighting) {
            return Rc::clone(forecast);
        }
        let has_failed = sighting.state == self.risk.law.failed();
        let forecast = match &mut self.grid {
            Some(lives) if !has_failed => lives.after(self.risk, sighting, self.reach.chain),
            _ => {
                let age = sighting.age + self.classes.width_of(sighting.age) / 2;
                let seen = LastObservation::seen(sighting.state, 0, age);
                Forecast::of_law(self.risk, seen, self.reach.chain)
            }
        };
        Rc::clone(self.made.entry(sighting).or_insert(Rc::new(forecast)))
    }

    /// Whether an inspection at this `depth` of a `forecast` would lengthen the part's life.
    ///
    /// On a grid, a result stands for all parts of that band and age. A part that is found in the
    /// same band again is more worn than those, since some of them have only just got there. An
    /// optimiser would inspect it for that alone.
    pub(super) fn undoes_wear(
        &mut self,
        forecast: &Forecast,
        depth: usize,
        results: impl Iterator<Item = Found>,
    ) -> bool {
        if self.grid.is_none() || forecast.steps_left.len() <= depth {
            return false;
        }
        let failed = self.risk.law.failed();
        let mut working = 0.0;
        let mut after = 0.0;
        for found in results.filter(|found| found.sighting.state != failed) {
            working += found.chance;
            after += found.chance * self.after(found.sighting).life_left(0);
        }
        let before = forecast.life_left(depth);
        let used = (forecast.life_left(0) - before).max(0.0);
        after > working * (before + MOST_LIFE_REGAINED * used + LIFE_ROUNDING * before)
    }

    /// Whether a failure renews a part that was last seen in `state`.
    pub(super) fn renews(&self, state: State) -> bool {
        self.risk.mode == FailureMode::Evident && state != self.risk.law.failed()
    }
}

impl GridLives {
    fn prior(&self, life: Life) -> &Prior {
        match life {
            Life::Any => &self.from_new,
            Life::First => &self.from_start,
        }
    }

    /// A sighting stands for the prior's wear, given the band and the age class:
    ///
    /// ```text
    /// p(x | k, class) ∝ Σ_{age in class} p_age(x)·1[x in band k]
    /// ```
    ///
    /// So the longer a part has had to cross a band, the further into it it is taken to be. A repair
    /// leaves the wear at one level.
    fn after(&mut self, risk: &Risk, sighting: Sighting, steps: usize) -> Forecast {
        let prior = self.prior(sighting.life);
        let width = prior.classes.width_of(sighting.age);
        let first = sighting
            .age
            .min(prior.distributions.len().saturating_sub(1));
        let mut mixture = WearDistribution::default();
        for distribution in prior.distributions.iter().skip(first).take(width) {
            mixture.add(&self.grid.within(distribution, sighting.state));
        }
        let wear = if sighting.repairs.is_latest {
            self.grid
                .at_level(self.wear.level_after_repair(sighting.state))
        } else {
            let in_band = mixture.given_working();
            in_band.unwrap_or_else(|| self.grid.anywhere_in(sighting.state))
        };
        let age = prior.age + sighting.age + width / 2;
        let onward = Prior::new(&mut self.grid, wear, age, steps);
        let seen = LastObservation::seen(sighting.state, 0, 0);
        self.forecast(risk, seen, &onward.distributions)
    }

    /// The grid has only whole steps, so the band that was `seen` tells when in a step it fails.
    fn forecast(
        &self,
        risk: &Risk,
        seen: LastObservation,
        distributions: &[WearDistribution],
    ) -> Forecast {
        let working_states = risk.law.failed().index();
        let mut chances = Vec::with_capacity(distributions.len() * working_states);
        for distribution in distributions {
            for state in (0..working_states).map(State::from_index) {
                chances.push(self.grid.chance_of(distribution, state));
            }
        }
        let survival: Vec<_> = distributions
            .iter()
            .map(|wear| wear.survival().min(1.0))
            .collect();
        Forecast {
            working_states,
            chances,
            steps_left: self.steps_left(&survival),
            repeats: risk.repeats(seen, survival.len()),
            survival,
            usual_states: OnceCell::new(),
        }
    }

    /// M(d) = S(d) + β·M(d + 1). A forecast that ends before the part wears out is taken to go on
    /// with no more failures, so that its end doesn't look like a loss of life.
    fn steps_left(&self, survival: &[f64]) -> Vec<f64> {
        let factor = (-self.life.recip()).exp();
        let beyond = survival.last().filter(|&&last| last > CUT_SHORT);
        let mut later = beyond.map_or(0.0, |last| last / (1.0 - factor));
        let mut steps_left = survival.to_vec();
        for steps in steps_left.iter_mut().rev() {
            *steps += factor * later;
            later = *steps;
        }
        steps_left
    }
}

impl Prior {
    fn new(grid: &mut WearGrid, mut wear: WearDistribution, age: usize, steps: usize) -> Self {
        let mut distributions = Vec::new();
        while wear.survival() > WORN_OUT_ON_GRID && distributions.len() <= steps {
            let later = grid.advance(&wear, age + distributions.len());
            distributions.push(std::mem::replace(&mut wear, later));
        }
        Self {
            age,
            distributions,
            classes: AgeClasses::exact(0),
        }
    }
}
