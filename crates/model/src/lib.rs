//! A unit of wearing parts, its plans, and what they cost.
//!
//! A [`Unit`] holds checked input. A [`Model`] adds the coefficients of its parts, and prices any
//! [`Plan`] without a solver. `docs/dated.md` defines the costs and the rules. A solver builds on
//! [`Interval`], the cost of one part between two replacements.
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

// Each group of modules imports only from itself and the groups above it.
mod activity;
mod alike;
mod cost;
mod formulation;
mod invalid;
mod plan;
mod record;
mod redundancy;
mod reference_plan;
mod repair;
mod violation;

// A checked unit.
mod accuracy;
mod calendar;
mod coupling;
mod demand;
mod filter;
mod hidden_chain;
mod history;
mod ledger;
mod part;
mod sharing;
mod site;
mod unit;
mod wear_belief;

// Its coefficients, and the cost of an interval.
mod coefficient_cache;
mod interval;
mod model;

// What can be said of a model and a plan.
mod conflict;
mod dated_reach;
mod easing;
mod evaluate;
mod inspection;
mod listed_rules;
mod practice;
mod warning;

// The decision graphs serve `opportune-solver`. They change with every new kind of work, so they
// are not part of the public interface.
#[doc(hidden)]
pub mod graph;

pub use accuracy::Accuracy;
pub use activity::{Activity, Operation};
pub use alike::alike_units;
pub use calendar::{Booking, Calendar, ReferenceCalendar};
pub use coefficient_cache::CoefficientCache;
pub use conflict::{Conflict, Remedy, Rule};
pub use cost::Cost;
pub use coupling::Coupling;
pub use dated_reach::BeyondDates;
pub use demand::{Amounts, Demand, Resource};
pub use evaluate::Evaluation;
#[doc(hidden)]
pub use filter::Filtered;
pub use formulation::Formulation;
#[doc(hidden)]
pub use hidden_chain::{HiddenChain, median, normalised};
pub use inspection::{InspectionRule, Outcome};
pub use interval::Interval;
pub use invalid::Invalid;
pub use ledger::{Outlay, exceeds};
pub use model::Model;
pub use part::Part;
pub use plan::{Action, ActionKind, Plan, Span, Step};
pub use practice::{Practice, Response, Routine};
pub use record::{Event, MAX_AGE, Measurement, Record};
pub use redundancy::RedundantSet;
pub use reference_plan::ReferencePlan;
pub use repair::{Repair, RepairEffect};
pub use sharing::{FleetEvaluation, LimitUse, Members, SharedLimit, SharedRules};
pub use site::{Budget, CalendarEntry, Group, Site};
pub use unit::{End, MAX_HORIZON, MAX_PARTS, Settings, Unit};
pub use violation::{BrokenRule, Violation};
pub use warning::Warning;
pub use wear_belief::WearBelief;

// Released names, which stay.
pub use self::CoefficientCache as Library;
pub use self::ReferencePlan as Anchor;
