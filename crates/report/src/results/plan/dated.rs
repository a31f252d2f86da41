//! A plan with a date for all its work.

use std::sync::Arc;

use opportune::UnitPlan;

use crate::base::document::Document;
use crate::base::words::Money;
use crate::render::output::Output;
use crate::results::plan::frame::{self, Frame, on_page};
use crate::results::plan::{budgets, inspections, timeline, verdict, work};
use crate::sections::{cost, spending};

/// The text and the summary of the one unit in `alone`.
pub(super) fn details(alone: &Arc<[UnitPlan]>, frame: &Frame) -> Output {
    let plan = &alone[0];
    let case = &plan.case;
    let total = plan.cost.total();
    let money = Money::new(total, case.currency());
    let mut document = frame.opening(
        alone,
        verdict::headline(alone, money),
        frame.verdicts(alone, money),
    );
    document.in_terminal(|terminal| work::add_stops(terminal, plan, work::NAMED_PARTS));
    timeline::add(&mut document, plan, &frame.previous);
    on_page(&mut document, alone, |page, alone| {
        work::add_stops(page, &alone[0], usize::MAX)
    });
    inspections::add(&mut document, case, &plan.inspection_rules);
    on_page(&mut document, alone, add_spending);
    budgets::add(&mut document, plan, money);
    cost::add(&mut document, case, &plan.cost, None, money);
    cost::add_caveat(&mut document, plan.uncounted_stop_cost, money);
    frame.add_risks(&mut document, alone);

    let mut summary = frame::summary(plan);
    summary["stops"] = work::stops_json(plan);
    inspections::with_list(Output::new(document, summary), alone)
}

/// Spending by period, unless the budgets show all of it.
fn add_spending(page: &mut Document, alone: &[UnitPlan]) {
    let UnitPlan { case, plan, .. } = &alone[0];
    let is_all_budgeted = plan.actions().iter().all(|action| {
        case.unit()
            .budgets()
            .any(|(_, budget)| budget.steps.contains(&action.step.0))
    });
    if is_all_budgeted {
        return;
    }
    let outlays = case.unit().outlays(plan);
    let work: Vec<_> = outlays.iter().map(|outlay| outlay.work).collect();
    let stops: Vec<_> = outlays.iter().map(|outlay| outlay.occasion).collect();
    page.heading("Spending on planned work and stops, not discounted");
    page.bars(spending::bars(
        case,
        &[("Work", &work), (cost::occasion_label(case), &stops)],
    ));
}
