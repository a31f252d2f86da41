//! One unit of a case, as it has been read.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use opportune_model::{Practice, SharedRules, Unit};

use crate::base::diagnostic::Diagnostic;
use crate::value::clock::Clock;
use crate::value::reading::Reading;
use crate::value::timebase::Conversion;
use crate::value::usage::Usage;

/// Parts that one row gave with its `copies`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Copies {
    /// The name in that row. Each part has it with a number after it, from 1.
    pub name: String,
    /// Their positions in the unit.
    pub parts: Range<usize>,
}

/// A conversion in the row of a part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartConversion {
    /// The name in that row.
    pub component: String,
    /// What was converted.
    pub conversion: Conversion,
}

/// A checked unit, with what is needed to speak of it in the user's terms. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) unit: Unit,
    pub(crate) name: Option<Arc<str>>,
    pub(crate) case_name: Arc<str>,
    pub(crate) clock: Clock,
    pub(crate) reading: Reading,
    pub(crate) currency: Option<Arc<str>>,
    /// The unit of wear, if the components table gives one.
    pub(crate) wear_unit: Option<Arc<str>>,
    pub(crate) notes: Arc<[Diagnostic]>,
    pub(crate) inputs: Arc<[PathBuf]>,
    pub(crate) type_name: Option<Arc<str>>,
    pub(crate) usage: Arc<Usage>,
    /// How many steps before the start the case's ages were read.
    pub(crate) as_of: usize,
    pub(crate) copies: Arc<[Copies]>,
    pub(crate) conversions: Arc<[PartConversion]>,
    pub(crate) practice: Option<Arc<Practice>>,
    pub(crate) shared_rules: Arc<SharedRules>,
}

impl Case {
    /// The parts and the settings.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// The user's numbers and dates for the steps.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The name to show beside money.
    pub fn currency(&self) -> Option<&str> {
        self.currency.as_deref()
    }

    /// What was ignored, rounded or scaled in reading.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The files on disk that were read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The name of the whole case, which all the units of a fleet share: its `name` setting, or
    /// else that of its folder, workbook or table.
    pub fn case_name(&self) -> &str {
        &self.case_name
    }

    /// Its name in the `unit` column, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its `type` in the fleet table, if it has one.
    pub fn type_name(&self) -> Option<&str> {
        self.type_name.as_deref()
    }

    /// Its sets of like parts.
    pub fn copies(&self) -> &[Copies] {
        &self.copies
    }

    /// The values that were given by a counter or for another period than a step.
    pub fn conversions(&self) -> &[PartConversion] {
        &self.conversions
    }

    /// What it shares with the other units of its fleet.
    pub fn shared_rules(&self) -> &SharedRules {
        &self.shared_rules
    }

    /// What is done today, if the case says.
    pub fn practice(&self) -> Option<&Practice> {
        self.practice.as_deref()
    }
}
