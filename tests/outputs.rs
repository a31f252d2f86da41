//! The files that `--out` writes, and what becomes of odd names and of failing outputs.

use std::process::Stdio;

use crate::program::{Desk, assert_contains, number};

const NAMES: [&str; 6] = [
    "=1+1",
    "<b>x</b>",
    "say \"hi\", it's; a\\b",
    "two\nlines",
    "\u{1b}[31mred",
    "主軸受けの非常に長い名前主軸受けの非常に長い名前主軸受けの非常に長い名前",
];

/// A dated case with a part for each of the names.
fn odd_names() -> Desk {
    let desk = Desk::new();
    let rows = NAMES
        .map(|name| format!("\"{}\",weibull,3,12,10,200\n", name.replace('"', "\"\"")))
        .concat();
    desk.write(
        "case/components.csv",
        &format!("component,model,shape,scale,replace_cost,failure_cost\n{rows}"),
    );
    desk.write(
        "case/case.toml",
        "start = 2027-01-01\nstep = 'month'\nhorizon = 24\noccasion_cost = 20",
    );
    desk
}

/// Two dated units whose plans inspect, and so have provisional work.
fn inspected_fleet() -> Desk {
    let desk = Desk::new();
    let rows = ["north", "south"]
        .map(|unit| format!("{unit},gearbox,stages,5,24,100,1000,1\n"))
        .concat();
    desk.write(
        "case/components.csv",
        &format!("unit,component,model,states,life,replace_cost,failure_cost,inspect_cost\n{rows}"),
    );
    desk.write(
        "case/case.toml",
        "start = 2027-01-01\nstep = 'month'\nhorizon = 36\noccasion_cost = 2",
    );
    desk
}

#[test]
fn odd_names_stay_text() {
    let desk = odd_names();
    let run = desk.run("plan case --out out").success();
    let plan = desk.json("plan case");
    for name in NAMES {
        assert!(
            plan["actions"]
                .as_array()
                .unwrap()
                .iter()
                .any(|action| action["component"] == name),
            "{name}"
        );
    }
    let (page, calendar) = (
        desk.read("out/report.html"),
        desk.read("out/plan.ics").replace("\r\n ", ""),
    );
    for text in [&run.out, &run.err, &page, &calendar] {
        assert!(!text.contains('\u{1b}'));
    }
    assert!(!page.contains("<b>x"));
    assert_contains(&desk.read("out/plan.csv"), &[",'=1+1,"]);
    assert_contains(
        &calendar,
        &["say \"hi\"\\, it's\\; a\\\\b", "two\\nlines", NAMES[5]],
    );
}

#[test]
fn the_table_and_the_workbook_read_back_as_the_plan() {
    for desk in [odd_names(), inspected_fleet()] {
        let plan = desk.json("plan case --out out");
        let comparison = desk.json("compare case out/plan.csv out/plan.xlsx --runs 10");
        for read in &comparison["plans"].as_array().unwrap()[..2] {
            assert!(
                (number(&read["cost"]["total"]) - number(&plan["cost"]["total"])).abs() < 1e-6,
                "{read}"
            );
        }
    }
}

/// The values of a calendar's lines with this `key`.
fn calendar_values(calendar: &str, key: &str) -> Vec<String> {
    let values = calendar.lines().filter_map(|line| line.strip_prefix(key));
    values.map(str::to_owned).collect()
}

#[test]
fn cases_with_the_same_parts_share_no_event_unless_they_share_a_name() {
    let desk = inspected_fleet();
    desk.write("other/components.csv", &desk.read("case/components.csv"));
    desk.write("other/case.toml", &desk.read("case/case.toml"));
    let identifiers = |case: &str| {
        desk.run(&format!("plan {case} --out out")).success();
        calendar_values(&desk.read("out/plan.ics"), "UID:")
    };
    let (first, other) = (identifiers("case"), identifiers("other"));
    assert!(!first.is_empty() && first.iter().all(|uid| !other.contains(uid)));

    let named = format!("name = 'case'\n{}", desk.read("case/case.toml"));
    desk.write("other/case.toml", &named);
    assert_eq!(identifiers("other"), first);
}

