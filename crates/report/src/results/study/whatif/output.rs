//! The whole output for a `whatif` study.

use opportune_policy::whatif::{Analysis, Inputs};

use crate::base::words::Money;
use crate::render::output::Output;
use crate::results::study::whatif::{charts, summary, text, warnings};

/// Policies and scenarios side by side with continuing as before.
pub fn whatif_study(inputs: &Inputs, analysis: &Analysis) -> Output {
    let money = money(analysis);
    let mut document = text::document(inputs, analysis, money);
    charts::add(&mut document, analysis, money.is_some());
    summary::output(document, inputs, analysis).with_warnings(warnings::all(inputs, analysis))
}

/// How to show costs, if the study has any.
fn money(analysis: &Analysis) -> Option<Money<'static>> {
    let policies = analysis
        .policies
        .iter()
        .map(|policy| policy.present_value.total());
    let scenarios = analysis
        .scenarios
        .iter()
        .map(|scenario| scenario.outlook.present_value.total());
    let largest = policies.chain(scenarios).fold(0.0, f64::max);
    (largest > 0.0).then(|| Money::new(largest, None))
}
