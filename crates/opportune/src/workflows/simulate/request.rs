//! What to simulate.

use std::path::PathBuf;

use opportune_tables::Message;

use crate::base::error::Error;
use crate::base::options::{PlanKind, SampleOptions, SolveOptions};

/// How the simulated planner acts on what happens.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reaction {
    /// Keeps every date of a dated plan.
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

impl SimulateRequest {
    /// Checks that the options go together, as the workflow does, before any case is read.
    ///
    /// # Errors
    /// If an adaptive plan is asked for with a table, or with no reaction.
    pub fn validate(&self) -> Result<(), Error> {
        let is_adaptive = self.kind == PlanKind::Adaptive;
        let problem = if is_adaptive && self.plan.is_some() {
            Message::default()
                .option("PlanKind::Adaptive")
                .text(" makes its own plan, since ")
                .phrase("a plan's table")
                .text(" holds no rules; leave out one of the two")
        } else if is_adaptive && self.reaction == Reaction::None {
            Message::new("an adaptive plan has no dates to keep under ")
                .option_with("reaction", "none")
                .text("; choose rules or replan")
        } else {
            return Ok(());
        };
        Err(Error::Request(problem))
    }
}
