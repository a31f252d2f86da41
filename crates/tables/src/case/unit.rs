//! One unit of a case, as it has been read.

use std::path::PathBuf;
use std::sync::Arc;

use opportune_model::Unit;

use crate::base::diagnostic::Diagnostic;
use crate::value::clock::Clock;
use crate::value::reading::Reading;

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
}
