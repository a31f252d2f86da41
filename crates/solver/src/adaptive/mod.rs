//! Adaptive plans: a calendar of stops that is paid for, and for each part the rules that are best
//! given that calendar. `docs/adaptive-solver.md` has the method.

// Each group of modules imports only from itself and the groups above it.
mod prices;

// One part, and then a calendar with all parts.
mod outcome;
mod part;

// The search for the best calendar.
mod dated;
mod limits;
mod proof;
mod sets;

// The unit as a whole.
mod model;
mod preparation;

// The ways to solve it.
mod lookahead;
mod mip;
mod shared_graphs;

// The entry points.
mod alike;
mod given;
mod oracle;
mod respondent;
mod solve;

pub(crate) use limits::rows::Limits;
pub(crate) use oracle::GraphOracle;
pub(crate) use respondent::{Outline, Recipe, Respondent, Response};
pub(crate) use shared_graphs::{SharedGraphs, can_share};

pub use alike::{FEWEST_TO_SHARE, solve_alike};
pub use lookahead::{LookaheadPolicy, Move};
pub use model::{AdaptiveModel, EndPrices};
pub use outcome::plan::{
    AdaptivePlan, AdaptiveRule, ListedResult, ListedWork, Opportunity, PartRules,
};
pub use part::outage::SetForecast;
pub use solve::solve_adaptive;
