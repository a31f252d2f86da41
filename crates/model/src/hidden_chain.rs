//! A part's true state as a hidden Markov chain.

use opportune_deterioration::{FailureMode, State, WearGrid, WearLaw};

use crate::part::Part;
use crate::repair::Repair;

/// The moves of a part's true condition, and what inspections show of it.
///
/// That condition is a **cell**: one of the part's states, or under continuous wear a narrow strip
/// of one. The last is the failed one. Vectors go by cell, and may sum to less than 1.
#[derive(Debug, Clone)]
pub struct HiddenChain {
    /// The one-step matrices by age, row by row. The last holds for all later ages.
    matrices: Vec<Vec<f64>>,
    /// Whether a part can move to a better cell, as under `normal` wear.
    can_improve: bool,
    /// The state that each cell is in.
    pub states: Vec<State>,
    /// Under continuous wear, that of each working cell.
    pub levels: Vec<f64>,
    /// The cells of a new part.
    pub new: Vec<f64>,
    /// By state, those that a repair to it leaves.
    pub landings: Vec<Vec<f64>>,
    /// By result, its chance in each cell.
    pub likelihoods: Vec<Vec<f64>>,
    /// By result, whether only a failed part gives it.
    pub shows_failure: Vec<bool>,
    /// Whether a failure is seen, and renews the part.
    pub is_evident: bool,
}

impl HiddenChain {
    /// For a `part` that gets no older than `oldest`.
    pub fn new(part: &Part, oldest: usize) -> Self {
        let law = &part.law;
        let ages = 0..=law
            .settled_age()
            .map_or(oldest, |settled| settled.min(oldest));
        let results = (0..part.results()).map(State::from_index);
        let mut chain = Self {
            matrices: Vec::new(),
            can_improve: matches!(law, WearLaw::Normal { .. }),
            states: (0..law.states()).map(State::from_index).collect(),
            levels: Vec::new(),
            new: law.new_chances(),
            landings: Vec::new(),
            likelihoods: Vec::new(),
            shows_failure: results.clone().map(|own| part.shows_failure(own)).collect(),
            is_evident: part.failure == FailureMode::Evident,
        };
        if let Some(wear) = law.continuous_wear() {
            let mut grid = WearGrid::coarse(wear);
            chain.matrices.extend(ages.map(|age| grid.one_step(age)));
            chain.levels = grid.levels();
            let working = chain.levels.iter().map(|&level| wear.state_at(level));
            chain.states = working.chain([law.failed()]).collect();
            let at_level = |level| Self::working(&grid.by_cell(&grid.at_level(level)));
            chain.new = at_level(wear.new_level());
            let working = (0..law.failed().index()).map(State::from_index);
            chain
                .landings
                .extend(working.map(|state| at_level(wear.level_after_repair(state))));
            chain.landings.push(chain.corner(chain.levels.len()));
        } else {
            chain.matrices.extend(ages.map(|age| law.one_step(age)));
            chain.landings = (0..law.states()).map(|cell| chain.corner(cell)).collect();
        }
        for result in results {
            let chances = chain
                .states
                .iter()
                .map(|&state| part.chance_of_result(state, result));
            chain.likelihoods.push(chances.collect());
        }
        chain
    }

    /// The number of cells.
    #[inline]
    pub fn cells(&self) -> usize {
        self.states.len()
    }

    /// The best cell that a part in this `cell` can move to.
    #[inline]
    pub fn best_after(&self, cell: usize) -> usize {
        if self.can_improve { 0 } else { cell }
    }

    /// The least age that has the same matrix as this `age`.
    #[inline]
    pub fn settled(&self, age: usize) -> usize {
        age.min(self.matrices.len() - 1)
    }

    /// The chance of each cell, a step after a part of this `age` is in the cell `from`.
    #[inline]
    pub fn row(&self, from: usize, age: usize) -> &[f64] {
        &self.matrices[self.settled(age)][from * self.cells()..][..self.cells()]
    }

