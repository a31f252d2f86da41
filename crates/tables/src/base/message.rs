//! Text that refers to the caller's options, which each front end calls by its own names.

use std::fmt;

/// What a front end calls the things that a [`Message`] refers to.
pub trait Wording {
    /// The option that the library calls `name`, with a `value` to give it if the message has one.
    fn option(&self, name: &str, value: Option<&str>) -> String;

    /// The front end's words for one of the library's phrases, such as `recording`.
    fn phrase(&self, phrase: &str) -> String {
        phrase.to_owned()
    }
}

/// The words of a Rust caller.
struct LibraryWording;

impl Wording for LibraryWording {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        match value {
            Some(value) => format!("option `{name}` = {value}"),
            None => format!("option `{name}`"),
        }
    }
}

/// A sentence for the user that may refer to the caller's options. It displays in the library's
/// terms, and a front end asks for it in its own with [`worded`](Self::worded).
///
/// ```
/// use opportune_tables::{Message, Wording};
///
/// struct Form;
///
/// impl Wording for Form {
///     fn option(&self, name: &str, _value: Option<&str>) -> String {
///         format!("the box \"{name}\"")
///     }
/// }
///
/// let message = Message::new("fill in ").option("horizon").text(" first");
/// assert_eq!(message.to_string(), "fill in option `horizon` first");
/// assert_eq!(message.worded(&Form), "fill in the box \"horizon\" first");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Message {
    /// The text before the first term. Most messages have nothing else.
    opening: String,
    clauses: Vec<Clause>,
}

/// A term, and the text between it and the next.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Clause {
    term: Term,
    text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Term {
    Option {
        name: &'static str,
        value: Option<String>,
    },
    Phrase(&'static str),
}

impl Message {
    /// A message that begins with `text`.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            opening: text.into(),
            clauses: Vec::new(),
        }
    }

    /// Goes on with `text`, which no wording alters.
    pub fn text(mut self, text: impl AsRef<str>) -> Self {
        let end = match self.clauses.last_mut() {
            Some(clause) => &mut clause.text,
            None => &mut self.opening,
        };
        end.push_str(text.as_ref());
        self
    }

    /// Goes on with one of the caller's options, by the `name` of its field, parameter or variant.
    pub fn option(self, name: &'static str) -> Self {
        self.term(Term::Option { name, value: None })
    }

    /// Goes on with an option and a `value` to give it.
    pub fn option_with(self, name: &'static str, value: impl fmt::Display) -> Self {
        let value = Some(value.to_string());
        self.term(Term::Option { name, value })
    }

    /// Goes on with words for which a front end may have its own, such as the name of an operation.
    pub fn phrase(self, phrase: &'static str) -> Self {
        self.term(Term::Phrase(phrase))
    }

    /// Goes on with another message.
    pub fn append(self, other: Self) -> Self {
        let mut joined = self.text(other.opening);
        joined.clauses.extend(other.clauses);
        joined
    }

    /// The message in a front end's `wording`.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let mut worded = self.opening.clone();
        for Clause { term, text } in &self.clauses {
            worded += &match term {
                Term::Option { name, value } => wording.option(name, value.as_deref()),
                Term::Phrase(phrase) => wording.phrase(phrase),
            };
            worded += text;
        }
        worded
    }

    /// Whether it is the same in every wording.
    pub(super) fn is_plain(&self) -> bool {
        self.clauses.is_empty()
    }

    fn term(mut self, term: Term) -> Self {
        let text = String::new();
        self.clauses.push(Clause { term, text });
        self
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&LibraryWording))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}
