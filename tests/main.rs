//! End-to-end tests of the built program.

mod adaptive;
mod commands;
mod examples;
mod fit;
mod fleets;
mod manual;
mod program;
mod references;
mod replan;
mod simulation;
mod site_rules;
mod studies;
mod workbooks;