#[test]
fn a_revised_calendar_counts_as_newer() {
    let desk = inspected_fleet();
    desk.write(
        "results.csv",
        "unit,component,date,event,state\nnorth,gearbox,2027-01-01,inspected,2\n",
    );
    let revision = |arguments: &str, folder: &str, time: &str| {
        let mut command = desk.command(&format!("{arguments} --out {folder}"));
        let output = command.env("SOURCE_DATE_EPOCH", time).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let calendar = desk.read(&format!("{folder}/plan.ics"));
        let sequence: i32 = calendar_values(&calendar, "SEQUENCE:")[0].parse().unwrap();
        (calendar_values(&calendar, "DTSTAMP:").remove(0), sequence)
    };
    let first = revision("plan case", "first", "1798761600");
    let later = revision("plan case", "later", "1798761661");
    let replan = "replan case --previous later/plan.csv --results results.csv";
    let revised = revision(replan, "revised", "1798761661");
    assert_eq!(first.0, "20270101T000000Z");
    assert_eq!(later.0, "20270101T000101Z");
    assert!(first.1 < later.1 && later.1 < revised.1);
}

#[test]
fn the_calendar_is_well_formed_and_the_same_on_every_run() {
    for desk in [odd_names(), inspected_fleet()] {
        let plan = desk.json("plan case --out out");
        desk.run("plan case --out again").success();
        let calendar = desk.read("out/plan.ics");
        assert_eq!(calendar, desk.read("again/plan.ics"));
        assert!(calendar.ends_with("END:VCALENDAR\r\n"));
        assert!(
            calendar
                .split("\r\n")
                .all(|line| line.len() <= 75 && !line.contains(['\r', '\n']))
        );
        let ids: std::collections::HashSet<_> = calendar
            .lines()
            .filter(|line| line.starts_with("UID:"))
            .collect();
        assert_eq!(ids.len(), calendar.matches("BEGIN:VEVENT").count());
        for action in plan["actions"].as_array().unwrap() {
            let start = format!("DATE:{}", action["date"].as_str().unwrap().replace('-', ""));
            let status = if action["provisional"] == true {
                "STATUS:TENTATIVE"
            } else {
                "STATUS:CONFIRMED"
            };
            assert!(
                calendar
                    .split("BEGIN:VEVENT")
                    .any(|event| event.contains(&start) && event.contains(status))
            );
        }
    }
}

#[test]
fn the_page_gives_the_saving_that_a_comparison_finds() {
    for (desk, next) in [
        (odd_names(), "next stop"),
        (inspected_fleet(), "first inspection"),
    ] {
        desk.run("plan case --out out").success();
        let page = desk.read("out/report.html");
        assert_contains(
            &page,
            &[
                "Maintenance plan",
                &format!("The {next} is on 2027-"),
                "the best usual practice",
            ],
        );
        assert!(!page.contains("In simulation"));
        let comparison = desk.run("compare case").success().out;
        let saving = comparison
            .split("optimum costs ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap();
        assert_contains(&page, &[&format!(" {saving} ")]);
    }
}

#[test]
fn out_never_overwrites_an_input() {
    let desk = odd_names();
    desk.run("plan case --out out").success();
    desk.write(
        "results.csv",
        "component,date,event\n=1+1,2027-02-01,failed\n",
    );
    for name in ["out/plan.csv", "out/plan.xlsx"] {
        let before = std::fs::read(desk.path(name)).unwrap();
        desk.run(&format!(
            "replan case --previous {name} --results results.csv --out out"
        ))
        .refusal(&["is an input"]);
        assert_eq!(std::fs::read(desk.path(name)).unwrap(), before);
    }
}

/// The exit code and the messages of a plan that prints to `output`.
fn plan_into(output: impl Into<Stdio>) -> (Option<i32>, String) {
    let desk = odd_names();
    let ended = desk.command("plan case").stdout(output).output().unwrap();
    (
        ended.status.code(),
        String::from_utf8(ended.stderr).unwrap(),
    )
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let (code, messages) = plan_into(writer);
    assert!(
        code == Some(0) && !messages.contains("panicked"),
        "{code:?}: {messages}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_panic() {
    let (code, messages) = plan_into(
        std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap(),
    );
    assert!(
        matches!(code, Some(1 | 2)) && !messages.contains("panicked"),
        "{code:?}: {messages}"
    );
    assert_contains(&messages, &["No space left"]);
}
