//! The units that a command worked on, and what came up for each.

use std::collections::HashMap;

use opportune_model::Warning;
use opportune_tables::{Case, Diagnostic};

use crate::flags::Flags;
use crate::{NoPlan, words};

/// A warning about a fleet names this many of its parts.
const NAMED_PARTS: usize = 3;

/// A warning about the part at this position, worded to follow its name and a colon.
pub(crate) type Remark = (usize, String);

pub(crate) fn remarks(warnings: Vec<Warning>) -> Vec<Remark> {
    warnings
        .into_iter()
        .map(|warning| (warning.part, warning.message))
        .collect()
}

/// The units that a command worked on: one, or a fleet.
///
/// The functions that take them need at least one, and a result for each that has a plan, in order.
#[derive(Debug)]
pub struct Units<'a> {
    notes: &'a [Diagnostic],
    members: Vec<Member<'a>>,
}

#[derive(Debug)]
pub(crate) struct Member<'a> {
    pub(crate) case: &'a Case,
    pub(crate) no_plan: Option<NoPlan>,
    remarks: Vec<Remark>,
}

impl<'a> Units<'a> {
    /// No units yet, and the `notes` from reading their files.
    pub fn new(notes: &'a [Diagnostic]) -> Self {
        Self {
            notes,
            members: Vec::new(),
        }
    }

    /// Adds a unit with the `warnings` of its model, and the reason if it has no plan.
    pub fn add(&mut self, case: &'a Case, warnings: Vec<Warning>, no_plan: Option<NoPlan>) {
        self.members.push(Member {
            case,
            no_plan,
            remarks: remarks(warnings),
        });
    }

    /// Adds warnings about parts, by their position: a list for each unit that has a plan.
    pub fn add_remarks(&mut self, remarks: impl IntoIterator<Item = Vec<(usize, String)>>) {
        let planned = self
            .members
            .iter_mut()
            .filter(|member| member.no_plan.is_none());
        planned
            .zip(remarks)
            .for_each(|(member, more)| member.remarks.extend(more));
    }

    /// Whether each unit that has no plan is one that the chosen kind of plan doesn't suit.
    pub fn lacks_only_unsuitable(&self) -> bool {
        self.unplanned()
            .all(|(_, reason)| matches!(reason, NoPlan::Unsuitable(_)))
    }

    pub(crate) fn members(&self) -> &[Member<'a>] {
        &self.members
    }

    /// It has the clock, currency, settings and site of them all.
    pub(crate) fn first(&self) -> &'a Case {
        self.members[0].case
    }

    pub(crate) fn notes(&self) -> &'a [Diagnostic] {
        self.notes
    }

    pub(crate) fn is_fleet(&self) -> bool {
        self.members.len() > 1
    }

    pub(crate) fn planned(&self) -> impl Iterator<Item = &'a Case> + Clone {
        self.members
            .iter()
            .filter(|member| member.no_plan.is_none())
            .map(|member| member.case)
    }

    pub(crate) fn unplanned(&self) -> impl Iterator<Item = (&'a Case, &NoPlan)> {
        self.members
            .iter()
            .filter_map(|member| Some((member.case, member.no_plan.as_ref()?)))
    }

    /// `text` about `case`, after the unit's name if there are several.
    pub(crate) fn about(&self, case: &Case, text: &str) -> String {
        if self.is_fleet() {
            format!("{}: {text}", words::unit_name(case))
        } else {
            text.to_owned()
        }
    }

    /// The notes from reading, then the warnings about parts: their own, and `more`.
    pub(crate) fn warnings<'b>(
        &'b self,
        more: impl IntoIterator<Item = (&'b Case, &'b [Remark])>,
    ) -> Vec<String> {
        let own = self
            .members
            .iter()
            .map(|member| (member.case, member.remarks.as_slice()));
        let remarks = own.chain(more).flat_map(|(case, remarks)| {
            remarks
                .iter()
                .map(move |(part, message)| ((case, *part), message.as_str()))
        });
        let name = |&(case, part): &(&Case, usize)| match self.is_fleet() {
            true => format!(
                "{} / {}",
                words::unit_name(case),
                words::part_name(case, part)
            ),
            false => words::part_name(case, part).to_owned(),
        };
        let warnings = self.grouped(remarks).into_iter().map(|group| {
            let named = if self.is_fleet() {
                NAMED_PARTS
            } else {
                usize::MAX
            };
            let names = words::some_of(group.subjects.iter().map(name), named);
            format!(
                "{names}: {}{}",
                group.message,
                words::likewise(group.similar, "part")
            )
        });
        self.notes.iter().map(Flags::line).chain(warnings).collect()
    }

    /// Warnings about whole units, each said once for all the units that it holds for.
    pub(crate) fn unit_warnings<'b>(
        &self,
        all: impl IntoIterator<Item = (&'b Case, &'b str)>,
    ) -> Vec<String> {
        let worded = |group: Group<&Case>| {
            let names = words::some_of(
                group.subjects.into_iter().map(words::unit_name),
                NAMED_PARTS,
            );
            let names = if self.is_fleet() {
                names + ": "
            } else {
                String::new()
            };
            format!(
                "{names}{}{}",
                group.message,
                words::likewise(group.similar, "unit")
            )
        };
        self.grouped(all).into_iter().map(worded).collect()
    }

    /// In a fleet, messages that differ only in their figures go together too.
    fn grouped<'b, T>(
        &self,
        messages: impl IntoIterator<Item = (T, &'b str)>,
    ) -> Vec<Group<'b, T>> {
        let (mut groups, mut positions) = (Vec::new(), HashMap::new());
        for (subject, message) in messages {
            let is_figure = |letter: char| {
                self.is_fleet() && (letter.is_ascii_digit() || ".,- ".contains(letter))
            };
            let position = *positions
                .entry(message.replace(is_figure, ""))
                .or_insert_with(|| {
                    groups.push(Group {
                        message,
                        subjects: Vec::new(),
                        similar: 0,
                    });
                    groups.len() - 1
                });
            match &mut groups[position] {
                group if group.message == message => group.subjects.push(subject),
                group => group.similar += 1,
            }
        }
        groups
    }
}

struct Group<'a, T> {
    message: &'a str,
    /// What the message holds for.
    subjects: Vec<T>,
    /// How many more it holds for with other figures.
    similar: usize,
}
