//! Each workflow on a unit and on a fleet, through no other crate of the project.

mod cases;
mod compare;
mod fit;
mod insight;
mod plan;
mod replan;
mod sharing;
mod simulate;
mod sweep;
