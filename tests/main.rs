//! End-to-end tests of the built program.

mod adaptive;
mod browser;
mod commands;
mod default_plan;
mod equipment;
mod examples;
mod fit;
mod fit_lifetimes;
mod fit_log;
mod fleets;
mod install;
mod manual;
mod outputs;
mod program;
mod references;
mod replan;
mod reports;
mod sharing;
mod simulation;
mod site_rules;
mod studies;
mod sweep;
mod time_limits;
mod uncertainty;
mod workbooks;
