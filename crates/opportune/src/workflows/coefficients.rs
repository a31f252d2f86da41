//! The numbers behind a plan. `docs/dated.md` defines them.

use std::path::PathBuf;

use opportune_deterioration::{LastObservation, State, Strategy, WearLaw};
use opportune_model::Model;
use opportune_tables::{Case, Diagnostic, Fleet, Message};

use crate::base::error::Error;
use crate::base::names::find;
use crate::base::outcome::Warning;
use crate::planning::selection::Selection;

/// About as many rows as a spreadsheet opens.
const MAX_NUMBERS: usize = 1_000_000;

/// Which coefficients to give.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CoefficientsRequest {
    /// The name of the unit, which a fleet needs.
    pub unit: Option<String>,
    /// The name of the only part to give. The default is all of them.
    pub component: Option<String>,
    /// The longest interval to give. The default, and the most, is the horizon.
    pub steps: Option<usize>,
}

/// The result of [`coefficients`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Coefficients {
    /// The unit.
    pub case: Case,
    /// The parts that were asked for.
    pub parts: Vec<PartCoefficients>,
    /// What a planner should know about the unit's input.
    pub warnings: Vec<Warning>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
}

/// The coefficients of one part. Lists run over the length u of an interval, from 0.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PartCoefficients {
    /// The position of the part in its unit.
    pub part: usize,
    /// δ, the gain from putting a replacement off by a step.
    pub delay_gain: f64,
    /// The long-run cost per step, which is δ unless the case gives one.
    pub long_run_cost: f64,
    /// r_u, the chance that a new part has failed.
    pub failure_chance: Vec<f64>,
    /// R, the expected cost of failures and running, from new.
    pub risk: Vec<f64>,
    /// R from what the history tells.
    pub risk_from_history: Vec<f64>,
    /// α, the correction of R.
    pub risk_correction: Vec<f64>,
    /// g_s, the chance of each state after s steps, as `transitions[s][from][to]`. Index 0 is the
    /// state of a new part.
    pub transitions: Vec<Vec<Vec<f64>>>,
    /// What an inspection is worth, if the part can have one.
    pub inspection: Option<InspectionCoefficients>,
}

/// What an inspection of a part is worth, by when it is made.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct InspectionCoefficients {
    /// u(k), the steps to wait after finding each state.
    pub waits: Vec<usize>,
    /// C⁽¹⁾, for an inspection between two replacements.
    pub from_new: Vec<TimedValue>,
    /// C⁽²⁾, for one between the start and the first replacement.
    pub from_history: Vec<TimedValue>,
    /// β, the correction of C⁽¹⁾.
    pub corrections: Vec<TimedValue>,
}

/// A coefficient for one timing of an inspection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TimedValue {
    /// s, the steps from the start of the interval to the inspection.
    pub before: usize,
    /// u, the steps from the inspection to the replacement.
    pub after: usize,
    /// The coefficient.
    pub value: f64,
}

/// Gives the chances, risks and inspection gains behind the dated plan of one unit.
///
/// # Errors
/// If there is no such unit or part, a fleet is given and no unit is named, or the tables would
/// hold over a million numbers.
pub fn coefficients(fleet: &Fleet, request: &CoefficientsRequest) -> Result<Coefficients, Error> {
    let case = &Selection::one(fleet, request.unit.as_deref(), "this workflow")?.cases()[0];
    let unit = case.unit();
    let names: Vec<_> = unit.parts().iter().map(|part| part.name.as_str()).collect();
    let parts = match &request.component {
        None => (0..names.len()).collect(),
        Some(name) => vec![find("part", name, &names)?],
    };
    let model = Model::new(unit.clone());
    let steps = request.steps.unwrap_or(usize::MAX).min(unit.horizon());
    let numbers = coefficient_count(&model, &parts, steps);
    if numbers > MAX_NUMBERS {
        let problem = format!(
            "the tables would hold about {numbers} numbers, over the limit of {MAX_NUMBERS}"
        );
        let message = Message::new(problem)
            .text("; choose one part with ")
            .option("component")
            .text(", or lower ")
            .option("steps");
        return Err(Error::Request(message));
    }
    Ok(Coefficients {
        case: case.clone(),
        parts: parts
            .iter()
            .map(|&part| part_coefficients(&model, part, steps))
            .collect(),
        warnings: Warning::of_model(model.warnings()),
        notes: fleet.notes().to_vec(),
        inputs: fleet.inputs().to_vec(),
    })
}

