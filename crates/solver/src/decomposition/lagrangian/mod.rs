//! A lower bound on all plans of a branch, by Lagrangian relaxation.
//!
//! A part may be replaced only at a stop: x_it ≤ z_t. With those rows priced at multipliers
//! λ_it ≥ 0, the problem falls apart into a shortest path for each part, and a choice of stops:
//!
//! ```text
//! L(λ) = Σ_i SP_i(λ)  +  min over the branch's calendars z of Σ_t r_t·z_t
//! r_t  = d_t − Σ_i λ_it
//! ```
//!
//! SP_i(λ) is the shortest path of part i if a replacement at t costs λ_it more, and r_t is the
//! reduced cost of a stop. No plan costs less than L(λ), for any λ. The best λ give the bound of
//! the linear relaxation.
//!
//! `volume` seeks them in single precision, from a `warm_start` and with a `projection` at each
//! step. `certificate` then works out what they prove, in double precision.

pub(super) mod branch;
pub(super) mod certificate;
mod grid;
mod projection;
pub(crate) mod relaxation;
pub(super) mod volume;
pub(super) mod warm_start;
