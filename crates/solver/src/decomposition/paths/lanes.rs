//! One number for each of sixteen parts, so that the compiler can work on all of them at once.
//!
//! Every operation is lane by lane or in a fixed order, so results are the same whichever vector
//! instructions the processor has.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// Sixteen single-precision numbers fill the widest vector register, and a cache line.
pub(crate) const LANES: usize = 16;

/// `f64` for anything that is reported or proven, and `f32` for guesses, at twice the speed.
pub(crate) trait Real:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}

impl Real for f32 {}
impl Real for f64 {}

#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lanes<T = f64>(pub(crate) [T; LANES]);

impl<T: Real> Lanes<T> {
    #[inline(always)]
    pub(crate) fn splat(value: T) -> Self {
        Self([value; LANES])
    }

    /// The `value` of each of `parts`, and `spare` in the lanes that are left over.
    pub(crate) fn gather(parts: &[usize], spare: T, value: impl Fn(usize) -> T) -> Self {
        Self(from_fn(|lane| {
            parts.get(lane).map_or(spare, |&part| value(part))
        }))
    }

    #[inline(always)]
    pub(crate) fn map<U>(self, change: impl Fn(T) -> U) -> Lanes<U> {
        Lanes(from_fn(|lane| change(self.0[lane])))
    }

    #[inline(always)]
    pub(crate) fn zip(mut self, other: Self, combine: impl Fn(T, T) -> T) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    /// Unlike `f64::min`, this is one instruction: there are no NaNs to allow for.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, |own, other| if own < other { own } else { other })
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, |own, other| if own > other { own } else { other })
    }

    /// The sum of all lanes. If it were inlined, the compiler would split the vectors of the loop
    /// that led up to it.
    #[inline(never)]
    pub(crate) fn sum(&self) -> T {
        let halves: [T; 8] = from_fn(|lane| self.0[lane] + self.0[lane + 8]);
        let quarters: [T; 4] = from_fn(|lane| halves[lane] + halves[lane + 4]);
        (quarters[0] + quarters[2]) + (quarters[1] + quarters[3])
    }
}

impl<T: Real> Add for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, T::add)
    }
}

impl<T: Real> Sub for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, T::sub)
    }
}

impl<T: Real> Mul<T> for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: T) -> Self {
        self.zip(Self::splat(factor), T::mul)
    }
}
