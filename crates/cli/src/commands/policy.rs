use std::collections::BTreeSet;
use std::mem::ManuallyDrop;

use opportune_tables::read_inventory;

use crate::arguments::{CaseArguments, OutputArguments};
use crate::failure::Failure;
use crate::selection::find_unit;

/// Find each part's best policy on its own: run to failure, an age, or inspections
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune policy my-turbine\n  opportune policy parts.csv --occasion-cost 500 --format csv"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut inventory = read_inventory(&arguments.case.case, &arguments.case.overrides())?;
    if let Some(name) = &arguments.case.unit {
        let names = BTreeSet::from_iter(
            inventory
                .units
                .iter()
                .map(String::as_str)
                .filter(|name| !name.is_empty()),
        );
        find_unit(name, &Vec::from_iter(names))?;
        let rows = std::mem::take(&mut inventory.parts)
            .into_iter()
            .zip(std::mem::take(&mut inventory.units));
        (inventory.parts, inventory.units) = rows.filter(|(_, unit)| unit == name).unzip();
    }
    let advice = inventory
        .site
        .advise_all(&inventory.parts)
        .map_err(|problems| Failure::Usage(problems[0].to_string()))?;
    // The program is about to end, and freeing a large result piece by piece would add a tenth to its time.
    let output = ManuallyDrop::new(opportune_report::policy(&inventory, &advice));
    arguments.output.deliver(&output, &inventory.inputs)
}
