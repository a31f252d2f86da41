//! What becomes of work that no machine could finish within the limit. `scripts/bench limits` times it.

use crate::program::{Desk, assert_contains, number};

/// A case with so many different `parts` in each of so many `units`, over the longest horizon.
fn huge(units: usize, parts: usize) -> Desk {
    let desk = Desk::new();
    let mut table = "unit,component,model,states,life,replace_cost,failure_cost\n".to_owned();
    for row in 0..units * parts {
        let life = 100.0 + row as f64 / 100.0;
        table += &format!("unit {},part {row},stages,5,{life},10,90\n", row / parts);
    }
    desk.write("case/components.csv", &table);
    desk.write("case/case.toml", "horizon = 2000\noccasion_cost = 500");
    desk
}

#[test]
fn a_job_that_cannot_fit_is_refused_with_the_time_that_it_needs() {
    for desk in [huge(4, 5000), huge(5000, 4)] {
        let run = desk.run("plan case --time-limit 0 --format json");
        let run = run.no_plan(&["not even a first plan fits"]);
        let result = run.document();
        assert_eq!(result["status"], "no_plan_in_time");
        let needed = number(&result["seconds_needed"]);
        assert!(needed > 1.0);
        assert_contains(&run.err, &[&format!("--time-limit {needed}")]);
    }
}

#[test]
fn a_simulation_ends_with_the_runs_so_far_and_says_so() {
    for command in ["simulate", "compare"] {
        let run = Desk::new().run(&format!(
            "{command} @data/wind-turbine --runs 10000000 --time-limit 0"
        ));
        let run = run.success();
        assert_contains(&run.err, &["--time-limit cut the simulation short"]);
        assert!(!run.out.contains("10,000,000"), "{}", run.out);
    }
}
