//! Seeded tiny fleets that share limits and campaigns, against every plan, the whole program on
//! HiGHS, and simulation.

use std::time::Duration;

use opportune::model::{Demand, Model, Resource};
use opportune::solver::Method;
use opportune::{
    Action, Fleet, NoPlan, Plan, PlanKind, PlanRequest, Plans, Sharing, SimulateRequest, Status,
    Step,
};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::cases::{Folder, assert_close, expected, read, reference, result};

/// HiGHS proves no finer gap.
const GAP: f64 = 1e-6;
const TOLERANCE: f64 = 1e-5;

/// Lives here are only a few steps long. Simulation then renews a part within its step, which a
/// plan's figures follow only to a few per cent.
const COARSE_STEPS: f64 = 0.03;

const COLUMNS: &str = "unit,component,model,life,states,shape,scale,age,replace_cost,failure_cost,\
                       inspect_cost,hours,group";

#[derive(Debug, Clone)]
struct Drawn {
    horizon: usize,
    /// By unit, the cells of each part from `model` on.
    units: Vec<Vec<String>>,
    occasion_cost: u32,
    runs_on: bool,
    closed: Option<usize>,
    own_hours: Option<u32>,
    campaign_cost: Option<u32>,
    stops: Option<u32>,
    hours: Option<u32>,
    /// For each half of the horizon.
    budget: Option<u32>,
    /// For the whole horizon, of the units of one type.
    type_budget: Option<u32>,
}

fn part(is_inspected: bool, has_groups: bool) -> impl Strategy<Value = String> {
    let numbers = (3..7, 0..3, 10..40, 60..250, 1..5, 1..5);
    (0..3, numbers, any::<bool>()).prop_map(move |(kind, numbers, is_in_group)| {
        let (life, age, cost, failure_cost, inspect_cost, hours) = numbers;
        let group = if has_groups && is_in_group {
            "crane"
        } else {
            ""
        };
        match kind {
            0 => format!("fixed,{life},,,,{age},{cost},,,{hours},{group}"),
            1 if is_inspected => {
                format!(
                    "stages,{life},4,,,{age},{cost},{failure_cost},{inspect_cost},{hours},{group}"
                )
            }
            _ => format!("weibull,,,3,{life},{age},{cost},{failure_cost},,{hours},{group}"),
        }
    })
}

fn fleet(
    units: impl Strategy<Value = Vec<Vec<String>>>,
    horizon: impl Strategy<Value = usize>,
) -> impl Strategy<Value = Drawn> {
    let site = (
        prop_oneof![Just(0), 5..40_u32],
        any::<bool>(),
        weighted(0.2, 0..4_usize),
        weighted(0.2, 4..7_u32),
    );
    let shared = (
        weighted(0.6, 10..80_u32),
        weighted(0.5, 1..3_u32),
        weighted(0.3, 4..9_u32),
        weighted(0.5, 60..220_u32),
        weighted(0.2, 80..250_u32),
    );
    let drawn = (horizon, units, site, shared).prop_map(|(horizon, units, site, shared)| {
        let (occasion_cost, runs_on, closed, own_hours) = site;
        let (campaign_cost, stops, hours, budget, type_budget) = shared;
        Drawn {
            horizon,
            units,
            occasion_cost,
            runs_on,
            closed,
            own_hours,
            campaign_cost,
            stops,
            hours,
            budget,
            type_budget,
        }
    });
    drawn.prop_filter("nothing is shared", |drawn| {
        drawn.has_limits() || drawn.campaign_cost.is_some()
    })
}

fn units(is_inspected: bool, has_groups: bool) -> impl Strategy<Value = Vec<Vec<String>>> {
    vec(vec(part(is_inspected, has_groups), 1..=2), 2..=3)
}

impl Drawn {
    fn has_limits(&self) -> bool {
        [self.stops, self.hours, self.budget, self.type_budget]
            .iter()
            .any(Option::is_some)
    }

    fn with_limits(self, limit: Option<u32>) -> Self {
        Self {
            stops: limit,
            hours: limit,
            budget: limit,
            type_budget: limit,
            ..self
        }
    }

