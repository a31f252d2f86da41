//! Distributions of continuous wear, on a grid that is far finer than the bands.

use std::collections::HashMap;
use std::ops::Range;

use multiversion::multiversion;

use crate::process::{ContinuousWear, Increment};
use crate::state::State;

/// Moving wear to a cell's middle adds a variance of width²/6 a step. With this many cells to a
/// step's standard deviation, that is 1% of the step's own.
const CELLS_PER_SIGMA: f64 = 4.0;

/// The cells below the failure level. The work of a step grows with their square.
const FEWEST_CELLS: f64 = 160.0;
const MOST_CELLS: f64 = 1000.0;

/// The same for a hidden Markov chain, on which a step is taken far more often.
const FEWEST_CELLS_OF_CHAIN: f64 = 48.0;
const MOST_CELLS_OF_CHAIN: f64 = 120.0;

/// A `normal` part dips this many times σ²/rate below 0 with a chance under e⁻⁸.
const DIP_IN_VARIANCES: f64 = 4.0;

/// The pace of wear changes slowly at a high age, so ages within about this share of each other (one
/// in so many) share a kernel.
const AGES_PER_KERNEL_WIDTH: usize = 48;

/// A jump, or a cell at the edge of a distribution, with less of the chance than this is left out.
const NEGLIGIBLE: f64 = 1e-13;

/// The chance of each level of wear below failure. What is missing to 1 has failed.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WearDistribution {
    first_cell: usize,
    chances: Vec<f64>,
}

/// Carries distributions of [`ContinuousWear`] forward, and conditions them on what is seen.
#[derive(Debug, Clone)]
pub struct WearGrid {
    wear: ContinuousWear,
    cell_width: f64,
    cells_per_band: usize,
    /// These belong to the first band.
    cells_below_zero: usize,
    /// By age; a stationary process has one.
    kernels: HashMap<usize, Kernel>,
}

/// The chance of each jump in one step, in cells.
#[derive(Debug, Clone)]
struct Kernel {
    shortest_jump: isize,
    chances: Vec<f64>,
}

impl WearDistribution {
    /// The chance that the part works.
    pub fn survival(&self) -> f64 {
        self.chances.iter().sum()
    }

    /// The same, given that the part works; `None` if it cannot.
    pub fn given_working(mut self) -> Option<Self> {
        let survival = self.survival();
        if survival < f64::MIN_POSITIVE {
            return None;
        }
        for chance in &mut self.chances {
            *chance /= survival;
        }
        Some(self)
    }

    /// Adds the chances of `other`, to make a mixture.
    pub fn add(&mut self, other: &Self) {
        if self.chances.is_empty() {
            self.first_cell = other.first_cell;
        }
        let missing_below = self.first_cell.saturating_sub(other.first_cell);
        self.chances
            .splice(0..0, std::iter::repeat_n(0.0, missing_below));
        self.first_cell -= missing_below;
        let offset = other.first_cell - self.first_cell;
        let length = self.chances.len().max(offset + other.chances.len());
        self.chances.resize(length, 0.0);
        for (sum, chance) in self.chances[offset..].iter_mut().zip(&other.chances) {
            *sum += chance;
        }
    }

    /// The positions in `chances` of these `cells`.
    fn positions(&self, cells: Range<usize>) -> Range<usize> {
        let start = cells.start.saturating_sub(self.first_cell);
        let end = cells.end.saturating_sub(self.first_cell);
        start.min(self.chances.len())..end.min(self.chances.len())
    }

    fn trimmed(mut self) -> Self {
        let least = NEGLIGIBLE * self.survival();
        let end = self.chances.iter().rposition(|&chance| chance > least);
        self.chances.truncate(end.map_or(0, |last| last + 1));
        let start = self
            .chances
            .iter()
            .position(|&chance| chance > least)
            .unwrap_or(0);
        self.chances.drain(..start);
        self.first_cell += start;
        self
    }
}

impl WearGrid {
    /// A grid that is fine enough for one step of `wear`.
    pub fn new(wear: ContinuousWear) -> Self {
        Self::with_cells(wear, FEWEST_CELLS, MOST_CELLS)
    }

    /// One whose cells are few enough to be the states of a chain.
    #[doc(hidden)]
    pub fn coarse(wear: ContinuousWear) -> Self {
        Self::with_cells(wear, FEWEST_CELLS_OF_CHAIN, MOST_CELLS_OF_CHAIN)
    }

