//! Each optimiser against exhaustive search and simulation.
mod age;
mod inspection;
mod property;
mod stages;
mod standalone;
mod whatif;
