//! What the page of a plan leads with: the next stop and the saving.

use opportune_model::{ActionKind, Model};
use opportune_simulation::{ExecutionPolicy, Saving, Source, saving};

use super::UnitPlan;
use crate::document::Document;
use crate::words::{self, Money};

/// A sentence names this many parts or units.
const NAMED: usize = 4;

/// Past these sums of parts × steps and parts × steps², pricing the practices would hold up the page.
const MOST_PART_STEPS: usize = 100_000;
const MOST_PART_SPANS: usize = 200_000_000;

/// The next stop, and any inspection that comes sooner because it needs none.
pub(super) fn add_next_work(document: &mut Document, plans: &[UnitPlan]) {
    add_next_stop(document, plans);
    let stop = plans
        .iter()
        .filter_map(|plan| plan.stops().first().copied())
        .min();
    let first = plans
        .iter()
        .flat_map(|plan| plan.plan.actions())
        .min_by_key(|action| action.step);
    if let Some(action) = first.filter(|action| stop.is_none_or(|stop| action.step < stop)) {
        let work = if action.kind == ActionKind::Inspect {
            "inspection"
        } else {
            "replacement"
        };
        document.text(format!(
            "The first {work} is {}.",
            words::on_step(&plans[0].case, action.step)
        ));
    }
}

fn add_next_stop(document: &mut Document, plans: &[UnitPlan]) {
    let firsts: Vec<_> = plans
        .iter()
        .filter_map(|plan| Some((*plan.stops().first()?, plan)))
        .collect();
    let Some(&(step, first)) = firsts.iter().min_by_key(|(step, _)| *step) else {
        return document.text("No stop is planned.");
    };
    let case = &first.case;
    let work = if plans.len() > 1 {
        let stopping = firsts
            .iter()
            .filter(|(own, _)| *own == step)
            .map(|(_, plan)| words::unit_name(&plan.case));
        format!(", for {}", words::some_of(stopping, NAMED))
    } else if first.adaptive.is_some() {
        ", and the rules decide its work".to_owned()
    } else {
        let clause = |kind: ActionKind| {
            let work = first
                .work()
                .filter(|(action, _)| action.step == step && action.kind == kind);
            let names = work.map(|(action, provisional)| {
                format!(
                    "{}{}",
                    words::part_name(case, action.part),
                    if provisional { " (provisional)" } else { "" }
                )
            });
            match Vec::from_iter(names) {
                names if names.is_empty() => None,
                names if names.len() > NAMED => Some(format!(
                    "{} {}",
                    kind.name(),
                    words::count(names.len(), "part")
                )),
                names => Some(format!("{} {}", kind.name(), names.join(", "))),
            }
        };
        let clauses: Vec<_> = [ActionKind::Replace, ActionKind::Inspect]
            .into_iter()
            .filter_map(clause)
            .collect();
        format!(": {}", clauses.join("; "))
    };
    document.text(format!(
        "The next stop is {}{work}.",
        words::on_step(case, step)
    ));
}

pub(super) fn add_saving(document: &mut Document, plans: &[UnitPlan]) {
    const SEE_COMPARE: &str = "For the saving against the usual practices, run opportune compare.";
    let horizon = plans[0].case.unit().horizon();
    let part_steps = plans
        .iter()
        .map(|plan| plan.case.unit().parts().len() * horizon)
        .sum::<usize>();
    if part_steps > MOST_PART_STEPS || part_steps * horizon > MOST_PART_SPANS {
        return document.text(SEE_COMPARE);
    }
    let models: Vec<_> = plans
        .iter()
        .map(|plan| Model::new(plan.case.unit().clone()))
        .collect();
    let conducts = plans.iter().map(|plan| match &plan.adaptive {
        Some(adaptive) => ExecutionPolicy::Adaptive(&adaptive.plan),
        None => ExecutionPolicy::ByRules(&plan.plan),
    });
    document.text(match saving(&Vec::from_iter(models.iter().zip(conducts))) {
        Ok(Some(saving)) => in_words(saving, plans),
        Ok(None) => {
            "No usual practice keeps every rule, so there is no saving to state.".to_owned()
        }
        Err(_) => SEE_COMPARE.to_owned(),
    });
}

fn in_words(
    Saving {
        practice,
        practice_cost,
        cost,
        margin,
        ..
    }: Saving,
    plans: &[UnitPlan],
) -> String {
    let case = &plans[0].case;
    let money = Money::new(cost, case.currency());
    let practice = match practice {
        Source::Overhaul(_) if plans.len() > 1 => {
            "overhauling each unit at a fixed interval".to_owned()
        }
        Source::Overhaul(period) => format!(
            "overhauling everything every {}",
            case.clock().duration(period)
        ),
        Source::OwnIntervals => "replacing each part at its own best age".to_owned(),
        _ => "running to failure".to_owned(),
    };
    let saved = practice_cost - cost;
    let is_clear = saved.abs() > margin.unwrap_or(0.0).max(1e-9 * cost.abs());
    let spread = margin.map_or(String::new(), |margin| format!(" ± {}", money.bare(margin)));
    let share = if practice_cost > 0.0 {
        format!(" ({})", words::per_cent(saved.abs() / practice_cost))
    } else {
        String::new()
    };
    let verdict = match is_clear {
        true => {
            format!(
                "{}{spread}{share} {} than",
                money.full(saved.abs()),
                if saved > 0.0 { "less" } else { "more" }
            )
        }
        false => "about the same as".to_owned(),
    };
    let against = format!("{verdict} the best usual practice, {practice}");
    if margin.is_none() {
        return format!("The plan costs {against}.");
    }
    let reason = match is_clear && saved < 0.0 && plans[0].adaptive.is_none() {
        true => {
            " The estimate leaves out the stops that moved replacements need; an adaptive plan counts them."
        }
        false => "",
    };
    format!(
        "In simulation, acting on each result, the plan costs {}: {against}.{reason}",
        money.full(cost)
    )
}
