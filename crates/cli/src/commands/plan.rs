use std::sync::atomic::AtomicUsize;

use opportune_report::UnitPlan;
use opportune_simulation::sweep;
use opportune_solver::{solve_adaptive, solve_with_progress};

use crate::arguments::{
    AdaptiveArguments, CaseArguments, OutputArguments, SolveArguments, WorkArguments,
};
use crate::failure::Failure;
use crate::sweep::{Range, variants};

/// Find the cheapest plan: when to stop, what to replace and what to inspect
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune plan my-turbine --out results\n  opportune plan my-turbine --adaptive\n  opportune plan my-turbine --sweep failure_cost=50%..200%:7\n  opportune plan components.csv --horizon 60 --occasion-cost 20"
)]
pub(crate) struct Arguments {
    /// Plan again at N values of occasion_cost, discount_rate, a COLUMN or a PART.COLUMN, and show what keeping the
    /// plan would lose. The ends may be per cents of today's value; for discount_rate, 5% is the rate itself
    #[arg(long, value_name = "NAME=FROM..TO:N")]
    sweep: Option<Range>,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: AdaptiveArguments,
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
    let (units, plans) = arguments.case.select(&fleet)?.work_on(
        &arguments.kind.start(&arguments.solve)?,
        1,
        |job| {
            if arguments.kind.adaptive {
                let plan =
                    job.searching(|report| solve_adaptive(job.model, job.options, report))?;
                return Ok(UnitPlan::adaptive(job.case, plan, job.options.will_replan));
            }
            let solution =
                job.searching(|report| solve_with_progress(job.model, job.options, report))?;
            Ok(UnitPlan::new(job.case, job.model, &solution))
        },
    )?;
    let output = (!plans.is_empty()).then(|| opportune_report::plan(&units, plans));
    arguments.output.deliver_for(&units, output, fleet.inputs())
}

fn run_sweep(arguments: &Arguments, range: &Range) -> Result<(), Failure> {
    if arguments.kind.adaptive {
        let reason = "--sweep prices a plan with fixed dates at each value, so it can't take --adaptive; leave one out";
        return Err(Failure::Usage(reason.into()));
    }
    let fleet = arguments.case.read(&arguments.work)?;
    let selection = arguments.case.select_one(&fleet, "--sweep")?;
    let (input, variants) = variants(&selection.cases()[0], range)?;
    let (units, mut results) = selection.work_on(&arguments.solve.start()?, 1, |job| {
        let base = job.searching(|report| solve_with_progress(job.model, job.options, report))?;
        let done = AtomicUsize::new(0);
        let points = job.counting(&done, variants.len(), "values", || {
            sweep(&variants, &base.plan, job.options, &done)
        })?;
        Ok((UnitPlan::new(job.case, job.model, &base), points))
    })?;
    let output = results
        .pop()
        .map(|(base, points)| opportune_report::sweep(&units, base, &input, &points));
    arguments.output.deliver_for(&units, output, fleet.inputs())
}
