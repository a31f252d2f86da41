//! What a what-if study must satisfy.

use super::inputs::{Action, CURRENT, DO_NOTHING, Goal, Inputs, Policy, Scenario};
use crate::problem::{Checks, Invalid};

/// The most states: the matrix exponential takes cubic time.
const MAX_STATES: usize = 600;
const MAX_REPAIRS: usize = 30;
const MAX_POLICIES: usize = 100;
const MAX_SCENARIOS: usize = 100;
const MAX_ITERATIONS: usize = 20_000;

/// The most for states³ × matrix exponentials, which keeps a study to seconds.
const MAX_WORK: f64 = 5e9;

/// The longest time over the shortest stay. The exponential takes a squaring for each factor of 2.
pub(super) const MAX_STIFFNESS: f64 = 1e10;

/// Room for the rounding in chances such as 0.8 + 0.15 + 0.05.
pub(super) const ROUNDING: f64 = 1e-9;

pub(super) fn check(inputs: &Inputs) -> Result<(), Vec<Invalid>> {
    let mut checks = Checks::default();
    sizes(inputs, &mut checks);
    checks.finish()?;

    let mut checks = Checks::default();
    equipment(inputs, &mut checks);
    repairs(inputs, &mut checks);
    let tuning = &inputs.tuning;
    checks.require(
        (1e-12..=0.1).contains(&tuning.tolerance),
        &["tuning", "tolerance"],
        "must be from 1e-12 to 0.1",
    );
    let reason = format!("must be from 1 to {MAX_ITERATIONS}");
    checks.require(
        (1..=MAX_ITERATIONS).contains(&tuning.max_iterations),
        &["tuning", "max_iterations"],
        reason,
    );
    for (index, own) in inputs.policies.iter().enumerate() {
        let is_new = inputs.policies[..index]
            .iter()
            .all(|other| other.name != own.name);
        checks.require(
            is_new,
            &["policy", &own.name],
            "must have a name of its own",
        );
        policy(inputs, own, &mut checks);
    }
    for (index, own) in inputs.scenarios.iter().enumerate() {
        let is_new = inputs.scenarios[..index]
            .iter()
            .all(|other| other.name != own.name);
        checks.require(
            is_new,
            &["scenario", &own.name],
            "must have a name of its own",
        );
        scenario(inputs, own, &mut checks);
    }
    checks.finish()?;

    let mut checks = Checks::default();
    scales(inputs, &mut checks);
    checks.finish()
}

fn sizes(inputs: &Inputs, checks: &mut Checks) {
    let states = inputs.stages() * (2 + inputs.repairs.len()) + 1;
    checks.require(
        inputs.stages() > 0,
        &["stage_lives"],
        "must have the mean time in at least one stage",
    );
    let reason = format!(
        "gives {states} states with these repairs, over the limit of {MAX_STATES}; use fewer stages"
    );
    checks.require(states <= MAX_STATES, &["stage_lives"], reason);
    for (key, count, most) in [
        ("repair", inputs.repairs.len(), MAX_REPAIRS),
        ("policy", inputs.policies.len(), MAX_POLICIES),
        ("scenario", inputs.scenarios.len(), MAX_SCENARIOS),
    ] {
        checks.require(
            count <= most,
            &[key],
            format!("must have at most {most} sections"),
        );
    }
    let exponentials = 3 * (inputs.policies.len() + 2) + 6 * inputs.scenarios.len();
    checks.require(
        states > MAX_STATES || (states as f64).powi(3) * exponentials as f64 <= MAX_WORK,
        &["stage_lives"],
        format!(
            "gives {states} states, too many for so many policies and scenarios; split them \
            between files"
        ),
    );
}

