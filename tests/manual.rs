//! The manual's `console` blocks, run as written.
//!
//! A line that starts with `$` is a command. The lines after it must be in its output, in order; a
//! line of `…` stands for any lines between. `$ cat FILE` writes the lines after it to that file.

use crate::program::{Desk, root};

fn follow(page: &str) {
    let text = std::fs::read_to_string(root().join(page)).unwrap();
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0);
    let steps: Vec<_> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert!(!steps.is_empty(), "{page} has no commands");
    let desk = Desk::new();
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        if let Some(file) = command.strip_prefix("cat ") {
            desk.write(file, shown);
            continue;
        }
        let arguments = command
            .strip_prefix("opportune ")
            .or(command.strip_prefix("scripts/run "))
            .unwrap();
        let run = desk.run(&arguments.replace(" data/", " @data/"));
        let run = if shown.starts_with("error: no plan") {
            run.no_plan(&[])
        } else {
            run.success()
        };
        let output = format!("{}{}", run.err, run.out);
        let mut lines = output.lines();
        for line in shown
            .lines()
            .filter(|line| !["", "…"].contains(&line.trim()))
        {
            assert!(
                lines.any(|printed| printed == line),
                "{page}: `{command}` no longer prints\n{line}\n\n{output}"
            );
        }
    }
}

#[test]
fn the_readme_shows_real_output() {
    follow("README.md");
}

#[test]
fn the_pages_on_files_and_equipment_show_real_output() {
    follow("docs/files.md");
    follow("docs/equipment.md");
}

#[test]
fn the_pages_on_accuracy_and_redundancy_show_real_output() {
    follow("docs/accuracy.md");
    follow("docs/redundancy.md");
}

#[test]
fn the_tutorial_can_be_followed() {
    follow("docs/tutorial.md");
}

#[test]
fn the_page_on_replanning_shows_real_output() {
    follow("docs/replanning.md");
}

#[test]
fn the_page_on_workbooks_shows_real_output() {
    follow("docs/workbooks.md");
}

#[test]
fn the_page_on_adaptive_plans_shows_real_output() {
    follow("docs/adaptive.md");
}

#[test]
fn the_pages_on_site_rules_and_fleets_show_real_output() {
    follow("docs/site-rules.md");
    follow("docs/fleets.md");
    follow("docs/sharing.md");
}

#[test]
fn the_page_on_fitting_goes_from_records_to_a_plan() {
    follow("docs/fitting.md");
}
