use opportune_deterioration::{FailureMode, WearLaw, WearProcess};

use crate::support::*;

#[test]
fn every_law_and_column_reaches_the_model() {
    let table = "\
component,model,replace_cost,failure_cost,life,shape,scale,states,matrix,rate,sigma,\
failure_level,exponent,failure,inspect_cost,downtime_cost,operating_cost,age,min_life,max_life,\
delay_gain,strategy
a,fixed,1,,9
b,weibull,2,20,,3,22
c,stages,3,30,26.5,,,6
d,markov,4,40,,,,,wear,,,,,hidden,0.5,7,8,2,3,11,1.5,5 2 0
e,gamma,5,50,,,,6,,8,7,100
f,normal,6,60,,,,6,,8,7,100,0.5
";
    let case = read(&[(COMPONENTS, table)]).unwrap();
    assert_says(case.notes(), &[]);
    let process = WearProcess {
        states: 6,
        rate: 8.0,
        sigma: 7.0,
        failure_level: 100.0,
        exponent: 1.0,
    };
    let laws = [
        WearLaw::fixed(9),
        WearLaw::weibull(3.0, 22.0),
        WearLaw::stages(6, 26.5),
        WearLaw::markov(&[
            vec![0.9, 0.1, 0.0],
            vec![0.0, 0.8, 0.2],
            vec![0.0, 0.0, 1.0],
        ]),
        WearLaw::gamma(process),
        WearLaw::normal(WearProcess {
            exponent: 0.5,
            ..process
        }),
    ];
    let found: Vec<_> = parts(&case)
        .iter()
        .map(|part| Ok(part.law.clone()))
        .collect();
    assert_eq!(found, laws);
    let d = &parts(&case)[3];
    assert_eq!(
        [
            d.replace_cost,
            d.failure_cost,
            d.downtime_cost,
            d.operating_cost
        ],
        [4.0, 40.0, 7.0, 8.0]
    );
    assert_eq!(
        (d.failure, d.inspect_cost, d.delay_gain),
        (FailureMode::Hidden, Some(0.5), Some(1.5))
    );
    assert_eq!((d.age, d.min_life, d.max_life), (Some(2), 3, Some(11)));
    assert_eq!(d.strategy, Some(vec![5, 2, 0]));
    assert_eq!(d.state_labels, ["good", "worn", "failed"]);
}

#[test]
fn one_run_gives_every_problem_once() {
    let table = "component,model,shape,scale,replace_cost,failure_cost,max_life,min_life\n\
                 a,weibul,2,9,NaN,5\nb,weibull,0,-1,-3,\na,weibull,2,9,1e300,1e999,4,5\n\
                 ,weibull,2,9,1,1,2.5\n";
    let history = "component,step,event,state\nb,-1,inspected,7\na,3,replaced\n";
    assert_refused(
        &[
            (SETTINGS, "horizon = 0\noccasion_cost = 1"),
            (COMPONENTS, table),
            (HISTORY, history),
        ],
        &[
            "error: case.toml, line 1, setting horizon, value \"0\":\n  this must be from 1 to \
             2000 steps",
            "components.csv, row 2, column model, value \"weibul\" … did you mean \"weibull\"?",
            "row 2, column replace_cost, value \"NaN\" … not a finite number",
            "row 3, column shape … above 0",
            "row 3, column scale … negative",
            "row 3, column replace_cost, value \"-3\" … negative",
            "row 3, column failure_cost … empty",
            "row 4, column component … row 2 has this name too",
            "row 4, column failure_cost … not a finite number",
            "row 4, column replace_cost … must not be above",
            "row 4, column min_life … longest life",
            "row 5, column component … empty",
            "row 5, column max_life … whole number",
            "history.csv, row 3, column step, value \"3\" … after the start",
        ],
    );
}

#[test]
fn a_misspelt_column_is_one_error() {
    let table = "component,model,lfie,replace_cots,inspecting_cost\na,fixed,9,1\nb,fixed,9,1\n";
    assert_refused(
        &[(COMPONENTS, table)],
        &[
            "error … row 1, column lfie … did you mean \"life\"?",
            "error … column replace_cots … did you mean \"replace_cost\"?",
            "error … column inspecting_cost … did you mean \"inspect_cost\"?",
        ],
    );
}

#[test]
fn a_missing_column_is_one_error() {
    assert_refused(
        &[(
            COMPONENTS,
            "component,model,life,states\na,stages,9,3\nb,stages,9,3\n",
        )],
        &[
            "row 1 … no replace_cost column",
            "row 2 … no failure_cost column",
        ],
    );
}

#[test]
fn own_columns_and_unused_parameters_get_notes() {
    let table = "component,model,life,replace_cost,comment,line,shape\na,fixed,9,1,x,1,2\n\
                 b,fixed,9,1,y,2,3\n";
    assert_says(
        read(&[(COMPONENTS, table)]).unwrap().notes(),
        &[
            "note … column comment … ignored",
            "note … column line … ignored",
            "note … row 2, column shape … a fixed part has no use for shape … 1 more row",
        ],
    );
}

#[test]
fn durations_with_units_round_to_the_safe_side() {
    let table = "component,model,life,replace_cost,max_life,min_life,age\na,fixed,100 \
                 days,1,8y,10 weeks,1.5 Years\n";
    let case = read(&[MONTHLY, (COMPONENTS, table)]).unwrap();
    let part = &parts(&case)[0];
    assert_eq!(
        (part.life_limit(), part.max_life, part.min_life, part.age),
        (Some(3), Some(96), 3, Some(18))
    );
    assert_says(
        case.notes(),
        &[
            "column life … 3.285 months … down to 3 months",
            "column min_life … up to 3 months",
        ],
    );
}

#[test]
fn a_unit_needs_a_step_but_a_bad_step_is_blamed_alone() {
    let table = (
        COMPONENTS,
        "component,model,life,replace_cost\na,fixed,8y,1\n",
    );
    assert_refused(&[table], &["column life, value \"8y\" … --step"]);
    let settings = (SETTINGS, "horizon = '2y'\noccasion_cost = 1\nstep = 'mnth'");
    assert_refused(
        &[table, settings],
        &["setting step … did you mean \"month\"?"],
    );
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let table = |parts: usize, cells: &str| {
        let rows: String = (0..parts)
            .map(|part| format!("p{part},stages,1,1,1,9,{cells}\n"))
            .collect();
        format!("component,model,replace_cost,failure_cost,inspect_cost,life,states\n{rows}")
    };
    assert_refused(&[(COMPONENTS, &table(0, "3"))], &["no parts"]);
    assert_refused(
        &[(COMPONENTS, &table(5001, "3"))],
        &["5001 parts … at most 5000"],
    );
    assert_refused(
        &[(COMPONENTS, &table(1, "201"))],
        &["column states … 2 to 200"],
    );
    assert_refused(&[(COMPONENTS, &table(5000, "200"))], &["fewer states"]);

    let many = read(&[(COMPONENTS, &table(80, "x"))]).unwrap_err();
    assert_eq!(many.iter().count(), 80);
    assert!(many.to_string().ends_with("… and 30 more errors"), "{many}");
}