    fn with_cells(wear: ContinuousWear, fewest: f64, most: f64) -> Self {
        let process = wear.process();
        let wanted = CELLS_PER_SIGMA * process.failure_level / process.sigma;
        let bands = process.states - 1;
        let cells_per_band = (wanted.clamp(fewest, most) / bands as f64).ceil() as usize;
        let cell_width = wear.band_width() / cells_per_band as f64;
        let dip = if wear.can_decrease() {
            (DIP_IN_VARIANCES * process.sigma.powi(2) / process.rate).min(process.failure_level)
        } else {
            0.0
        };
        Self {
            wear,
            cell_width,
            cells_per_band,
            cells_below_zero: 1 + (dip / cell_width) as usize,
            kernels: HashMap::new(),
        }
    }

    /// Wear that is known to be `level`, shared between the two nearest cells to keep its mean.
    pub fn at_level(&self, level: f64) -> WearDistribution {
        let position = level / self.cell_width + self.cells_below_zero as f64 - 0.5;
        let position = position.clamp(0.0, (self.cells() - 1) as f64);
        let upper_share = position.fract();
        let distribution = WearDistribution {
            first_cell: position as usize,
            chances: vec![1.0 - upper_share, upper_share],
        };
        distribution.trimmed()
    }

    /// Wear that is anywhere in the band of a working `state`.
    pub fn anywhere_in(&self, state: State) -> WearDistribution {
        WearDistribution {
            first_cell: self.cells_below_zero + state.index() * self.cells_per_band,
            chances: vec![1.0 / self.cells_per_band as f64; self.cells_per_band],
        }
    }

    /// The part of `distribution` that lies in the band of a working `state`.
    pub fn within(&self, distribution: &WearDistribution, state: State) -> WearDistribution {
        let positions = distribution.positions(self.band(state));
        WearDistribution {
            first_cell: distribution.first_cell + positions.start,
            chances: distribution.chances[positions].to_vec(),
        }
    }

    /// The chance that an inspection finds a working `state`.
    pub fn chance_of(&self, distribution: &WearDistribution, state: State) -> f64 {
        distribution.chances[distribution.positions(self.band(state))]
            .iter()
            .sum()
    }

    /// The level below which this `share` of all outcomes lie; `None` if those have failed.
    pub fn quantile(&self, distribution: &WearDistribution, share: f64) -> Option<f64> {
        let mut left = share;
        for (cell, &chance) in (distribution.first_cell..).zip(&distribution.chances) {
            if left < chance {
                let position = cell as f64 + left / chance - self.cells_below_zero as f64;
                return Some(position * self.cell_width);
            }
            left -= chance;
        }
        None
    }

    /// The distribution one step later, for a part of this `age`:
    ///
    /// ```text
    /// p′(j) = Σ_i p(i)·k(j − i)
    /// ```
    pub fn advance(&mut self, distribution: &WearDistribution, age: usize) -> WearDistribution {
        let cells = self.cells();
        let age = if self.wear.is_stationary() {
            0
        } else {
            representative_age(age)
        };
        let kernel = self
            .kernels
            .entry(age)
            .or_insert_with(|| Kernel::new(self.wear.increment(age), self.cell_width, cells));
        let mut later = vec![0.0; cells];
        convolve(distribution, kernel, &mut later);
        WearDistribution {
            first_cell: 0,
            chances: later,
        }
        .trimmed()
    }

    /// The chance of each cell, and last of having failed.
    #[doc(hidden)]
    pub fn by_cell(&self, distribution: &WearDistribution) -> Vec<f64> {
        let mut chances = vec![0.0; self.cells() + 1];
        let own = &distribution.chances;
        chances[distribution.first_cell..][..own.len()].copy_from_slice(own);
        chances[self.cells()] = (1.0 - distribution.survival()).max(0.0);
        chances
    }

    /// The same a step after each cell, and after a failure, for a part of this `age`.
    #[doc(hidden)]
    pub fn one_step(&mut self, age: usize) -> Vec<f64> {
        let mut rows = Vec::new();
        for first_cell in 0..self.cells() {
            let chances = vec![1.0];
            let later = self.advance(
                &WearDistribution {
                    first_cell,
                    chances,
                },
                age,
            );
            rows.extend(self.by_cell(&later));
        }
        rows.extend(self.by_cell(&WearDistribution::default()));
        rows
    }

