//! The program's names for the libraries' options.

use opportune_tables::{Diagnostic, Wording};

/// The wording of the command line, in which the option `date_order` is `--date-order`.
#[derive(Clone, Copy, Debug)]
pub struct Flags;

impl Flags {
    /// [`Diagnostic::line`] in this wording.
    pub fn line(diagnostic: &Diagnostic) -> String {
        diagnostic.worded(&Self).line()
    }
}

impl Wording for Flags {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        let flag = match name {
            "Scale::Bands" => "bands".to_owned(),
            "Scale::Labels" => "states".to_owned(),
            "method" => "solver".to_owned(),
            "reaction" => "react".to_owned(),
            name => name.replace('_', "-"),
        };
        match value {
            Some(value) => format!("--{flag} {value}"),
            None => format!("--{flag}"),
        }
    }

    fn phrase(&self, phrase: &str) -> String {
        let own = match phrase {
            "option" => "flag",
            "an option" => "a flag",
            "recording" => "--record",
            "`read_study`" => "`opportune study`",
            "`simulate`" => "`opportune simulate`",
            "the sweep" => "--sweep",
            "this workflow" => "this command",
            other => other,
        };
        own.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use opportune_tables::Message;

    use super::*;

    #[test]
    fn options_and_phrases_are_spelt_as_on_the_command_line() {
        let message = Message::default();
        for (message, expected) in [
            (message.clone().option("step_day"), "--step-day"),
            (message.clone().option("Scale::Labels"), "--states"),
            (
                message.clone().option_with("Scale::Bands", "8,7"),
                "--bands 8,7",
            ),
            (
                message.clone().option_with("missing", "n_a"),
                "--missing n_a",
            ),
            (message.clone().option("method"), "--solver"),
            (message.clone().option("reaction"), "--react"),
            (message.clone().phrase("`simulate`"), "`opportune simulate`"),
            (message.clone().phrase("the sweep"), "--sweep"),
            (message.clone().phrase("this workflow"), "this command"),
            (message.clone().phrase("option"), "flag"),
            (message.clone().phrase("an option"), "a flag"),
            (message.clone().phrase("recording"), "--record"),
            (message.clone().phrase("`read_study`"), "`opportune study`"),
            (message.phrase("anything else"), "anything else"),
        ] {
            assert_eq!(message.worded(&Flags), expected);
        }
    }
}
