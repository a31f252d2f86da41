//! Each optimiser against exhaustive search and simulation.
mod age;
mod inspection;
mod stages;
mod standalone;
mod whatif;
