//! Finding what a request names.

use opportune_tables::{Message, suggest};

use crate::base::error::Error;

/// An error lists the names to choose from if there are no more than this.
const MOST_LISTED: usize = 20;

/// The position of `name` among the `known` things of this `kind`.
pub fn find(kind: &str, name: &str, known: &[&str]) -> Result<usize, Error> {
    if let Some(position) = known.iter().position(|known| *known == name) {
        return Ok(position);
    }
    let hint = match suggest(name, known.iter().copied()) {
        Some(close) => format!("; did you mean \"{close}\"?"),
        None if known.len() <= MOST_LISTED => format!("; choose from {}", known.join(", ")),
        None => String::new(),
    };
    Err(Error::request(format!(
        "there is no {kind} called \"{name}\"{hint}"
    )))
}

/// The position of the unit called `name`.
pub(crate) fn find_unit(name: &str, known: &[&str]) -> Result<usize, Error> {
    if known.is_empty() {
        let message = Message::default()
            .option("unit")
            .text(" needs a `unit` column in the components table");
        return Err(Error::Request(message));
    }
    find("unit", name, known)
}
