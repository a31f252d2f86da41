//! A penalty method that mends a plan which breaks the rules that couple parts.
//!
//! It is a block coordinate descent. Each part in turn takes its `best_response`: its shortest path
//! at the `marginal_costs` of its work, given all other work. After each round, the `prices` rise
//! where a rule is broken, and fall once all are kept.

mod best_response;
mod marginal_costs;
mod prices;

use opportune_model::{Action, Plan};

use crate::network::Network;
use crate::run::Run;
use best_response::best_response;
use marginal_costs::MarginalCosts;
use prices::Prices;

/// Prices keep swinging about the limits, and each swing may give a better plan. So the rounds go
/// on after the first plan, up to this many.
const MAX_ROUNDS: usize = 200;

/// Rounds that are made even when the time is up, while there is no plan at all.
const URGENT_ROUNDS: usize = 40;

/// Those rounds are quick enough only below this many parts × steps².
const MAX_URGENT_SIZE: usize = 1_000_000;

/// Each round starts this many parts further on, so that no part is always the first to give way.
/// A prime reaches every part of most units.
const ROTATION: usize = 7;

/// Offers the run the plans that it comes across, starting from `plan`.
pub(super) fn repair(run: &mut Run, plan: &Plan) {
    let network = run.network;
    let parts = network.parts.len();
    let is_small = parts * network.horizon().pow(2) < MAX_URGENT_SIZE;
    let mut repair = PenaltyRepair::new(network, plan);
    for round in 0..MAX_ROUNDS {
        let is_urgent = is_small && round < URGENT_ROUNDS && run.plan().is_none();
        for turn in 0..parts {
            if run.must_stop() && !is_urgent {
                return;
            }
            repair.replan_part((turn + ROTATION * round) % parts);
        }
        let plan = repair.plan();
        repair
            .prices
            .update(&network.model().evaluate(&plan).violations);
        run.consider(plan);
        if run.is_proven() {
            return;
        }
    }
}

struct PenaltyRepair<'a> {
    network: &'a Network,
    /// By part.
    work: Vec<Vec<Action>>,
    prices: Prices,
}

impl<'a> PenaltyRepair<'a> {
    fn new(network: &'a Network, plan: &Plan) -> Self {
        let mut work = vec![Vec::new(); network.parts.len()];
        for &action in plan.actions() {
            work[action.part].push(action);
        }
        Self {
            network,
            work,
            prices: Prices::new(network.model().unit()),
        }
    }

    fn plan(&self) -> Plan {
        Plan::new(self.work.concat())
    }

    fn replan_part(&mut self, part: usize) {
        self.work[part].clear();
        let costs = MarginalCosts::new(self.network, &self.prices, part, &self.plan());
        self.work[part] = best_response(self.network, part, &costs);
    }
}
