//! Numbers, dates, headers and layouts as people save them.

use std::fs;

use opportune_model::{Action, ActionKind, Plan, Step};
use opportune_tables::{Overrides, plan_csv, read_case, read_plan};

use crate::support::*;

const HEADER: &str = "component;model;life;replace_cost";
const CLEAN: &str = "component,model,life,replace_cost\nseal,fixed,12,1500\n";

fn with_settings(more: &str) -> String {
    format!("{}\n{more}", MONTHLY.1)
}

#[track_caller]
fn assert_same(name: &str, clean: &str, others: &[&str]) {
    let clean = read(&[MONTHLY, (name, clean)]).unwrap();
    for other in others {
        let case =
            read(&[MONTHLY, (name, other)]).unwrap_or_else(|errors| panic!("{other}\n{errors}"));
        assert_eq!(case.unit(), clean.unit(), "{other}");
    }
}

fn costs(separator: &str, cells: &[&str], settings: &str) -> Result<Vec<f64>, String> {
    let rows = cells
        .iter()
        .enumerate()
        .map(|(name, cost)| format!("\np{name};fixed;9;\"{cost}\""));
    let table = (HEADER.to_owned() + &String::from_iter(rows)).replace(';', separator);
    let case = read(&[(SETTINGS, &with_settings(settings)), (COMPONENTS, &table)])
        .map_err(|why| Vec::from_iter(why.iter().map(printed)).join("\n"))?;
    Ok(parts(&case).iter().map(|part| part.replace_cost).collect())
}

#[test]
fn amounts_are_read_in_any_spelling() {
    for cell in [
        "1234,5",
        "1.234,50",
        "1,234.50",
        "1 234,5",
        "1\u{202f}234,5 €",
        "CHF 1'234.5",
        "$1,234.5",
        "1,2345E+03",
    ] {
        for separator in [",", ";", "\t"] {
            assert_eq!(costs(separator, &[cell], ""), Ok(vec![1234.5]), "{cell}");
        }
    }
    assert_eq!(
        costs(";", &["12,-", "€ -", "12,34,567"], ""),
        Ok(vec![12.0, 0.0, 1_234_567.0])
    );
    for cell in ["1,2,3", "12 34", "5k", "(5)", "1.234.5"] {
        assert!(
            costs(";", &[cell], "")
                .unwrap_err()
                .contains("not a plain number"),
            "{cell}"
        );
    }
    assert!(
        costs(";", &["€5", "$5"], "")
            .unwrap_err()
            .contains("one currency")
    );
}

#[test]
fn the_decimal_mark_comes_from_the_file_then_from_the_setting() {
    assert_eq!(costs(",", &["6.517"], ""), Ok(vec![6.517]));
    assert_eq!(costs(",", &["6.517"], "decimal = 'comma'"), Ok(vec![6.517]));
    assert_eq!(
        costs(";", &["6.517", "0,5"], "decimal = 'point'"),
        Ok(vec![6517.0, 0.5])
    );
    assert_eq!(costs(",", &["6,517", "0.5"], ""), Ok(vec![6517.0, 0.5]));
    assert_eq!(costs(";", &["6,517"], "decimal = 'comma'"), Ok(vec![6.517]));
    assert_eq!(
        costs(";", &["6,517"], "decimal = 'point'"),
        Ok(vec![6517.0])
    );
    for (separator, cells) in [
        (",", &["1,234"][..]),
        (";", &["1.234"]),
        (";", &["1,234", "0.5", "0,5"]),
        (",", &["6.517", "0,5"]),
    ] {
        assert!(
            costs(separator, cells, "")
                .unwrap_err()
                .contains("--decimal"),
            "{cells:?}"
        );
    }
}

#[test]
fn a_table_is_found_in_any_layout() {
    assert_same(
        COMPONENTS,
        CLEAN,
        &[
            "sep=;\nPart;MODEL;Lifetime;Preventive cost\nseal;fixed;12,0;1500",
            "component,model,life,replace_cost\n,,-,-\nseal,fixed,12,1500",
            "component|model|life|ReplaceCost\nseal|fixed|12|1500",
            "Parts, pump 4\n\n;component;model;;life;replace_cost\n;seal;fixed;;12;1500\n\
             ;Total;;;12;1500",
            ",,Wear,Costs\ncomponent,model,life,replace_cost\nseal,fixed,12,1500",
            "component,model,life,Replace\n,,,cost\nseal,fixed,12,1500",
            "component,model,Wear,Cost\n,,life,replace\nseal,fixed,12,1500",
            "component,model,life,\"replace\ncost\",name\nseal,fixed,12,1500,other",
        ],
    );
}

#[test]
fn a_unit_in_a_header_is_applied_or_refused() {
    assert_same(
        COMPONENTS,
        CLEAN,
        &[
            "component,model,Life (years),replace_cost [k€]\nseal,fixed,1,1.5",
            "component,model,life (years),replace_cost (EUR)\nseal,fixed,12 months,1500",
            "component,model,life,replace_cost\n,,years,(£'000)\nseal,fixed,1,1.5",
        ],
    );
    let table = "component,model,life,replace_cost,max_life (hours)\nseal,fixed,12,1500,9000";
    assert_refused(
        &[MONTHLY, (COMPONENTS, table)],
        &["column max_life (hours) … usage"],
    );
    let titled = format!("All costs in k€\n{CLEAN}");
    assert_refused(
        &[(COMPONENTS, &titled)],
        &["skipped", "this heading gives a unit"],
    );
}