/// About how many numbers the coefficients of these `parts` hold, up to so many `steps`.
pub fn coefficient_count(model: &Model, parts: &[usize], steps: usize) -> usize {
    let mut numbers = 0;
    for &part in parts {
        let strategy = model.coefficients(part).strategy();
        let waits = strategy.map_or(0, |strategy| strategy.longest_wait.min(steps));
        let states = model.unit().parts()[part].law.states();
        // For each length: g, the three inspection tables, and the four lists.
        numbers += (steps + 1) * (states.pow(2) + 3 * waits + 4);
    }
    numbers
}

/// The coefficients of one `part`, up to so many `steps` or the horizon.
pub fn part_coefficients(model: &Model, part: usize, steps: usize) -> PartCoefficients {
    let steps = steps.min(model.unit().horizon());
    let tables = model.coefficients(part);
    let law = &tables.risk().law;
    let long_run_cost = tables.long_run().cost_per_step;
    let survival = law.survival(LastObservation::NEW, steps);
    let from_history = model.first_outlook(part);
    PartCoefficients {
        part,
        delay_gain: tables
            .strategy()
            .map_or(long_run_cost, |strategy| strategy.delay_gain),
        long_run_cost,
        failure_chance: (0..=steps).map(|length| 1.0 - survival[length]).collect(),
        risk: (0..=steps)
            .map(|length| tables.when_new().risk(length))
            .collect(),
        risk_from_history: (0..=steps)
            .map(|length| from_history.risk(length))
            .collect(),
        risk_correction: (0..=steps)
            .map(|length| tables.risk_correction(length))
            .collect(),
        transitions: transitions(law, steps),
        inspection: tables
            .strategy()
            .map(|strategy| inspection(model, part, strategy, steps)),
    }
}

fn transitions(law: &WearLaw, steps: usize) -> Vec<Vec<Vec<f64>>> {
    let mut matrices = vec![Vec::new(); steps + 1];
    for from in (0..law.states()).map(State::from_index) {
        let chances = law.transitions(from, steps);
        for (matrix, row) in matrices.iter_mut().zip(chances.rows()) {
            matrix.push(row.to_vec());
        }
    }
    matrices
}

fn inspection(
    model: &Model,
    part: usize,
    strategy: &Strategy,
    steps: usize,
) -> InspectionCoefficients {
    let tables = model.coefficients(part);
    let first = model.first_outlook(part);
    let longest = strategy.longest_wait;
    // A part that was seen in the first step has nothing new to show in it.
    let soonest = usize::from(first.origin().steps_ago == 0);
    InspectionCoefficients {
        waits: strategy.waits.clone(),
        from_new: by_timing(1, steps, longest, |before, after| {
            tables.information(tables.when_new(), before, after)
        }),
        from_history: by_timing(soonest, steps, longest, |before, after| {
            tables.information(first, before, after)
        }),
        corrections: by_timing(1, steps, longest, |before, after| {
            tables.information_correction(before, after)
        }),
    }
}

/// The `value` for each inspection from the `soonest` on, and each wait that fits in `steps`.
fn by_timing(
    soonest: usize,
    steps: usize,
    longest_wait: usize,
    value: impl Fn(usize, usize) -> f64,
) -> Vec<TimedValue> {
    let mut values = Vec::new();
    for before in soonest..steps {
        for after in 1..=longest_wait.min(steps - before) {
            values.push(TimedValue {
                before,
                after,
                value: value(before, after),
            });
        }
    }
    values
}
