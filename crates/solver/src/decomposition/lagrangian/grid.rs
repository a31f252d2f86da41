//! A table with a number for each part at each position of a branch.

use crate::decomposition::paths::lanes::Lanes;

#[derive(Debug, Clone)]
pub(super) struct Grid {
    /// By block, then by position.
    values: Vec<Lanes<f32>>,
    blocks: usize,
    positions: usize,
}

impl Grid {
    /// The grid with this `value` for each block and position.
    pub(super) fn from_fn(
        blocks: usize,
        positions: usize,
        value: impl Fn(usize, usize) -> Lanes<f32>,
    ) -> Self {
        let mut values = Vec::with_capacity(blocks * positions);
        for block in 0..blocks {
            values.extend((0..positions).map(|position| value(block, position)));
        }
        Self {
            values,
            blocks,
            positions,
        }
    }

    /// The grid with only these `positions`.
    pub(super) fn select(&self, positions: &[usize]) -> Self {
        Self::from_fn(self.blocks, positions.len(), |block, kept| {
            self.row(block)[positions[kept]]
        })
    }

    #[inline(always)]
    pub(super) fn row(&self, block: usize) -> &[Lanes<f32>] {
        &self.values[block * self.positions..][..self.positions]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, block: usize, position: usize, value: Lanes<f32>) {
        self.values[block * self.positions + position] = value;
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [Lanes<f32>]> {
        self.values.chunks_mut(self.positions)
    }

    pub(super) fn sum(&self) -> f64 {
        self.values.iter().map(|lanes| f64::from(lanes.sum())).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.values.as_slice())
    }
}
