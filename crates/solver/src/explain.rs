//! Why a unit has no plan, asked of the model that can hold all its rules.

use std::sync::Arc;
use std::time::Instant;

use opportune_model::{Conflict, Model};

use crate::adaptive::GraphOracle;
use crate::coupled::conflict::find_conflict;
use crate::coupled::oracle::FeasibilityOracle;
use crate::deadline::Deadline;
use crate::network::Network;
use crate::options::Options;

/// Explains a solve that gave [`SolveError::Infeasible`](crate::SolveError::Infeasible), within
/// the time limit of `options`. The conflict is empty if there is a plan after all.
pub fn explain(model: &Model, options: &Options) -> Conflict {
    let started = Instant::now();
    let deadline = Deadline::new(started, options.time_allowed(started), &options.interrupt);
    if model.unit().beyond_dates(false).is_some() {
        return find_conflict(&GraphOracle {
            model,
            allows_inspections: options.inspections,
            deadline,
        });
    }
    find_conflict(&FeasibilityOracle {
        network: Arc::new(Network::new(model, false, None)),
        must_stop: &|| deadline.has_passed(),
        time_left: &|| deadline.left(),
    })
}
