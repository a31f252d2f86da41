//! The rules of a unit in words: as they stand, and where a plan breaks them.

use opportune_deterioration::FailureMode;
use opportune_model::{ActionKind, Activity, BrokenRule, Operation, Part, Rule, Violation};
use opportune_tables::Case;

use crate::base::words::{self, part_name};
use crate::sections::sharing::terms;
use crate::sections::units::Units;

/// A fleet's warnings name this many broken rules.
const NAMED_RULES: usize = 10;

/// A warning for each rule that a plan breaks, from the `violations` in each of `units`.
pub(crate) fn broken_rules(units: &Units, violations: &[Vec<Violation>]) -> Vec<String> {
    let most = units.most_named(NAMED_RULES);
    let mut warnings = Vec::new();
    let mut unnamed = 0;
    for (case, own) in units.planned().zip(violations) {
        for broken in own {
            if warnings.len() < most {
                let rule = of_unit(units, case, broken);
                warnings.push(format!("the plan breaks a rule: {rule}"));
            } else {
                unnamed += 1;
            }
        }
    }
    if unnamed > 0 {
        let rest = words::count(unnamed, "more rule");
        warnings.push(format!(
            "the plan breaks {rest}; `opportune compare` lists them"
        ));
    }
    warnings
}

/// A `broken` rule after the name of its unit, unless all the `units` share it.
pub(crate) fn of_unit(units: &Units, case: &Case, broken: &Violation) -> String {
    match broken.rule {
        BrokenRule::Shared { .. } => violation(case, broken),
        _ => units.about(case, &violation(case, broken)),
    }
}

fn done(kind: ActionKind) -> &'static str {
    if kind == ActionKind::Replace {
        "replaced"
    } else {
        "inspected"
    }
}

/// A broken rule, with its part and its date.
pub(crate) fn violation(case: &Case, violation: &Violation) -> String {
    let clock = case.clock();
    let name = violation
        .part
        .map_or("the unit", |part| part_name(case, part));
    let when = words::when(clock, violation.step);
    let repair_name = |repair: usize| {
        let part = violation.part.map(|part| &case.unit().parts()[part]);
        part.map_or("", |part| &part.repairs[repair].name)
    };
    match violation.rule {
        BrokenRule::LifeLeft { left, needed } => format!(
            "{name} has {} of its life left at the end, under its life_left of {}",
            clock.duration(left),
            clock.duration(needed)
        ),
        BrokenRule::InspectionOverdue => {
            format!("{name} is not inspected by {when}, as its inspect_every asks")
        }
        BrokenRule::FailureChance => {
            format!("{name} runs on from {when}, above its max_failure_chance")
        }
        BrokenRule::NotReplaceable => {
            format!("{name} is replaced at {when}, but has no replace_cost")
        }
        BrokenRule::RepairUsedUp(repair) => {
            format!(
                "{name} is repaired ({}) at {when}, past its max_repairs",
                repair_name(repair)
            )
        }
        BrokenRule::RepairWithoutInspection(repair) => format!(
            "{name} is repaired ({}) at {when}, with no inspection to find its state",
            repair_name(repair)
        ),
        BrokenRule::FixedRepairMissing(repair) => format!(
            "{name} is not repaired ({}) at {when}, though that work is fixed",
            repair_name(repair)
        ),
        BrokenRule::BarredRepair(repair) => format!(
            "{name} is repaired ({}) at {when}, when that is forbidden or the site is closed",
            repair_name(repair)
        ),
        BrokenRule::MaxLife { age, limit } => {
            format!(
                "{name} is {} old at {when}, past its max_life of {}",
                clock.duration(age),
                clock.duration(limit)
            )
        }
        BrokenRule::MinLife { age, limit } => {
            let age = clock.duration(age);
            let limit = clock.duration(limit);
            format!("{name} is replaced at {when} when {age} old, under its min_life of {limit}")
        }
        BrokenRule::DueAtOnce => {
            format!("{name} has failed or is past its max_life, and is not replaced at {when}")
        }
        BrokenRule::NotInspectable => {
            format!(
                "{name} is inspected at {when}, but has no inspect_cost or no condition to observe"
            )
        }
        BrokenRule::FixedWorkMissing(kind) => {
            format!(
                "{name} is not {} at {when}, though that work is fixed",
                done(kind)
            )
        }
        BrokenRule::ForbiddenWork(kind) => format!(
            "{name} is {} at {when}, though that work is forbidden",
            done(kind)
        ),
        BrokenRule::Closed(kind) => format!(
            "{name} is {} at {when}, when the site is closed",
            done(kind)
        ),
        BrokenRule::Hours { needed, limit } => {
            format!(
                "the work at {when} takes {}, and the crew has {}",
                hours(needed),
                words::amount(limit)
            )
        }
        BrokenRule::Requires(other) => {
            format!(
                "{name} is replaced at {when} without {}, which it requires",
                part_name(case, other)
            )
        }
        BrokenRule::Shared { limit, used } => {
            terms::breach(case, &case.shared_rules().limits[limit], used)
        }
        BrokenRule::Budget { budget, spent } => {
            let limit = case.unit().site().budgets[budget].limit;
            let over = money(case, spent - limit);
            let spent = money(case, spent);
            format!(
                "the work costs {spent}, which is {over} over {}",
                budget_name(case, budget)
            )
        }
        _ => format!("the work on {name} at {when} is outside the plan"),
    }
}

