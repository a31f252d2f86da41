//! The rules that a simulated reaction can break.

/// A rule that acting on a result, or on a failure, can break.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Breach {
    /// A step's replacements took more hours than it has.
    Hours,
    /// The budget at this position among the site's was overspent.
    Budget(usize),
    /// A part stayed in service past its `max_life`.
    MaxLife,
    /// A part was replaced within its `min_life` of its last planned replacement.
    MinLife,
    /// A part went for longer than its `inspect_every` with no inspection.
    InspectEvery,
    /// A part had less than its `life_left` when the unit retired.
    LifeLeft,
}