fn equipment(inputs: &Inputs, checks: &mut Checks) {
    let are_lives = inputs
        .stage_lives
        .iter()
        .all(|life| (1e-15..=1e15).contains(life));
    checks.require(
        are_lives,
        &["stage_lives"],
        "must hold times above 0, from 1e-15 to 1e15",
    );
    let reason = format!(
        "must have {} falling numbers: the condition at the start of each stage, and then at \
         failure",
        inputs.stages() + 1
    );
    checks.require(has_conditions(inputs), &["conditions"], reason);
    condition(inputs, inputs.condition, &["condition"], checks);
    checks.positive(inputs.horizon, &["horizon"]);
    rates(
        inputs,
        &inputs.inspection_rates,
        &["inspection", "rate"],
        checks,
    );
    checks.amount(inputs.inspection_duration, &["inspection", "duration"]);
    checks.amount(inputs.inspection_cost, &["inspection", "cost"]);
    checks.amount(inputs.failure_duration, &["failure", "duration"]);
    checks.amount(inputs.failure_cost, &["failure", "cost"]);
    for (key, rate) in [
        ("discount_rate", inputs.discount_rate),
        ("inflation_rate", inputs.inflation_rate),
    ] {
        checks.require(
            rate > -1.0 && rate <= 1.0,
            &[key],
            "must be above -1 and at most 1; write 0.05 for 5% a year",
        );
    }
}

fn has_conditions(inputs: &Inputs) -> bool {
    inputs.conditions.len() == inputs.stages() + 1
        && inputs
            .conditions
            .iter()
            .all(|condition| condition.abs() <= 1e15)
        && inputs.conditions.windows(2).all(|pair| pair[0] > pair[1])
}

fn condition(inputs: &Inputs, value: f64, path: &[&str], checks: &mut Checks) {
    if has_conditions(inputs) {
        let (new, failed) = (inputs.conditions[0], inputs.conditions[inputs.stages()]);
        checks.require(
            value > failed && value <= new,
            path,
            format!("must be above {failed} (failed) and at most {new} (new)"),
        );
    }
}

fn rates(inputs: &Inputs, rates: &[f64], path: &[&str], checks: &mut Checks) {
    let reason = format!(
        "must be one rate, or a list with one for each of the {} stages",
        inputs.stages()
    );
    checks.require(rates.len() == inputs.stages(), path, reason);
    checks.require(
        rates.iter().all(|rate| (0.0..=1e15).contains(rate)),
        path,
        "must be from 0 to 1e15",
    );
}

fn repairs(inputs: &Inputs, checks: &mut Checks) {
    let are_chances = |values: &[f64]| values.iter().all(|value| (0.0..=1.0).contains(value));
    let mut sums = vec![0.0; inputs.stages()];
    for (index, repair) in inputs.repairs.iter().enumerate() {
        let path = |key| ["repair", repair.name.as_str(), key];
        let is_new = inputs.repairs[..index]
            .iter()
            .all(|other| other.name != repair.name);
        checks.require(
            is_new,
            &["repair", &repair.name],
            "must have a name of its own",
        );
        checks.amount(repair.duration, &path("duration"));
        checks.amount(repair.cost, &path("cost"));
        let is_outcome = are_chances(&repair.outcome)
            && (repair.outcome.iter().sum::<f64>() - 1.0).abs() <= ROUNDING;
        checks.require(
            is_outcome,
            &path("outcome"),
            "must have three chances that add up to 1: better, the same, worse",
        );
        let is_choice = repair.choice.len() == inputs.stages() && are_chances(&repair.choice);
        let reason = format!(
            "must have a chance from 0 to 1 for each of the {} stages",
            inputs.stages()
        );
        checks.require(is_choice, &path("choice"), reason);
        for (stage, (sum, chance)) in sums
            .iter_mut()
            .zip(&repair.choice)
            .enumerate()
            .filter(|_| is_choice)
        {
            let was_within = *sum <= 1.0 + ROUNDING;
            *sum += chance;
            let reason = format!(
                "brings the chances of a repair in stage {} to {sum:.4}; they must add up to 1 at \
                 most",
                stage + 1
            );
            checks.require(
                !was_within || *sum <= 1.0 + ROUNDING,
                &path("choice"),
                reason,
            );
        }
    }
}

