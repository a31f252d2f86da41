//! A unit of wearing parts, its plans, and what they cost.
//!
//! A [`Unit`] holds checked input. A [`Model`] adds the coefficients of its parts, and prices any
//! [`Plan`] without a solver. `docs/model.md` defines the costs and the rules.
//!
//! ```
//! use opportune_deterioration::WearLaw;
//! use opportune_model::{Action, End, Model, Part, Plan, Settings, Step, Unit};
//!
//! let mut settings = Settings::new(10, 20.0);
//! settings.end = End::Stop;
//! let seal = Part::new("seal", WearLaw::fixed(6).unwrap(), 5.0);
//! let model = Model::new(Unit::new(vec![seal], settings).unwrap());
//!
//! let evaluation = model.evaluate(&Plan::new([Action::replace(Step(5), 0)]));
//! assert_eq!(evaluation.cost.total(), 25.0);
//! assert!(evaluation.violations.is_empty());
//! ```

mod coefficient_cache;
mod conflict;
mod cost;
mod evaluate;
mod inspection;
mod ledger;
mod model;
mod part;
mod plan;
mod reference_plan;
mod site;
mod unit;
mod warning;

// These two serve `opportune-solver`. They are not part of the public interface.
#[doc(hidden)]
pub mod mip;
#[doc(hidden)]
pub mod network;

pub use coefficient_cache::CoefficientCache;
pub use conflict::{Conflict, Remedy, Rule};
pub use cost::Cost;
pub use evaluate::{BrokenRule, Evaluation, Violation};
pub use inspection::{InspectionRule, Outcome};
pub use ledger::Outlay;
#[doc(hidden)]
pub use ledger::exceeds;
pub use mip::Formulation;
pub use model::Model;
pub use part::{Event, MAX_AGE, Part, Record};
pub use plan::{Action, ActionKind, Plan, Step};
pub use reference_plan::ReferencePlan;
pub use site::{Budget, CalendarEntry, Group, Site};
pub use unit::{End, Invalid, MAX_HORIZON, MAX_PARTS, Settings, Unit};
pub use warning::Warning;

// Released names, which stay.
pub use self::CoefficientCache as Library;
pub use self::ReferencePlan as Anchor;
