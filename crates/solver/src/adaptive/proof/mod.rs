//! The best calendar and a bound on it: a label sweep on shortened graphs, and a local search.

mod bookings;
mod dominance;
mod dual;
mod due_dates;
mod labels;
mod life_limits;
pub(crate) mod many_starts;
pub(crate) mod neighbours;
pub(crate) mod relaxation;
pub(crate) mod search;
mod sweep;
mod weights;

pub(crate) use bookings::{Bookings, all_needs};
pub(crate) use due_dates::is_certain;
