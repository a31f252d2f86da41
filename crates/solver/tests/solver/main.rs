//! The solver against brute force, and at its limits.

mod agreement;
mod brute_force;
mod limits;
mod random;
