//! What a case is read for, which decides how much of it matters.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Its parts share their stops over a horizon.
    Plan,
    /// Each part runs alone for ever, so nothing that ties parts together or to a date matters.
    StandAlone,
}
