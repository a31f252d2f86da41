//! Reads a case, plans it, and prints the work.
//!
//!     cargo run --release --example plan -- data/wind-turbine

use std::error::Error;
use std::io::Write;
use std::path::Path;

use opportune::{PlanRequest, ReadRequest};

fn main() -> Result<(), Box<dyn Error>> {
    let case = std::env::args_os().nth(1).ok_or("name a case folder")?;
    print_work(Path::new(&case), &mut std::io::stdout())
}

fn print_work(case: &Path, output: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let fleet = opportune::read(case, &ReadRequest::default())?;
    let plans = opportune::plan(&fleet, &PlanRequest::default())?;

    for unit in &plans.units {
        let name = unit.case.name().unwrap_or("The unit");
        let plan = match &unit.result {
            Ok(plan) => plan,
            Err(reason) => {
                writeln!(output, "{name}: {reason}")?;
                continue;
            }
        };
        writeln!(output, "{name} costs {:.2}", plan.cost.total())?;
        for work in plan.work() {
            let when = unit.case.clock().label(work.action.step.0 as i64);
            writeln!(
                output,
                "  {when}: {} {}",
                work.action.kind.name(),
                work.component
            )?;
        }
    }
    Ok(())
}

#[test]
fn it_prints_each_units_work_or_why_it_has_none() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let settings = "horizon = 12\noccasion_cost = 20\nend = 'stop'\nhours = 8";
    let parts = "unit,component,model,life,replace_cost,hours\n\
                 pump,seal,fixed,6,5,1\npump,belt,fixed,8,3,1\nfan,rotor,fixed,6,5,9";
    std::fs::write(folder.path().join("case.toml"), settings)?;
    std::fs::write(folder.path().join("components.csv"), parts)?;

    let mut output = Vec::new();
    print_work(folder.path(), &mut output)?;
    assert_eq!(
        String::from_utf8(output)?,
        "pump costs 28.00\n  step 6: replace seal\n  step 6: replace belt\n\
         fan: no plan keeps every rule\n"
    );
    Ok(())
}
