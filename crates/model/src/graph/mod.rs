//! Each part's decision graph: a Markov decision process on what is known of the part.
//!
//! Every adaptive algorithm reads only the graph, so a new kind of work or knowledge is a change to
//! the builder. `docs/model.md` describes it.

mod ages;
mod belief;
mod builder;
mod choices;
mod cut;
mod dated;
mod decision_graph;
mod draft;
mod forecast;
mod kinds;
mod locator;
mod node;
mod rates;
mod shape;
mod shared;
mod tasks;

pub use belief::{Beliefs, Posterior, Process};
pub use builder::TooLarge;
pub use cut::{Cut, CutGraph};
pub use dated::DatedGraph;
pub use decision_graph::DecisionGraph;
pub use locator::Locator;
pub use node::{Choice, Knowledge, Life, Node, NodeId, Outcome, Sighting, Stage, Wait};
pub use rates::{OutagePrice, WaitRates};
pub use shape::GraphSpec;
pub use shared::SharedGraph;
pub use tasks::Task;
