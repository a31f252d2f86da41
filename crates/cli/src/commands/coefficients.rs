use opportune_model::Model;
use opportune_report::{coefficient_count, coefficients};

use crate::arguments::{CaseArguments, OutputArguments, WorkArguments};
use crate::failure::Failure;

/// About as many rows as a spreadsheet opens.
const MAX_NUMBERS: usize = 1_000_000;

/// Show the chances, risks and inspection gains behind a plan
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  opportune coefficients my-turbine --component gearbox --format csv"
)]
pub(crate) struct Arguments {
    /// Only this part
    #[arg(long, value_name = "NAME")]
    component: Option<String>,
    /// Only intervals up to this long [default: the horizon]
    #[arg(long)]
    steps: Option<usize>,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let case = arguments.case.read_one(&WorkArguments::default())?;
    let names: Vec<_> = case
        .unit()
        .parts()
        .iter()
        .map(|part| part.name.as_str())
        .collect();
    let parts = match &arguments.component {
        None => (0..names.len()).collect(),
        Some(name) => vec![Failure::find("part", name, &names)?],
    };
    let model = Model::new(case.unit().clone());
    let steps = arguments
        .steps
        .unwrap_or(usize::MAX)
        .min(case.unit().horizon());
    let numbers = coefficient_count(&model, &parts, steps);
    if numbers > MAX_NUMBERS {
        let advice = "choose one part with --component, or lower --steps";
        return Err(Failure::Usage(format!(
            "the tables would hold about {numbers} numbers, over the limit of {MAX_NUMBERS}; {advice}"
        )));
    }
    arguments
        .output
        .deliver(&coefficients(&case, &model, &parts, steps), case.inputs())
}
