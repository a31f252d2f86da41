//! What to build a program from.

use opportune_model::Formulation;

use crate::mip::highs::scaling::CostScale;
use crate::network::Network;
use crate::network::pruning::Pruning;

#[derive(Clone, Copy)]
pub(crate) struct MipSpec<'a> {
    /// The problem.
    pub(crate) network: &'a Network,
    /// How it is written.
    pub(crate) formulation: Formulation,
    /// What to leave out of the `interval` formulation.
    pub(crate) pruning: Option<&'a Pruning>,
    /// How its costs become an objective.
    pub(crate) cost_scale: CostScale,
    /// Whether rows get names, which take more memory than the rows do.
    pub(crate) is_named: bool,
    /// Whether a fleet's rows will count its work, which then needs binary variables.
    pub(crate) is_in_fleet: bool,
}

impl<'a> MipSpec<'a> {
    /// The whole program, unscaled and unnamed.
    pub(crate) fn new(network: &'a Network, formulation: Formulation) -> Self {
        Self {
            network,
            formulation,
            pruning: None,
            cost_scale: CostScale::UNSCALED,
            is_named: false,
            is_in_fleet: false,
        }
    }
}
