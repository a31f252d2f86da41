//! What to simulate.

use std::path::PathBuf;

use crate::base::options::{PlanKind, SampleOptions, SolveOptions};

/// How the simulated planner acts on what happens.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reaction {
    /// Keeps every date that the plan lists.
    None,
    /// Does what the plan says for each inspection result.
    #[default]
    Rules,
    /// Plans again after every inspection and evident failure; with an adaptive plan, after every
    /// stop too.
    Replan,
}

/// What to simulate, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SimulateRequest {
    /// The table of the plan to follow. The default is the best plan.
    pub plan: Option<PathBuf>,
    /// How to act on what happens.
    pub reaction: Reaction,
    /// Under [`Reaction::Replan`], as in a [`ReplanRequest`](crate::ReplanRequest).
    pub keep_rules: bool,
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
    /// The kind of plan.
    pub kind: PlanKind,
    /// How to sample. Under [`Reaction::Replan`] the default is 200 runs. The long run uses only
    /// the seed.
    pub sample: SampleOptions,
    /// How to search, and for how long.
    pub solve: SolveOptions,
}
