//! A plan, as a planner reads it.

mod adaptive;
mod answer;
mod budgets;
mod calendar;
mod dated;
mod fleet;
mod fleet_lines;
pub(crate) mod frame;
pub(crate) mod inspections;
pub(crate) mod output;
mod risk;
mod sharing;
mod timeline;
mod today;
mod uncertainty;
mod verdict;
mod work;
mod workbook;
