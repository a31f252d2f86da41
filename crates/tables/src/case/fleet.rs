//! The units of a case, as they have been read.

use std::path::{Path, PathBuf};

use opportune_model::{Plan, SharedRules, Unit};

use crate::base::diagnostic::Diagnostic;
use crate::case::unit::Case;
use crate::value::clock::Clock;

/// One or more units that share their settings and their site's rules, and are planned side by
/// side.
#[derive(Clone, Debug)]
pub struct Fleet {
    cases: Vec<Case>,
    notes: Vec<Diagnostic>,
    inputs: Vec<PathBuf>,
    /// How many of the notes come from the case's own files.
    own_notes: usize,
    /// How many of the inputs are the case's own files.
    own_inputs: usize,
    /// The steps by which its start lies after the one on disk.
    pub(crate) moved_by: usize,
}

impl Fleet {
    /// The `notes` and `inputs` are those of the case's own files.
    pub(super) fn new(cases: Vec<Case>, notes: &[Diagnostic], inputs: &[PathBuf]) -> Self {
        let mut fleet = Self {
            cases,
            notes: Vec::new(),
            inputs: Vec::new(),
            own_notes: notes.len(),
            own_inputs: inputs.len(),
            moved_by: 0,
        };
        fleet.add_reading(notes, inputs.iter().map(PathBuf::as_path));
        fleet
    }

    /// Its units, in the order of the fleet table, or else in which the components table first
    /// names them. There is at least one.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The `name` setting, or else the name of the case's folder, workbook or table.
    pub fn name(&self) -> &str {
        self.cases[0].case_name()
    }

    /// The user's numbers and dates for the steps.
    pub fn clock(&self) -> &Clock {
        self.cases[0].clock()
    }

    /// The limits and the campaigns that its units share.
    pub fn shared_rules(&self) -> &SharedRules {
        self.cases[0].shared_rules()
    }

    /// The name to show beside money.
    pub fn currency(&self) -> Option<&str> {
        self.cases[0].currency()
    }

    /// What was ignored, rounded or scaled in reading. A case has these too only if it is the only
    /// one.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The files on disk that were read. A case has these too only if it is the only one.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// One unit, with the fleet's notes and inputs.
    ///
    /// # Panics
    /// If `index` is not a position in [`cases`](Self::cases).
    pub fn select(mut self, index: usize) -> Case {
        Case {
            notes: self.notes.into(),
            inputs: self.inputs.into(),
            ..self.cases.swap_remove(index)
        }
    }

    /// The units at these positions, each changed to the given one, with no practice.
    #[doc(hidden)]
    pub fn with_units(&self, units: impl IntoIterator<Item = (usize, Unit)>) -> Self {
        let cases = units.into_iter().map(|(position, unit)| Case {
            unit,
            practice: None,
            ..self.cases[position].clone()
        });
        Self::new(cases.collect(), &[], &[])
    }

    pub(super) fn cases_mut(&mut self) -> &mut [Case] {
        &mut self.cases
    }

    pub(crate) fn horizon(&self) -> usize {
        self.cases[0].unit().horizon()
    }

    /// Adds the fixed and the forbidden work of each unit.
    pub(crate) fn add_commitments(&mut self, work: impl Iterator<Item = (Plan, Plan)>) {
        for (case, (fixed, forbidden)) in self.cases.iter_mut().zip(work) {
            case.unit = case.unit.clone().with_commitments(fixed, forbidden);
        }
    }

    /// Takes in the notes and the names of further files.
    pub(crate) fn add_reading<'a>(
        &mut self,
        notes: &[Diagnostic],
        inputs: impl IntoIterator<Item = &'a Path>,
    ) {
        self.notes.extend_from_slice(notes);
        self.inputs.extend(inputs.into_iter().map(Path::to_owned));
        if let [only] = &mut self.cases[..] {
            only.notes = self.notes.as_slice().into();
            only.inputs = self.inputs.as_slice().into();
        }
    }

    /// Takes over all that was added to an `earlier` reading of the same units.
    pub(crate) fn inherit(&mut self, earlier: &Self) {
        let units = earlier.cases.iter().map(Case::unit);
        self.add_commitments(units.map(|unit| (unit.fixed().clone(), unit.forbidden().clone())));
        let notes = &earlier.notes[earlier.own_notes..];
        let inputs = &earlier.inputs[earlier.own_inputs..];
        self.add_reading(notes, inputs.iter().map(PathBuf::as_path));
    }
}
