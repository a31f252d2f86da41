//! Units whose graphs give no bound: those with redundant sets, or with beliefs over many states.

use opportune_model::Calendar;

use super::{Solve, with_bound};
use crate::adaptive::mip;
use crate::adaptive::model::AdaptiveModel;
use crate::adaptive::outcome::plan::AdaptivePlan;
use crate::adaptive::part::recursion::part_costs;
use crate::adaptive::prices::Pricing;
use crate::adaptive::proof::search::Context;
use crate::adaptive::sets::coordination::Coordinator;
use crate::adaptive::sets::search::{SetSearch, priced};
use crate::options::Method;
use crate::solution::SolveError;

impl Solve<'_> {
    /// The best plan that is found for a unit whose graphs give no bound on it.
    pub(super) fn without_proof(self) -> Result<AdaptivePlan, SolveError> {
        let least = self.least_without_sets();
        let report = |cost: f64, _: f64| (self.report)(cost, least);
        let unproven = Solve {
            report: &report,
            ..self
        };
        let plan = match self.pricing.unit.site().sets.is_empty() {
            true => unproven.run()?,
            false => unproven.with_sets()?,
        };
        let was_cut_short = self.deadline.has_passed();
        Ok(with_bound(
            plan,
            least,
            self.options.gap,
            self.deadline,
            was_cut_short,
        ))
    }

    /// A loose bound: sets cost nothing, each part pays only its share of a stop, and one whose
    /// graph gives no bound pays only for the wear that it leaves.
    fn least_without_sets(self) -> f64 {
        let pricing = Pricing {
            shares: std::slice::from_ref(&self.bookings.equal_shares),
            ..self.pricing
        };
        let parts = self.adaptive.parts.iter();
        let by_part = parts.map(|part| match part.is_bound() {
            true => part_costs(part, pricing, &[Calendar::default()]).0[0],
            false => (part.ends_by_cell(pricing.unit.horizon()))
                .map(|prices| prices.iter().copied().fold(0.0, f64::min))
                .fold(0.0, f64::min),
        });
        by_part.sum()
    }

    /// Hours and budgets are kept at the prices of the best plan that ignores them.
    fn with_sets(self) -> Result<AdaptivePlan, SolveError> {
        self.check_method()?;
        let AdaptiveModel {
            model,
            parts,
            outage_prices,
        } = self.adaptive;
        let deadline = match self.limits.is_empty() {
            true => self.deadline,
            false => self.deadline.sooner_by(self.deadline.left() / 2),
        };
        let search = SetSearch {
            model,
            coordinator: Coordinator {
                parts,
                pricing: self.pricing,
                deadline: Some(deadline),
            },
            context: Context {
                whole: parts,
                parts,
                bookings: self.bookings,
                deadline,
            },
        };
        let seeds = self.seeds(Calendar::default());
        let joint = search.run(seeds, outage_prices.to_vec(), |cost| {
            (self.report)(cost, 0.0)
        });
        let joint = joint.ok_or(SolveError::Infeasible)?;
        let parts = priced(parts, &joint.prices());
        let draft = joint.draft(&parts, self.pricing);
        if self.limits.are_kept_by(&draft) {
            return Ok(draft.finish());
        }
        let adaptive = &AdaptiveModel {
            parts: parts.into(),
            ..self.adaptive.clone()
        };
        Solve {
            adaptive,
            report: &|_, _| {},
            ..self
        }
        .run()
    }

    fn check_method(self) -> Result<(), SolveError> {
        match self.options.method {
            Method::Highs | Method::ColdHighs => mip::check_size(self.adaptive),
            _ => Ok(()),
        }
    }
}
