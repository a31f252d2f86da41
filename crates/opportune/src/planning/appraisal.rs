//! What plans save against the usual practices, and the risk that they leave.

use std::fmt;

use opportune_deterioration::{LastObservation, Risk};
use opportune_model::{ActionKind, HiddenChain, Model, Part, Step, Unit};
use opportune_simulation::{ExecutionPolicy, Saving};

use crate::planning::unit_plan::UnitPlan;

/// Past these sums of parts × steps and of parts × steps², pricing the practices would take more
/// than a few seconds.
const MOST_PART_STEPS: usize = 100_000;
const MOST_PART_SPANS: usize = 200_000_000;

/// More curves than this are never looked at, and those of a large unit would fill memory.
const MOST_CURVES: usize = 24;

/// Figures that help to judge plans. They can take a simulation, so they are made on request.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Appraisal {
    /// All the plans together against the cheapest usual practice that keeps the rules.
    pub saving: Result<Saving, NoSaving>,
    /// The parts that can fail, from the most at risk. It is empty for a fleet.
    pub risks: Vec<PartRisk>,
}

/// Why an [`Appraisal`] states no saving.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoSaving {
    /// No usual practice keeps every rule.
    NoPractice,
    /// The practices could not be priced quickly. [`compare`](crate::compare) takes the time.
    NotPriced,
}

impl fmt::Display for NoSaving {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NoPractice => "no usual practice keeps every rule",
            Self::NotPriced => "the usual practices could not be priced quickly",
        })
    }
}

impl std::error::Error for NoSaving {}

/// The chance that a part has failed since its last planned replacement, if every date is kept.
/// Under an adaptive plan, it is the chance if the part is left alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PartRisk {
    /// The position of the part in its unit.
    pub part: usize,
    /// The highest chance within the horizon.
    pub peak: f64,
    /// The chance by step, for the 24 parts most at risk; empty for the others. A step with a
    /// replacement has two points: before it and after.
    pub curve: Vec<RiskPoint>,
}

/// A point on the curve of a [`PartRisk`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RiskPoint {
    /// When.
    pub step: Step,
    /// The chance of having failed by then.
    pub chance: f64,
}

/// Appraises `plans`, unless there are none. Risks are given only for a unit that `is_alone`.
pub fn appraise<'a>(
    plans: impl IntoIterator<Item = &'a UnitPlan>,
    is_alone: bool,
) -> Option<Appraisal> {
    let plans: Vec<_> = plans.into_iter().collect();
    let first = plans.first()?;
    Some(Appraisal {
        saving: saving(&plans),
        risks: if is_alone { risks(first) } else { Vec::new() },
    })
}

fn saving(plans: &[&UnitPlan]) -> Result<Saving, NoSaving> {
    // The practices of a fleet that shares anything are only priced all together.
    if !plans[0].case.shared_rules().is_empty() {
        return Err(NoSaving::NotPriced);
    }
    let horizon = plans[0].case.unit().horizon();
    let parts: usize = plans
        .iter()
        .map(|plan| plan.case.unit().parts().len())
        .sum();
    let part_steps = parts * horizon;
    if part_steps > MOST_PART_STEPS || part_steps * horizon > MOST_PART_SPANS {
        return Err(NoSaving::NotPriced);
    }
    let models: Vec<_> = plans
        .iter()
        .map(|plan| Model::new(plan.case.unit().clone()))
        .collect();
    let policies = plans.iter().map(|plan| match &plan.adaptive {
        Some(adaptive) => ExecutionPolicy::Adaptive(adaptive),
        None => ExecutionPolicy::ByRules(&plan.plan),
    });
    let units: Vec<_> = models.iter().zip(policies).collect();
    match opportune_simulation::saving(&units) {
        Ok(saving) => saving.ok_or(NoSaving::NoPractice),
        Err(_) => Err(NoSaving::NotPriced),
    }
}

fn risks(plan: &UnitPlan) -> Vec<PartRisk> {
    let unit = plan.case.unit();
    let mut replacements = vec![Vec::new(); unit.parts().len()];
    // An adaptive plan has no dates for most of its work.
    if plan.adaptive.is_none() {
        for action in plan.plan.actions() {
            if action.kind == ActionKind::Replace {
                replacements[action.part].push(action.step.0);
            }
        }
    }

    let mut risks = Vec::new();
    for (part, steps) in replacements.iter().enumerate() {
        let curve = risk_curve(unit, part, steps);
        let peak = curve.iter().map(|point| point.chance).fold(0.0, f64::max);
        if peak > 0.0 {
            risks.push(PartRisk {
                part,
                peak,
                curve: Vec::new(),
            });
        }
    }
    risks.sort_by(|a, b| b.peak.total_cmp(&a.peak));
    for risk in risks.iter_mut().take(MOST_CURVES) {
        risk.curve = risk_curve(unit, risk.part, &replacements[risk.part]);
    }
    risks
}

/// 1 − S(t − r), where S is the part's survival and r is the latest of its `replacements`.
fn risk_curve(unit: &Unit, part: usize, replacements: &[usize]) -> Vec<RiskPoint> {
    let part = &unit.parts()[part];
    let risk = Risk::new(part.law.clone(), part.failure, unit.discount());
    if part.needs_beliefs() {
        return risk_from_belief(part, unit.horizon());
    }
    let mut curve = Vec::new();
    let mut start = 0;
    let mut observation = part.origin();
    for &end in replacements.iter().chain([&unit.horizon()]) {
        for (step, survival) in (start..).zip(risk.survival(observation, end - start)) {
            curve.push(RiskPoint {
                step: Step(step),
                chance: (1.0 - survival).clamp(0.0, 1.0),
            });
        }
        start = end;
        observation = LastObservation::NEW;
    }
    curve
}

/// The same for a `part` that is left alone, and of which there is only a belief.
fn risk_from_belief(part: &Part, horizon: usize) -> Vec<RiskPoint> {
    let mut belief = part.filtered().at_start;
    let age = part.origin().wear_age();
    let chain = HiddenChain::new(part, age + horizon);
    let mut curve = Vec::new();
    for step in 0..=horizon {
        let working: f64 = belief[..belief.len() - 1].iter().sum();
        curve.push(RiskPoint {
            step: Step(step),
            chance: (1.0 - working).clamp(0.0, 1.0),
        });
        belief = chain.carried(&belief, age + step);
    }
    curve
}
