//! Usage, types, copies, repairs, required work and practice.

use opportune_deterioration::{State, WearLaw};
use opportune_model::Step;

use crate::support::{COMPONENTS, SETTINGS, assert_refused, parts, read};

const WITH_USAGE: (&str, &str) = (
    SETTINGS,
    "horizon = 48\noccasion_cost = 5\nstart = 2027-01-01\nstep = 'month'\nusage = '6000 h/year, 150 starts/year'",
);
const FLEET: &str = "fleet.csv";
const REPAIRS: &str = "repairs.csv";
const PRACTICE: &str = "practice.csv";

#[test]
fn a_limit_ends_at_the_counter_that_gets_there_first() {
    for table in [
        "component,model,replace_cost,life,age\nliner,fixed,1,24000 h | 450 starts,7500 h | 300 starts",
        "component,model,replace_cost,life (h),life (starts),age (h),age (starts)\nliner,fixed,1,24000,450,7500,300",
    ] {
        let case = read(&[WITH_USAGE, (COMPONENTS, table)]).unwrap();
        let liner = &parts(&case)[0];
        // By hours it has 33 months left, and by starts 12.
        assert_eq!(liner.steps_in_hand(liner.origin()), Some(12));
    }
}

#[test]
fn rates_are_converted_to_a_step() {
    let table = "component,model,states,rate (mm/year),sigma,failure_level,replace_cost,failure_cost,failure,downtime_cost (€/day)\n\
                 wall,gamma,4,1.2,0.6,6,1,2,hidden,48";
    let case = read(&[WITH_USAGE, (COMPONENTS, table)]).unwrap();
    let wall = &parts(&case)[0];
    let process = wall.law.continuous_wear().unwrap().process();
    assert!((process.rate - 0.1).abs() < 1e-12);
    assert!((process.sigma - 0.6 / 12_f64.sqrt()).abs() < 1e-12);
    assert!((wall.downtime_cost - 48.0 * 365.25 / 12.0).abs() < 1e-9);
}

#[test]
fn stays_and_a_pf_interval_are_laws() {
    let table = "component,model,stays,life,pf_interval,replace_cost,failure_cost\n\
                 deck,stages,12y 20y 8y,,,1,2\nbearing,stages,,5y,6 months,1,2";
    let case = read(&[WITH_USAGE, (COMPONENTS, table)]).unwrap();
    let [deck, bearing] = parts(&case) else {
        panic!()
    };
    assert_eq!(
        deck.law,
        WearLaw::with_stays(&[144.0, 240.0, 96.0]).unwrap()
    );
    assert_eq!(bearing.law, WearLaw::with_stays(&[54.0, 6.0]).unwrap());
    assert_eq!(bearing.state_label(State::from_index(1)), "defect");
}

#[test]
fn a_practice_starts_when_its_first_part_is_due_and_avoids_closed_steps() {
    let case = read(&[
        (
            COMPONENTS,
            "component,model,life,age,replace_cost\nseal,fixed,9,2,1\nbelt,fixed,9,4,1",
        ),
        ("calendar.csv", "step,status\n8,closed"),
        (PRACTICE, "component,action,every\nall,replace,6"),
    ])
    .unwrap();
    let stops = case.unit().stops(&case.practice().unwrap().plan);
    assert_eq!(stops, [2, 7, 14].map(Step));
}

#[test]
fn unknown_counters_and_types_are_located() {
    let table = "component,model,life,replace_cost\nliner,fixed,9000 km,1";
    assert_refused(
        &[WITH_USAGE, (COMPONENTS, table)],
        &["row 2, column life, value \"9000 km\" … starts"],
    );
    assert_refused(
        &[
            (FLEET, "unit,type\nA,class 1"),
            (
                COMPONENTS,
                "type,component,model,life,replace_cost\nclass 1,seal,fixed,9,1\nclas 1,belt,fixed,9,1",
            ),
        ],
        &["row 3, column type, value \"clas 1\" … did you mean \"class 1\""],
    );
}

#[test]
fn repairs_that_cannot_work_are_located() {
    for (row, expected) in [
        ("pump,patch,5,good,worn,", "row 2, column to"),
        ("pump,patch,5,,,50%", "row 2, column restores"),
        ("seal,lap,5,,,150%", "row 2, column restores"),
        (
            "sael,lap,5,,,50%",
            "row 2, column component … did you mean \"seal\"",
        ),
    ] {
        let table = format!("component,repair,cost,from,to,restores\n{row}");
        assert_refused(&[(REPAIRS, &table)], &[expected]);
    }
}

#[test]
fn a_cap_that_a_new_part_breaks_is_located() {
    let table = "component,model,shape,scale,replace_cost,failure_cost,max_failure_chance\n\
                 valve,weibull,1,10,1,2,1%";
    assert_refused(
        &[(COMPONENTS, table)],
        &["row 2, column max_failure_chance … new part"],
    );
}

#[test]
fn the_first_time_of_a_practice_is_never_a_day_number_or_a_year_taken_for_a_step() {
    let practice = |first| format!("component,action,every,first\nseal,replace,5y,{first}");
    for first in ["2027-03-15", "46461", "2", "1000 h"] {
        let case = read(&[WITH_USAGE, (PRACTICE, &practice(first))]).unwrap();
        assert_eq!(
            case.unit().stops(&case.practice().unwrap().plan),
            [Step(2)],
            "{first}"
        );
    }
    assert_refused(
        &[WITH_USAGE, (PRACTICE, &practice("2029"))],
        &["row 2, column first … if it is a year"],
    );
}

#[test]
fn a_repair_can_have_a_matrix_and_an_inspection_a_group() {
    let case = read(&[
        (
            COMPONENTS,
            "component,model,matrix,replace_cost,failure_cost,inspect_cost,group,inspect_at\n\
                      pump,markov,wear,10,1500,1,casing|rotor,casing",
        ),
        ("groups.csv", "group,setup_cost\ncasing,5\nrotor,7"),
        (REPAIRS, "component,repair,cost,matrix\npump,patch,3,patch"),
        (
            "matrices/patch.csv",
            "state,good,worn,failed\ngood,1,0,0\nworn,0.7,0.3,0\nfailed,0,0,1",
        ),
    ])
    .unwrap();
    let pump = &parts(&case)[0];
    assert_eq!(
        pump.repairs[0].results(State::from_index(1)),
        [0.7, 0.3, 0.0]
    );
    assert!(pump.repairs[0].results(State::NEW).is_empty());
    assert_eq!(Vec::from_iter(pump.groups()), [0, 1]);
    assert_eq!(pump.inspection_groups, [0]);
}

#[test]
fn an_evident_cap_is_for_a_year_and_a_hidden_one_for_the_moment() {
    let table = "component,model,shape,scale,failure,replace_cost,failure_cost,max_failure_chance\n\
                 shaft,weibull,3,200,evident,1,2,5%\nvalve,weibull,3,200,hidden,1,2,5%";
    let case = read(&[WITH_USAGE, (COMPONENTS, table)]).unwrap();
    let cap = |part: usize| parts(&case)[part].max_failure_chance.unwrap();
    assert!(((1.0 - cap(0)).powi(12) - 0.95).abs() < 1e-12);
    assert_eq!(cap(1), 0.05);
}
