//! What surrounds plans of any kind: the opening, the keys that all share, and the page's extras.

use std::sync::Arc;

use opportune::{Appraisal, Sharing, Uncertainty, UnitPlan};
use opportune_model::{ActionKind, Plan};
use serde_json::{Value, json};

use crate::base::document::{Block, Document};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::results::plan::today::Today;
use crate::results::plan::{answer, risk, sharing, uncertainty, verdict};
use crate::sections::{cost, inputs};

/// Gives the appraisal of plans, if there is one, when a page is made.
pub(crate) type Appraiser = Arc<dyn Fn(&[UnitPlan]) -> Option<Appraisal> + Send + Sync>;

/// What is shown with plans, besides themselves.
pub(crate) struct Frame {
    /// The plans are best only within this, as in "among plans that …".
    pub(crate) scope: Option<String>,
    /// What follows the verdict.
    pub(crate) lead: Document,
    /// For one unit, what was left of the plan that this one takes over from.
    pub(crate) previous: Plan,
    pub(crate) is_replan: bool,
    /// The whole fleet's plan, if its units share anything.
    pub(crate) sharing: Option<Sharing>,
    pub(crate) uncertainty: Option<Uncertainty>,
    appraiser: Appraiser,
}

impl Frame {
    pub(crate) fn new(appraiser: Appraiser) -> Self {
        Self {
            scope: None,
            lead: Document::default(),
            previous: Plan::default(),
            is_replan: false,
            sharing: None,
            uncertainty: None,
            appraiser,
        }
    }

    /// The `headline`, before which a page gives the next stop; the `verdict`, after which it gives
    /// the saving; and the lead.
    pub(super) fn opening(
        &self,
        plans: &Arc<[UnitPlan]>,
        headline: String,
        verdict: impl IntoIterator<Item = String>,
    ) -> Document {
        let mut document = Document::default();
        on_page(&mut document, plans, answer::add_next_work);
        document.text(headline);
        if let Some(today) = Today::of(plans) {
            let total = plans.iter().map(|plan| plan.cost.total()).sum();
            document.text(today.in_words(Money::new(total, plans[0].case.currency())));
        }
        document.blocks.extend(verdict.into_iter().map(Block::Text));
        if let Some(fleet) = &self.sharing {
            let sentences = sharing::lead(&plans[0].case, fleet);
            document
                .blocks
                .extend(sentences.into_iter().map(Block::Text));
        }
        self.on_page_appraised(&mut document, plans, answer::add_saving);
        if let Some(figures) = &self.uncertainty {
            document.text(uncertainty::in_words(figures, &plans[0].case));
        }
        document.blocks.extend_from_slice(&self.lead.blocks);
        document
    }

    /// All that is said of the one unit in `alone`, after its headline.
    pub(super) fn verdicts(&self, alone: &[UnitPlan], money: Money) -> Vec<String> {
        let scope = self.scope.as_deref();
        let Some(fleet) = &self.sharing else {
            return verdict::of_unit(alone, scope, money);
        };
        let money = Money::new(fleet.cost, alone[0].case.currency());
        let whole = (fleet.units > 1).then(|| {
            let units = words::count(fleet.units, "unit");
            format!(
                "This is its part of the plan for {units}, which costs {}.",
                money.full(fleet.cost)
            )
        });
        let proven = verdict::proven(alone, fleet.cost, fleet.proof, scope, money);
        whole.into_iter().chain([proven]).collect()
    }

    /// Has a page show the risks of the one unit in `alone`.
    pub(super) fn add_risks(&self, document: &mut Document, alone: &Arc<[UnitPlan]>) {
        self.on_page_appraised(document, alone, |page, alone, appraisal| {
            risk::add(page, &alone[0], &appraisal.risks);
        });
    }

    fn on_page_appraised(
        &self,
        document: &mut Document,
        plans: &Arc<[UnitPlan]>,
        add: fn(&mut Document, &[UnitPlan], &Appraisal),
    ) {
        let plans = Arc::clone(plans);
        let appraiser = Arc::clone(&self.appraiser);
        document.on_page(move |page| {
            if let Some(appraisal) = appraiser(&plans) {
                add(page, &plans, &appraisal);
            }
        });
    }
}

/// Has `add` make its part of the page, if a page is made.
pub(super) fn on_page(
    document: &mut Document,
    plans: &Arc<[UnitPlan]>,
    add: fn(&mut Document, &[UnitPlan]),
) {
    let plans = Arc::clone(plans);
    document.on_page(move |page| add(page, &plans));
}

/// The keys that every kind of plan has.
pub(super) fn figures_json(plan: &UnitPlan) -> Value {
    json!({
        "status": plan.proof.map_or("kept", |proof| proof.status.name()),
        "model": fields::model_name(plan.adaptive.is_some()),
        "cost": cost::json(&plan.cost),
        "bound": plan.proof.map(|proof| proof.bound),
        "gap": plan.proof.map(|proof| proof.gap),
        "practice": Today::json(std::slice::from_ref(plan)),
    })
}

/// The steps of the planned stops.
pub(super) fn calendar_json(plan: &UnitPlan) -> Value {
    let steps = plan.stops.iter();
    steps
        .map(|step| plan.case.clock().number(step.0 as i64))
        .collect()
}

/// The start of the summary of one unit.
pub(super) fn summary(plan: &UnitPlan) -> Value {
    let mut summary = figures_json(plan);
    summary["settings"] = inputs::settings_json(&plan.case);
    summary["calendar"] = calendar_json(plan);
    fields::of_unit(&plan.case, summary)
}

/// The number of inspections that have a date.
pub(super) fn inspection_count(plan: &UnitPlan) -> usize {
    plan.plan
        .actions()
        .iter()
        .filter(|action| action.kind == ActionKind::Inspect)
        .count()
}