    fn read(&self) -> Fleet {
        let end = if self.runs_on { "continue" } else { "stop" };
        let mut settings = format!(
            "horizon = {}\noccasion_cost = {}\nend = '{end}'\ndiscount_rate = 0.03\n",
            self.horizon, self.occasion_cost
        );
        let values = [
            ("hours", self.own_hours),
            ("campaign_cost", self.campaign_cost),
            ("fleet_stops", self.stops),
            ("fleet_hours", self.hours),
        ];
        for (name, value) in values {
            settings.extend(value.map(|value| format!("{name} = {value}\n")));
        }
        let mut components = format!("{COLUMNS}\n");
        let mut roster = "unit,type\n".to_owned();
        for (unit, parts) in self.units.iter().enumerate() {
            roster += &format!("u{unit},{}\n", ["even", "odd"][unit % 2]);
            for (part, cells) in parts.iter().enumerate() {
                components += &format!("u{unit},p{part},{cells}\n");
            }
        }
        let folder = Folder::new(&settings, &components);
        folder.write("case/fleet.csv", &roster);
        if components.contains("crane") {
            folder.write("case/groups.csv", "group,setup_cost\ncrane,15");
        }
        if let Some(step) = self.closed {
            folder.write(
                "case/calendar.csv",
                &format!("from,to,status\n{step},{step},closed"),
            );
        }
        let (half, last) = (self.horizon / 2, self.horizon - 1);
        let mut budgets = String::new();
        budgets.extend(self.budget.map(|limit| {
            format!(
                "0,{},{limit},fleet,\n{half},{last},{limit},fleet,\n",
                half - 1
            )
        }));
        budgets.extend(
            self.type_budget
                .map(|limit| format!("0,{last},{limit},fleet,even\n")),
        );
        if !budgets.is_empty() {
            folder.write(
                "case/budgets.csv",
                &format!("from,to,limit,scope,type\n{budgets}"),
            );
        }
        folder.read()
    }
}

fn request(kind: PlanKind, method: Method) -> PlanRequest {
    let mut request = PlanRequest::default();
    request.kind = kind;
    request.solve.method = method;
    request.solve.gap = Some(GAP);
    request.solve.check_estimates = false;
    // With a limit, no search gives up early.
    request.solve.time_limit = Some(Duration::from_secs(1000));
    request
}

fn plan(fleet: &Fleet, kind: PlanKind, method: Method) -> Plans {
    opportune::plan(fleet, &request(kind, method)).unwrap()
}

/// `None` if any unit has no plan.
fn whole(plans: &Plans) -> Option<&Sharing> {
    plans
        .sharing
        .as_ref()
        .filter(|sharing| sharing.units == plans.units.len())
}

/// The least cost among all plans of replacements that the evaluators pass.
fn least_of_all(fleet: &Fleet) -> Option<f64> {
    let mut choices = vec![(0.0, Vec::new())];
    for case in fleet.cases() {
        let unit = case.unit();
        let model = Model::new(unit.clone());
        let mut longer = Vec::new();
        for bits in 0..1_usize << unit.horizon() {
            let steps = (0..unit.horizon()).filter(|step| bits >> step & 1 == 1);
            let plan = Plan::new(steps.map(|step| Action::replace(Step(step), 0)));
            let evaluation = model.evaluate(&plan);
            if evaluation.violations.is_empty() {
                let demand = [Demand::of_dates(unit, &plan)];
                for (cost, demands) in &choices {
                    longer.push((
                        cost + evaluation.cost.total(),
                        [demands, &demand[..]].concat(),
                    ));
                }
            }
        }
        choices = longer;
    }
    let discount = fleet.cases()[0].unit().discount();
    let costs = choices.into_iter().filter_map(|(cost, demands)| {
        let evaluation = fleet.shared_rules().evaluate(&demands, discount);
        evaluation
            .broken
            .is_empty()
            .then_some(cost + evaluation.campaign_cost)
    });
    costs.reduce(f64::min)
}