/// As in "the 2028 budget", or "the budget for steps 0 to 9".
pub(crate) fn budget_name(case: &Case, position: usize) -> String {
    match case
        .clock()
        .period(case.unit().site().budgets[position].steps.clone())
    {
        period if period.contains(' ') => format!("the budget for {period}"),
        period => format!("the {period} budget"),
    }
}

pub(crate) fn money(case: &Case, amount: f64) -> String {
    case.currency().map_or(words::amount(amount), |currency| {
        format!("{} {currency}", words::amount(amount))
    })
}

pub(crate) fn hours(hours: f64) -> String {
    format!(
        "{} hour{}",
        words::amount(hours),
        if hours == 1.0 { "" } else { "s" }
    )
}

/// As in "replacing seal at step 4".
pub(crate) fn work(case: &Case, work: impl Into<Activity>) -> String {
    let action = work.into();
    let doing = match action.operation {
        Operation::Replace => "replacing",
        Operation::Inspect => "inspecting",
        _ => "repairing",
    };
    format!(
        "{doing} {} at {}",
        words::subject(case, part_name(case, action.part), action),
        words::when(case.clock(), action.step)
    )
}

/// The column that sets the longest life of a part.
pub(crate) fn life_column(case: &Case, part: usize) -> &'static str {
    let part = &case.unit().parts()[part];
    if part.life_limit() == part.max_life {
        "max_life"
    } else {
        "life"
    }
}

/// A part's cap on its chance of failure, with the time that it is for.
fn cap(case: &Case, part: &Part) -> String {
    let per_cent = words::number(100.0 * part.max_failure_chance.unwrap_or_default());
    match part.failure {
        FailureMode::Hidden => format!("{per_cent}%"),
        _ => format!("{per_cent}% a {}", case.clock().step_name()),
    }
}

/// What a rule demands.
pub(crate) fn demand(case: &Case, rule: &Rule) -> String {
    let unit = case.unit();
    let clock = case.clock();
    let name = |part| part_name(case, part);
    match *rule {
        Rule::Budget(budget) => {
            format!(
                "{} is {}",
                budget_name(case, budget),
                money(case, unit.site().budgets[budget].limit)
            )
        }
        Rule::Hours => match unit.site().hours {
            Some(limit)
                if unit
                    .site()
                    .calendar
                    .iter()
                    .all(|entry| entry.hours.is_none()) =>
            {
                format!("the crew has {} a {}", hours(limit), clock.step_name())
            }
            _ => "the crew's hours are limited, as the calendar says".to_owned(),
        },
        Rule::Closed(ref steps) => format!("the site is closed {}", words::during(clock, steps)),
        Rule::MaxLife(part) => {
            let limit = clock.duration(unit.parts()[part].life_limit().unwrap_or_default());
            format!(
                "{} has a {} of {limit}",
                name(part),
                life_column(case, part)
            )
        }
        Rule::MinLife(part) => {
            format!(
                "{} has a min_life of {}",
                name(part),
                clock.duration(unit.parts()[part].min_life)
            )
        }
        Rule::Due(part, step) => {
            format!(
                "{} has failed or cannot keep its life, so it is due at {}",
                name(part),
                words::when(clock, step)
            )
        }
        Rule::Requires(part, other) => format!("{} requires {}", name(part), name(other)),
        Rule::Fixed(action) => format!("{} is fixed", work(case, action)),
        Rule::Forbidden(action) => format!("{} is forbidden", work(case, action)),
        Rule::FixedRepair(repair) => format!("{} is fixed", work(case, repair)),
        Rule::ForbiddenRepair(repair) => format!("{} is forbidden", work(case, repair)),
        Rule::LifeLeft(part) => {
            let left = clock.duration(unit.life_left(part));
            format!(
                "{} must have {left} of its life left at the end",
                name(part)
            )
        }
        Rule::InspectEvery(part) => {
            let longest = clock.duration(unit.parts()[part].inspect_every.unwrap_or_default());
            format!("{} must be inspected every {longest}", name(part))
        }
        Rule::FailureChance(part) => format!(
            "{} has a max_failure_chance of {}",
            name(part),
            cap(case, &unit.parts()[part])
        ),
        Rule::MaxRepairs(part) => format!("the repairs of {} have a max_repairs", name(part)),
        _ => "another rule of the site".to_owned(),
    }
}
