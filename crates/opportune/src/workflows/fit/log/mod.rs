//! From a log of past work to a law for each kind of part, and a whole case.

mod case;
mod costs;
mod layout;
mod lives;
pub(crate) mod outcome;
pub(crate) mod request;
pub(crate) mod run;
mod settings;