fn policy(inputs: &Inputs, policy: &Policy, checks: &mut Checks) {
    let is_free = ![CURRENT, DO_NOTHING].contains(&policy.name.as_str());
    checks.require(
        is_free,
        &["policy", &policy.name],
        "is a policy that always exists; choose another name",
    );
    if let Some(own) = &policy.inspection_rates {
        rates(
            inputs,
            own,
            &["policy", &policy.name, "inspection_rate"],
            checks,
        );
    }
    for (index, (name, goal)) in policy.goals.iter().enumerate() {
        let (key, value) = match *goal {
            Goal::Frequency(value) => ("frequency", value),
            Goal::Factor(value) => ("frequency_factor", value),
        };
        let path = ["policy", &policy.name, key, name];
        checks.require(
            value == 0.0 || (1e-15..=1e15).contains(&value),
            &path,
            "must be 0, or from 1e-15 to 1e15",
        );
        let Some(repair) = inputs.repairs.iter().find(|repair| repair.name == *name) else {
            checks.require(false, &path, "must be the goal of one of the repairs");
            continue;
        };
        let is_first = policy.goals[..index].iter().all(|(other, _)| other != name);
        checks.require(
            is_first,
            &path,
            "is a second goal for the same repair; keep one",
        );
        let is_done = repair
            .choice
            .iter()
            .zip(&inputs.inspection_rates)
            .any(|(chance, rate)| chance * rate > 0.0);
        let is_multiple = matches!(*goal, Goal::Factor(factor) if factor > 0.0 && factor != 1.0);
        checks.require(
            is_done || !is_multiple,
            &path,
            "is a multiple of 0, as the repair is never done today; give a frequency",
        );
    }
}

fn scenario(inputs: &Inputs, scenario: &Scenario, checks: &mut Checks) {
    let path = |key| ["scenario", scenario.name.as_str(), key];
    checks.amount(scenario.delay, &path("delay"));
    checks.amount(scenario.cost, &path("cost"));
    let mut names = inputs
        .policies
        .iter()
        .map(|policy| policy.name.as_str())
        .chain([CURRENT, DO_NOTHING]);
    checks.require(
        names.any(|name| name == scenario.then),
        &path("then"),
        "must be the name of a policy",
    );
    if let Action::Refurbish(restored) = scenario.action {
        condition(inputs, restored, &path("condition"), checks);
    }
    if let Some(restored) = scenario.after_failure.filter(|_| has_conditions(inputs)) {
        let (new, last) = (inputs.conditions[0], inputs.conditions[inputs.stages() - 1]);
        let reason = format!(
            "must be from {last} to {new}: within the last stage, it would count as partly failed \
             again"
        );
        checks.require(
            (last..=new).contains(&restored),
            &path("after_failure"),
            reason,
        );
    }
}

/// The highest inspection rate that any policy has in a stage.
fn top_rate(inputs: &Inputs, stage: usize) -> f64 {
    let own = inputs
        .policies
        .iter()
        .filter_map(|policy| policy.inspection_rates.as_ref());
    own.map(|rates| rates[stage])
        .fold(inputs.inspection_rates[stage], f64::max)
}

/// The shortest mean stay in any state that takes time, under any policy.
pub(super) fn shortest_stay(inputs: &Inputs) -> f64 {
    let working = (0..inputs.stages())
        .map(|stage| (inputs.stage_lives[stage].recip() + top_rate(inputs, stage)).recip());
    let stops = inputs
        .repairs
        .iter()
        .map(|repair| repair.duration)
        .chain([inputs.inspection_duration, inputs.failure_duration]);
    working
        .chain(stops)
        .filter(|&stay| stay > 0.0)
        .fold(f64::INFINITY, f64::min)
}

/// Values that are each possible, but together out of range.
fn scales(inputs: &Inputs, checks: &mut Checks) {
    let shortest = shortest_stay(inputs);
    let reason = format!(
        "must be at most {MAX_STIFFNESS:e} times the shortest stay in a state, {shortest:.1e}; \
         write a negligible duration as 0"
    );
    checks.require(
        inputs.horizon <= MAX_STIFFNESS * shortest,
        &["horizon"],
        reason,
    );
    let reason = "is too long for these discount and inflation rates, which are per year";
    checks.require(
        inputs.net_discount().abs() * inputs.horizon <= 200.0,
        &["horizon"],
        reason,
    );
    // Each stage can multiply the life by the number of inspections in it.
    let digits: f64 = (1..inputs.stages())
        .map(|stage| (1.0 + top_rate(inputs, stage) * inputs.stage_lives[stage]).log10())
        .sum();
    let reason =
        "has so many stages, inspected so often, that the life could pass 1e200 years; use fewer";
    checks.require(digits <= 200.0, &["stage_lives"], reason);
}