fn assert_same_optimum(plans: &Plans, optimum: Option<f64>) -> Result<(), TestCaseError> {
    prop_assert_eq!(whole(plans).is_some(), optimum.is_some());
    if let Some((sharing, optimum)) = whole(plans).zip(optimum) {
        prop_assert!(sharing.proof.gap <= 1e-3, "{:?}", sharing.proof);
        prop_assert!(
            (sharing.cost - optimum).abs() <= TOLERANCE * optimum,
            "{} against {optimum}",
            sharing.cost
        );
        prop_assert!(sharing.proof.bound <= optimum * (1.0 + TOLERANCE));
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 30,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_best_dated_plans_are_the_best_of_all(
        drawn in fleet(vec(vec(part(false, true), 1), 2..=3), Just(4)),
    ) {
        let fleet = drawn.read();
        let optimum = least_of_all(&fleet);
        assert_same_optimum(&plan(&fleet, PlanKind::Dated, Method::Auto), optimum)?;
        assert_same_optimum(&plan(&fleet, PlanKind::Dated, Method::Highs), optimum)?;
    }

    #[test]
    fn dated_plans_agree_with_the_whole_program(
        drawn in fleet(prop_oneof![units(true, false), units(false, true)], 5..9_usize),
    ) {
        let fleet = drawn.read();
        let on_highs = plan(&fleet, PlanKind::Dated, Method::Highs);
        let optimum = whole(&on_highs).map(|sharing| sharing.proof.bound);
        assert_same_optimum(&plan(&fleet, PlanKind::Dated, Method::Auto), optimum)?;
    }

    #[test]
    fn adaptive_plans_with_campaigns_agree_with_the_whole_program(
        drawn in fleet(units(true, true), 4..7_usize),
        campaign_cost in 10..80_u32,
    ) {
        let drawn = Drawn { campaign_cost: Some(campaign_cost), own_hours: None, ..drawn.with_limits(None) };
        let fleet = drawn.read();
        let on_highs = plan(&fleet, PlanKind::Adaptive, Method::Highs);
        let optimum = whole(&on_highs).map(|sharing| sharing.proof.bound);
        assert_same_optimum(&plan(&fleet, PlanKind::Adaptive, Method::Auto), optimum)?;
    }

    /// The program may mix rules, which a plan may not.
    #[test]
    fn the_whole_program_lies_between_an_adaptive_plan_and_its_bound(
        drawn in fleet(units(true, true), 4..7_usize),
    ) {
        let fleet = drawn.read();
        let on_highs = plan(&fleet, PlanKind::Adaptive, Method::Highs);
        let plans = plan(&fleet, PlanKind::Adaptive, Method::Auto);
        if let Some(program) = whole(&on_highs) {
            let sharing = whole(&plans).ok_or(TestCaseError::fail("only HiGHS found a plan"))?;
            let optimum = program.proof.bound;
            prop_assert!(sharing.proof.bound <= optimum * (1.0 + TOLERANCE), "{:?} against {optimum}", sharing.proof);
            prop_assert!(optimum <= sharing.cost * (1.0 + TOLERANCE), "{} against {optimum}", sharing.cost);
            prop_assert!(sharing.cost <= program.cost * 1.01, "{} against {}", sharing.cost, program.cost);
        }
    }

    #[test]
    fn limits_that_do_not_bind_leave_each_unit_its_own_plan(
        drawn in fleet(units(true, true), 4..9_usize),
    ) {
        let drawn = Drawn { campaign_cost: None, ..drawn };
        let alone = plan(&drawn.clone().with_limits(None).read(), PlanKind::Auto, Method::Auto);
        let together = plan(&drawn.with_limits(Some(100_000)).read(), PlanKind::Auto, Method::Auto);
        for (alone, together) in alone.units.iter().zip(&together.units) {
            let own = |unit: &opportune::UnitOutcome<opportune::UnitPlan>| {
                unit.result.as_ref().ok().map(|plan| (plan.plan.clone(), plan.cost))
            };
            prop_assert_eq!(own(alone), own(together));
        }
    }

    #[test]
    fn simulated_means_keep_the_limits_and_the_cost(drawn in fleet(units(true, true), 4..9_usize)) {
        let fleet = drawn.read();
        let plans = plan(&fleet, PlanKind::Adaptive, Method::Auto);
        let Some(sharing) = whole(&plans) else {
            return Ok(());
        };
        let mut simulation = SimulateRequest::default();
        simulation.kind = PlanKind::Adaptive;
        simulation.solve = request(PlanKind::Adaptive, Method::Auto).solve;
        let simulated = opportune::simulate(&fleet, &simulation).unwrap();
        let limits = fleet.shared_rules().limits.iter().zip(&sharing.evaluation.uses);
        for ((limit, planned), runs) in limits.zip(simulated.together.unwrap().limits) {
            let noise = 4.5 * runs.standard_error + COARSE_STEPS * limit.limit;
            prop_assert!(runs.mean <= limit.limit + noise, "{runs:?} against {limit:?}");
            prop_assert!(runs.mean <= planned.expected + noise, "{runs:?} against {planned:?}");
        }
        let sum = simulated.sum.unwrap();
        let unshared = sum.total.mean + sum.shared_stops.unwrap_or(0.0);
        let noise = 4.5 * sum.total.standard_error + COARSE_STEPS * sharing.cost;
        prop_assert!((unshared - sharing.cost).abs() <= noise, "{unshared} against {}", sharing.cost);
    }

    #[test]
    fn the_least_extra_money_gives_a_plan_and_less_does_not(
        drawn in fleet(vec(vec(part(false, false), 1..=2), 2), 7..9_usize),
    ) {
        let with_budget = |limit| Drawn { type_budget: Some(limit), own_hours: None, ..drawn.clone().with_limits(None) }.read();
        let plans = plan(&with_budget(0), PlanKind::Dated, Method::Auto);
        if let Err(NoPlan::OverLimits(shortage)) = &plans.units[0].result {
            prop_assert!(shortage.is_proven && shortage.reliefs[0].is_least);
            let least = shortage.reliefs[0].amounts[0].round() as u32;
            prop_assert!(plan(&with_budget(least), PlanKind::Dated, Method::Highs).sharing.is_some());
            prop_assert!(plan(&with_budget(least - 1), PlanKind::Dated, Method::Highs).sharing.is_none());
        }
    }
}

#[test]
fn the_shared_workshop_has_its_optimum() {
    let fleet = read(reference("shared-workshop"));
    let plans = plan(&fleet, PlanKind::Auto, Method::Auto);
    let sharing = plans.sharing.unwrap();
    let optimum = expected("shared-workshop", "/cost/total");
    assert_close(sharing.cost, optimum);
    assert!(sharing.proof.status == Status::Optimal && sharing.proof.bound <= optimum + 1e-5);
    let added = optimum - expected("shared-workshop", "/without_limits");
    assert_close(sharing.cost_of_limits.unwrap(), added);
    let of_units = plans.units.iter().map(|unit| result(unit).cost.total());
    assert_close(of_units.sum(), optimum);
}

#[test]
fn units_that_are_alike_have_the_optimum_of_the_whole_program() {
    let gear = |age| vec![format!("stages,5,4,,,{age},30,200,2,1,")];
    let drawn = Drawn {
        horizon: 5,
        units: (0..8).map(|unit| gear(unit % 4)).collect(),
        occasion_cost: 10,
        runs_on: true,
        closed: None,
        own_hours: None,
        campaign_cost: Some(90),
        stops: None,
        hours: None,
        budget: None,
        type_budget: None,
    };
    let fleet = drawn.read();
    let optimum = plan(&fleet, PlanKind::Adaptive, Method::Highs)
        .sharing
        .unwrap()
        .proof
        .bound;
    assert_same_optimum(&plan(&fleet, PlanKind::Auto, Method::Auto), Some(optimum)).unwrap();
}

#[test]
fn a_large_fleet_in_bundles_keeps_its_limit_and_prices_it() {
    let with_budget = |limit| {
        let gear = |unit| vec![format!("stages,6,4,,,{},30,200,2,1,", unit % 7)];
        let drawn = Drawn {
            horizon: 6,
            units: (0..700).map(gear).collect(),
            occasion_cost: 10,
            runs_on: true,
            closed: None,
            own_hours: None,
            campaign_cost: None,
            stops: None,
            hours: None,
            budget: Some(limit),
            type_budget: None,
        };
        let mut request = request(PlanKind::Auto, Method::Auto);
        request.solve.gap = Some(2e-4);
        let fleet = drawn.read();
        assert!(
            fleet
                .shared_rules()
                .limits
                .iter()
                .all(|own| own.resource == Resource::Money)
        );
        opportune::plan(&fleet, &request).unwrap().sharing.unwrap()
    };
    let [less, middle, more] = [14_000, 15_000, 16_000].map(with_budget);
    assert!(middle.proof.status == Status::Optimal && middle.evaluation.broken.is_empty());
    // The cost is convex in the limits, so its slope lies between those of the two chords.
    let worth: f64 = middle.worths.unwrap().iter().sum();
    let slack = 2.0 * 2e-4 * middle.cost;
    assert!(worth > 0.1 && 1000.0 * worth <= less.cost - middle.cost + slack);
    assert!(1000.0 * worth >= middle.cost - more.cost - slack);
}