    /// The belief that is sure of this `cell`.
    pub fn corner(&self, cell: usize) -> Vec<f64> {
        Vec::from_iter((0..self.cells()).map(|own| f64::from(own == cell)))
    }

    /// The `belief` of a part that has not failed, unless it is sure to have.
    pub fn working(belief: &[f64]) -> Vec<f64> {
        let mut working = belief.to_vec();
        working[belief.len() - 1] = 0.0;
        normalised(working).unwrap_or_else(|| belief.to_vec())
    }

    /// How much of this `mass` is in each of the part's states.
    pub fn by_state(&self, mass: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.landings.len()];
        for (state, chance) in self.states.iter().zip(mass) {
            sums[state.index()] += chance;
        }
        sums
    }

    /// The part of this `mass` that is in this `state`.
    pub fn within(&self, mass: &[f64], state: State) -> Vec<f64> {
        let cells = self.states.iter().zip(mass);
        cells
            .map(|(&own, &chance)| if own == state { chance } else { 0.0 })
            .collect()
    }

    /// The median state of a part that works, unless the `belief` is sure that it has failed.
    pub(crate) fn usual_state(&self, belief: &[f64]) -> State {
        median(&self.by_state(&Self::working(belief)))
    }

    /// Where this `mass` is a step later, without the parts that an evident failure has renewed.
    pub fn carried(&self, mass: &[f64], age: usize) -> Vec<f64> {
        let failed = self.cells() - 1;
        let mut later = vec![0.0; self.cells()];
        for (from, &chance) in mass.iter().enumerate().filter(|(_, own)| **own > 0.0) {
            let best = self.best_after(from);
            for (slot, onward) in later[best..].iter_mut().zip(&self.row(from, age)[best..]) {
                *slot += chance * onward;
            }
        }
        if self.is_evident {
            later[failed] = mass[failed];
        }
        later
    }

    /// The `belief` a step later, with no news. A part that cannot have lasted is at its worst.
    pub fn advanced(&self, belief: &[f64], age: usize) -> Vec<f64> {
        normalised(self.carried(belief, age)).unwrap_or_else(|| self.corner(self.cells() - 2))
    }

    /// Where this `mass` is after a `repair`. A state that it is not meant for stays as it is.
    pub fn repaired(&self, mass: &[f64], repair: &Repair) -> Vec<f64> {
        let is_meant = |state: &State| !repair.results(*state).is_empty();
        let cells = self.states.iter().zip(mass);
        let mut later =
            Vec::from_iter(cells.map(|(state, &own)| if is_meant(state) { 0.0 } else { own }));
        for (state, chance) in self.by_state(mass).into_iter().enumerate() {
            for (share, landing) in repair
                .results(State::from_index(state))
                .iter()
                .zip(&self.landings)
            {
                let pairs = later.iter_mut().zip(landing);
                pairs.for_each(|(slot, own)| *slot += chance * share * own);
            }
        }
        later
    }

    /// The part of this `mass` that gives this `result`.
    pub fn showing(&self, mass: &[f64], result: usize) -> Vec<f64> {
        let both = mass.iter().zip(&self.likelihoods[result]);
        both.map(|(chance, likelihood)| chance * likelihood)
            .collect()
    }

    /// The belief that a `result` gives by itself, if all cells that it can come from were alike.
    pub(crate) fn suggested_by(&self, result: usize) -> Vec<f64> {
        let failed = || self.corner(self.cells() - 1);
        normalised(Self::working(&self.likelihoods[result])).unwrap_or_else(failed)
    }
}

/// `None` if the `mass` is nothing.
pub fn normalised(mut mass: Vec<f64>) -> Option<Vec<f64>> {
    let total: f64 = mass.iter().sum();
    mass.iter_mut().for_each(|chance| *chance /= total);
    (total > f64::MIN_POSITIVE).then_some(mass)
}

/// The position below which half of these `chances` lie.
pub fn median(chances: &[f64]) -> State {
    let mut left = chances.iter().sum::<f64>() / 2.0;
    let index = chances.iter().position(|chance| {
        left -= chance;
        left <= 0.0
    });
    State::from_index(index.unwrap_or(0))
}
