//! The ages that a graph tells apart.

use std::sync::Arc;

/// Classes of age, each of which goes by its least age. No class is narrower than a younger one,
/// and the last has no end.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct AgeClasses {
    /// The least ages, from the first class that need not be a single age. Below it, all are.
    starts: Arc<[usize]>,
}

/// A class, and the share of some parts that fall in it.
#[derive(Debug, Clone, Copy)]
pub(super) struct ClassShare {
    pub(super) class: usize,
    pub(super) share: f64,
}

/// How long a life lasts.
#[derive(Debug, Clone, Copy)]
pub(super) struct LifeSpan {
    pub(super) median: usize,
    /// By when it is all but sure to have ended.
    pub(super) longest: usize,
}

impl AgeClasses {
    /// Every age up to `last`.
    pub(super) fn exact(last: usize) -> Self {
        Self {
            starts: Arc::new([last]),
        }
    }

    /// Every age below `exact`, and then about `count` classes over a `life`. They are equally wide
    /// up to the median, and then grow with the age, since few parts get that old.
    pub(super) fn banded(exact: usize, count: usize, life: LifeSpan) -> Self {
        let median = life.median.max(1) as f64;
        let medians = 1.0 + (life.longest as f64 / median).max(1.0).ln();
        let first_width = median * medians / count as f64;
        let mut starts = vec![exact];
        let mut age = exact;
        while age < life.longest {
            age += (first_width * (age as f64 / median).max(1.0))
                .round()
                .max(1.0) as usize;
            starts.push(age);
        }
        Self {
            starts: starts.into(),
        }
    }

    pub(super) fn last(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub(super) fn of(&self, age: usize) -> usize {
        let begun = self.starts.partition_point(|&start| start <= age);
        begun
            .checked_sub(1)
            .map_or(age, |position| self.starts[position])
    }

    /// Whether `age` has a class to itself.
    pub(super) fn is_exact(&self, age: usize) -> bool {
        self.of(age) == age && self.width_of(age) == 1
    }

    /// The number of ages in `class`. The last one is represented by its least age.
    pub(super) fn width_of(&self, class: usize) -> usize {
        let begun = self.starts.partition_point(|&start| start <= class);
        match self.starts.get(begun) {
            Some(next) if begun > 0 => next - class,
            _ => 1,
        }
    }

    /// Where parts that are spread evenly over `class` are after `steps`. This keeps the mean age,
    /// where rounding would let frequent inspections hold a part in one class.
    pub(super) fn after(&self, class: usize, steps: usize) -> [ClassShare; 2] {
        let width = self.width_of(class);
        let youngest = class + steps;
        let lower = self.of(youngest);
        let upper = self.of(youngest + width - 1);
        let in_upper = if upper == lower {
            0
        } else {
            youngest + width - upper
        };
        let upper_share = in_upper as f64 / width as f64;
        [
            ClassShare {
                class: lower,
                share: 1.0 - upper_share,
            },
            ClassShare {
                class: upper,
                share: upper_share,
            },
        ]
    }

    /// The same for parts that are all of one `age`.
    pub(super) fn of_exact(&self, age: usize) -> [ClassShare; 2] {
        [1.0, 0.0].map(|share| ClassShare {
            class: self.of(age),
            share,
        })
    }
}
