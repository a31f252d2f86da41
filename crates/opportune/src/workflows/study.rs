//! The studies of one component in depth.

use std::path::Path;

use opportune_policy::{Invalid, age, inspection, stages, whatif};
use opportune_tables::{Diagnostic, Study, read_study};

use crate::base::error::Error;

/// The result of [`study`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Studied {
    /// The study, and what it found.
    pub findings: Findings,
    /// What was ignored or assumed in reading it.
    pub notes: Vec<Diagnostic>,
}

/// A study of each kind, with what it found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Findings {
    /// Inspection intervals and a repair limit.
    #[non_exhaustive]
    Inspection {
        /// The question.
        study: Box<inspection::Study>,
        /// The answer.
        result: Box<inspection::Comparison>,
    },
    /// Maintenance by stage of wear, and the time between inspections.
    #[non_exhaustive]
    Stages {
        /// The question.
        study: Box<stages::Study>,
        /// The answer.
        result: Box<stages::Solution>,
    },
    /// Policies and scenarios for equipment that is inspected and repaired.
    #[non_exhaustive]
    WhatIf {
        /// The question.
        study: Box<whatif::Study>,
        /// The answer.
        result: Box<whatif::Analysis>,
    },
    /// The age at which to replace.
    #[non_exhaustive]
    Age {
        /// The question.
        study: Box<age::Study>,
        /// The answer.
        result: Box<age::Solution>,
    },
}

/// Reads a study's TOML `file`, which holds all its options, and carries it out.
///
/// # Errors
/// Every problem in the file; or if the study is too large to carry out.
pub fn study(file: impl AsRef<Path>) -> Result<Studied, Error> {
    let (study, notes) = read_study(file.as_ref())?;
    let findings = match study {
        Study::Inspection(study) => {
            let result = Box::new(study.run().map_err(refused)?);
            Findings::Inspection { study, result }
        }
        Study::Stages(study) => {
            // Reading has made every check that solving makes.
            let fault = |problems: Vec<Invalid>| Error::Internal(problems[0].to_string());
            let result = Box::new(study.solve().map_err(fault)?);
            Findings::Stages { study, result }
        }
        Study::WhatIf(study) => {
            let result = Box::new(study.solve());
            Findings::WhatIf { study, result }
        }
        Study::Age(study) => {
            let result = Box::new(study.solve().map_err(refused)?);
            Findings::Age { study, result }
        }
        _ => return Err(Error::Internal("this kind of study has no workflow".into())),
    };
    Ok(Studied { findings, notes })
}

fn refused(problems: Vec<Invalid>) -> Error {
    Error::request(problems[0].to_string())
}
