//! The names of variables and rows in an exported model. Steps count from 0 at the start.

use opportune_model::{ActionKind, Span, Unit};

use super::column::Column;

/// Keeps names within what every solver's reader takes.
const MAX_PART_NAME_LENGTH: usize = 32;

/// A part's name as it is safe in a model file. Its number keeps it apart from the others.
pub(crate) fn part_name(unit: &Unit, part: usize) -> String {
    safe_name(part, &unit.parts()[part].name)
}

/// The same for anything that has this `position` and `name`.
pub(crate) fn safe_name(position: usize, name: &str) -> String {
    let letters = name.chars().take(MAX_PART_NAME_LENGTH);
    format!(
        "{}_{}",
        position + 1,
        letters.map(safe_letter).collect::<String>()
    )
}

#[derive(Debug, Clone)]
pub(super) struct Names {
    parts: Vec<String>,
}

impl Names {
    pub(super) fn new(unit: &Unit) -> Self {
        let parts = (0..unit.parts().len()).map(|part| part_name(unit, part));
        Self {
            parts: parts.collect(),
        }
    }

    /// Such as `needs_stop_2_gear_7`.
    pub(super) fn of_part(&self, family: &str, part: usize, indices: &[usize]) -> String {
        let mut name = format!("{family}_{}", self.parts[part]);
        for index in indices {
            name += &format!("_{index}");
        }
        name
    }

    pub(super) fn of_column(&self, column: Column) -> String {
        let parts = &self.parts;
        match column {
            Column::Constant => "unavoidable".to_owned(),
            Column::Stop { step } => format!("stop_{step}"),
            Column::Work(action) => {
                let family = match action.kind {
                    ActionKind::Replace => "replace",
                    ActionKind::Inspect => "look",
                };
                self.of_part(family, action.part, &[action.step.0])
            }
            Column::Interval { part, span } => format!("run_{}_{}", parts[part], ends(span)),
            Column::Choice {
                part,
                span,
                inspection,
            } => {
                let inspection = step_or(inspection, "never");
                format!("run_{}_{}_look_{inspection}", parts[part], ends(span))
            }
            Column::ToInspection { part, from, step } => {
                let from = step_or(from, "start");
                format!("run_{}_{from}_to_look_{step}", parts[part])
            }
            Column::FromInspection { part, step, to } => {
                let to = step_or(to, "end");
                format!("run_{}_look_{step}_to_{to}", parts[part])
            }
            Column::Setup { group, step } => format!("setup_{}_{step}", group + 1),
            Column::StopCount { budget } => format!("stops_in_budget_{}", budget + 1),
            Column::Slack => "slack".to_owned(),
            Column::Kept { part, span } => format!("h_{}_{}", parts[part], ends(span)),
            Column::KeptInspected { part, span, step } => {
                format!("w_{}_{}_at_{step}", parts[part], ends(span))
            }
        }
    }
}

fn safe_letter(letter: char) -> char {
    if letter.is_ascii_alphanumeric() {
        letter
    } else {
        '_'
    }
}

fn step_or(step: Option<usize>, otherwise: &str) -> String {
    step.map_or(otherwise.to_owned(), |step| step.to_string())
}

fn ends(span: Span) -> String {
    let from = step_or(span.from, "start");
    let to = step_or(span.to, "end");
    format!("{from}_to_{to}")
}