    /// The wear in the middle of each cell.
    #[doc(hidden)]
    pub fn levels(&self) -> Vec<f64> {
        let positions =
            (0..self.cells()).map(|cell| cell as f64 + 0.5 - self.cells_below_zero as f64);
        positions
            .map(|position| position * self.cell_width)
            .collect()
    }

    fn cells(&self) -> usize {
        self.cells_below_zero + (self.wear.process().states - 1) * self.cells_per_band
    }

    fn band(&self, state: State) -> Range<usize> {
        let end = self.cells_below_zero + state.number() * self.cells_per_band;
        let start = if state == State::NEW {
            0
        } else {
            end - self.cells_per_band
        };
        start..end
    }
}

impl Kernel {
    /// Shares each amount X between the two nearest whole jumps, which keeps the mean. With h the
    /// width of a cell and G(y) = E[(X − y)⁺], that is
    ///
    /// ```text
    /// k(j) = [ G((j − 1)·h) − 2·G(j·h) + G((j + 1)·h) ] / h
    /// ```
    ///
    /// G is taken as the partial expectation plus (mean − y)⁺, whose second difference is a hat.
    fn new(increment: Increment, cell_width: f64, cells: usize) -> Self {
        let mean_jump = increment.mean() / cell_width;
        let reach = cells as isize;
        let central_jump = (mean_jump.round() as isize).min(reach);
        let mut shorter = jump_chances(increment, cell_width, (-reach..central_jump).rev());
        shorter.reverse();
        let longer = jump_chances(increment, cell_width, central_jump..=reach);
        Self {
            shortest_jump: central_jump - shorter.len() as isize,
            chances: [shorter, longer].concat(),
        }
    }
}

/// k(j) for these consecutive `jumps`, which lead away from the mean, until it is negligible.
fn jump_chances(
    increment: Increment,
    cell_width: f64,
    jumps: impl Iterator<Item = isize>,
) -> Vec<f64> {
    let mean_jump = increment.mean() / cell_width;
    let mut known = HashMap::new();
    let mut chances = Vec::new();
    for jump in jumps {
        let [before, at, after] = [jump - 1, jump, jump + 1].map(|cells| {
            *known
                .entry(cells)
                .or_insert_with(|| increment.partial_expectation(cells as f64 * cell_width))
        });
        let hat = (1.0 - (jump as f64 - mean_jump).abs()).max(0.0);
        let chance = hat + (before - 2.0 * at + after) / cell_width;
        if chance < NEGLIGIBLE {
            break;
        }
        chances.push(chance);
    }
    chances
}

/// The age in the middle of those that share a kernel with `age`.
fn representative_age(age: usize) -> usize {
    let width = (age / AGES_PER_KERNEL_WIDTH + 1).next_power_of_two() / 2;
    if width > 1 {
        age / width * width + width / 2
    } else {
        age
    }
}

/// The cells that are summed at once. They stay in registers while the sources go by.
const BLOCK: usize = 32;

/// Wear that passes the last cell has failed. Wear that falls below the first stays in it.
#[multiversion(targets = "simd")]
fn convolve(distribution: &WearDistribution, kernel: &Kernel, later: &mut [f64]) {
    let padded = [&[0.0; BLOCK][..], &kernel.chances, &[0.0; BLOCK]].concat();
    let sources = distribution.chances.len() as isize;
    // Source i reaches the cells from `lowest` + i on.
    let lowest = distribution.first_cell as isize + kernel.shortest_jump;
    for (block, cells) in later.chunks_mut(BLOCK).enumerate() {
        let offset = (block * BLOCK) as isize - lowest;
        let first = (offset + 1 - kernel.chances.len() as isize).max(0);
        let mut sums = [0.0; BLOCK];
        for source in first..(offset + BLOCK as isize).min(sources) {
            let chance = distribution.chances[source as usize];
            let jumps = &padded[(BLOCK as isize + offset - source) as usize..][..BLOCK];
            for (sum, jump) in sums.iter_mut().zip(jumps) {
                *sum += chance * jump;
            }
        }
        cells.copy_from_slice(&sums[..cells.len()]);
    }
    for (chance, lowest) in distribution.chances.iter().zip(lowest..0) {
        let below_grid = kernel.chances.iter().take(lowest.unsigned_abs());
        later[0] += chance * below_grid.sum::<f64>();
    }
}
