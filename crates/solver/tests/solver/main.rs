//! The solver against brute force, and at its limits.

mod adaptive;
mod agreement;
mod brute_force;
mod commitments;
mod exports;
mod limits;
mod magnitudes;
mod property;
mod site;
mod strategies;
