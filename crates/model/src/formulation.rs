//! The ways to write the planning problem for a MIP solver.

/// A way to write the planning problem as a mixed-integer program.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// A path of intervals for each part.
    #[default]
    Interval,
    /// The windows and correction terms of Bohlin, Ekman and Holst: a cross-check for tiny cases.
    Bohlin,
}