#[test]
fn dates_are_read_in_any_spelling() {
    let history = |date: &str| format!("component;date;event\n SEAL ;{date};Replaced\n");
    let dates = [
        "13.06.2026",
        "6/13/2026 2:30 PM",
        "2026/6/13",
        "13-Jun-26",
        "June 13th, 2026",
        "13. Juni 2026",
        "46186",
    ];
    assert_same(
        HISTORY,
        &history("2026-06-13"),
        &dates.map(history).each_ref().map(String::as_str),
    );
    let budgets = [
        "from,to,limit\n46447,46568,9\nTotal,,9",
        "Start,End,Budget\n01/03/2027,30/06/2027,9",
    ];
    assert_same(BUDGETS, "from,to,limit\n2027-03-01,2027-06-30,9", &budgets);
    assert_same(
        CALENDAR,
        "date,status\n2027-03-01..2027-06-30,closed",
        &["date,status\n1.3.2027 - 30.6.2027,closed"],
    );
}

#[test]
fn the_order_of_day_and_month_is_never_guessed() {
    let history = |dates: &[&str]| {
        "component,date,event".to_owned()
            + &String::from_iter(dates.iter().map(|date| format!("\nseal,{date},replaced")))
    };
    for dates in [
        &["01/06/2026"][..],
        &["01.06.2026"],
        &["13/06/26"],
        &["01/06/2026", "13/06/2026", "06/13/2026"],
    ] {
        assert_refused(
            &[MONTHLY, (HISTORY, &history(dates))],
            &["row 2, column date … --date-order dmy for"],
        );
    }
    for (order, date) in [("dmy", "2026-06-01"), ("mdy", "2026-01-06")] {
        let settings = with_settings(&format!("date_order = '{order}'"));
        let case = read(&[(SETTINGS, &settings), (HISTORY, &history(&["01/06/2026"]))]).unwrap();
        assert_eq!(
            case.unit(),
            read(&[MONTHLY, (HISTORY, &history(&[date]))])
                .unwrap()
                .unit()
        );
    }
    assert_same(
        HISTORY,
        &history(&["2026-06-01"]),
        &["component,date (dd/mm/yyyy),event\nseal,01/06/2026,replaced"],
    );
}

#[test]
fn a_matrix_is_read_in_any_spelling() {
    assert_same(
        MATRIX,
        SOUND[2].1,
        &[
            "Wear, per month\n;;good;worn;;failed;Sum\n;Good;0,900;0,1;;-;1\n;worn;;0,8;;0,2;1\n\
             ;failed;;;;1,000;1\n;Total;0,9",
            "state,good,worn,failed\ngood,90%,10 %,0\nworn,0,80%,20%\nfailed,0,0,1",
            "worn,state,failed,remark,good\n0.1,good,0,new,0.9\n0.8,worn,0.2,,0\n0,failed,1,,0",
            "state,good,worn,failed\n,%,%,%\ngood,90,10,0\nworn,0,80,20\nfailed,0,0,100",
            "%\tgood\tworn\tfailed\ngood\t90\t10\t0\nworn\t0\t80\t20\nfailed\t0\t0\t100",
        ],
    );
    let case = read(&[(MATRIX, &SOUND[2].1.replace("failed", "total"))]).unwrap();
    assert_eq!(parts(&case)[1].state_labels, ["good", "worn", "total"]);
}

#[test]
fn settings_are_read_in_any_spelling() {
    let clean = "horizon = 18\noccasion_cost = 1500.5\nstart = 2027-01-31\nstep = 'month'";
    let other = "horizon =\u{a0}'1,5 years'\noccasion_cost = '1.500,50 €'\nstart = '31.01.2027'\n\
                 step = 'month'";
    assert_same(SETTINGS, clean, &[other]);
    let folder = sound_folder();
    fs::write(
        folder.path().join(SETTINGS),
        [b"# \xcd\xe0\xf1\xee\xf1\n", clean.as_bytes()].concat(),
    )
    .unwrap();
    assert_says(
        read_case(folder.path(), &Overrides::default())
            .unwrap()
            .notes(),
        &[],
    );
}

#[test]
fn names_match_in_any_case_spacing_and_composition() {
    let components =
        "unit,component,model,life,replace_cost\nNorth,väx el,fixed,9,1\nnorth ,b,fixed,9,1";
    let history = "unit,component,step,event\nNORTH,Va\u{308}x  el,-2,replaced";
    let case = read(&[(COMPONENTS, components), (HISTORY, history)]).unwrap();
    assert_eq!(
        (case.name(), parts(&case)[0].history.len()),
        (Some("North"), 1)
    );
}

#[test]
fn a_written_plan_reads_back_whatever_the_names_and_flags() {
    let names = [
        "Total",
        "total",
        "a;b;c;d;e;f;g",
        "a\tb|c",
        "1.234",
        "01/02/2027",
        "sep=;",
        "component",
        "(years)",
        "é",
    ];
    let rows = String::from_iter(names.map(|name| format!("\n\"{name}\",fixed,9,1")));
    let mut overrides = Overrides::default();
    overrides.reading.separator = ";".parse().ok();
    overrides.reading.decimal = "comma".parse().ok();
    overrides.reading.date_order = "mdy".parse().ok();
    overrides.reading.encoding = "utf-16".parse().ok();
    let case = read_with(
        &[MONTHLY, (COMPONENTS, &(HEADER.replace(';', ",") + &rows))],
        &overrides,
    )
    .unwrap();
    assert_eq!(parts(&case).len(), names.len());
    let folder = sound_folder();
    for part in 0..names.len() {
        let plan = Plan::new([Action {
            step: Step(1),
            part,
            kind: ActionKind::Replace,
        }]);
        fs::write(folder.path().join("plan.csv"), plan_csv(&plan, &case)).unwrap();
        assert_eq!(
            read_plan(&folder.path().join("plan.csv"), &case).unwrap(),
            (plan, Vec::new())
        );
    }
}
