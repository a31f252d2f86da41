//! The result of reading one piece of text, before its place is known.

use crate::base::diagnostic::{Diagnostics, Place, Reported};
use crate::base::message::Message;

/// Why a cell has no value.
pub(crate) enum ParseError {
    /// What is wrong with it, and how to mend it.
    Invalid(Message),
    /// It depends on something whose error is on the list already.
    AlreadyReported,
}

pub(crate) type Parsed<T> = Result<T, ParseError>;

impl ParseError {
    pub(crate) fn report(self, place: Place<'_>, diagnostics: &mut Diagnostics) -> Reported {
        match self {
            Self::Invalid(message) => diagnostics.error(place, message),
            Self::AlreadyReported => Reported,
        }
    }
}

impl From<Reported> for ParseError {
    fn from(_: Reported) -> Self {
        Self::AlreadyReported
    }
}

pub(crate) fn wrong<T>(message: impl Into<Message>) -> Parsed<T> {
    Err(ParseError::Invalid(message.into()))
}
