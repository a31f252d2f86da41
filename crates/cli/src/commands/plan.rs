use opportune::{PlanKind, PlanRequest, SweepRange, SweepRequest};
use opportune_report::draw;

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::output::OutputArguments;
use crate::arguments::solve::{KindArguments, SolveArguments};
use crate::failure::Failure;
use crate::terminal::shortfall::Shortfall;

/// Find the cheapest plan: when to stop, what to replace and what to inspect
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    opportune plan my-turbine --out results\n  \
    opportune plan my-turbine --no-inspections\n  \
    opportune plan my-turbine --sweep failure_cost=50%..200%:7\n  \
    opportune plan components.csv --horizon 60 --occasion-cost 20")]
pub(crate) struct Arguments {
    /// Plan again at N values of occasion_cost, discount_rate, a COLUMN or a PART.COLUMN, and show
    /// what keeping the plan would lose. The ends may be per cents of today's value; for
    /// discount_rate, 5% is the rate itself. budget, fleet_stops and fleet_hours are varied for the
    /// whole fleet
    #[arg(long, value_name = "NAME=FROM..TO:N")]
    sweep: Option<SweepRange>,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: KindArguments,
    /// Choose the next work for planning again after each result, failure and stop
    #[arg(long, conflicts_with = "dated", help_heading = "Kind of plan")]
    will_replan: bool,
    /// Don't plan again with the laws at the ends of their intervals, to show how much those matter
    #[arg(long, help_heading = "Kind of plan")]
    no_uncertainty: bool,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(range) = &arguments.sweep {
        return run_sweep(arguments, range);
    }
    let fleet = arguments.case.read(&arguments.work)?;
    let mut request = PlanRequest::default();
    request.unit.clone_from(&arguments.case.unit);
    request.kind = arguments.kind.resolve();
    request.will_replan = arguments.will_replan;
    request.uncertainty = !arguments.no_uncertainty;
    request.appraise = arguments.output.has_page();
    request.omit_rules = arguments.output.out.is_none() && request.kind != PlanKind::Adaptive;
    // The plans hold all that is still needed, so the fleet is dropped when they are made.
    let plans = arguments.solve.run(move |solve| {
        request.solve = solve;
        request.solve.check_estimates = arguments.output.has_text();
        opportune::plan(&fleet, &request)
    })?;
    let shortfall = Shortfall::of(&plans.units, &plans.notes)?;
    let inputs = plans.inputs.clone();
    arguments
        .output
        .deliver_for(draw::plans(plans), shortfall, &inputs)
}

fn run_sweep(arguments: &Arguments, range: &SweepRange) -> Result<(), Failure> {
    let mut request = SweepRequest::default();
    request.unit.clone_from(&arguments.case.unit);
    request.kind = arguments.kind.resolve();
    request.appraise = arguments.output.has_page();
    let fleet = arguments.case.read(&arguments.work)?;
    if range.is_of_shared_limit(&fleet) {
        let sweep = arguments.solve.run(|solve| {
            request.solve = solve;
            opportune::sweep_limits(&fleet, range, &request)
        })?;
        let shortfall = Shortfall::of(&sweep.base.units, &sweep.base.notes)?;
        let output = draw::limit_sweep(sweep);
        return arguments
            .output
            .deliver_for(Some(output), shortfall, fleet.inputs());
    }
    let sweep = arguments.solve.run(|solve| {
        request.solve = solve;
        request.solve.check_estimates = arguments.output.has_text();
        opportune::sweep(&fleet, range, &request)
    })?;
    let shortfall = Shortfall::of(&sweep.base.units, &sweep.base.notes)?;
    arguments
        .output
        .deliver_for(draw::sweep(sweep), shortfall, fleet.inputs())
}
