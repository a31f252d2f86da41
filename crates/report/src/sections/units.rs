//! The units that a workflow worked on, and what came up for each.

use std::collections::HashMap;

use opportune::{NoPlan, UnitOutcome, UnitPlan, Warning};
use opportune_tables::{Case, Diagnostic};

use crate::base::flags::Flags;
use crate::base::words;

/// A warning about a fleet names this many of its parts.
const NAMED_PARTS: usize = 3;

/// A warning about a part in the program's words, to follow its name and a colon.
#[derive(Debug)]
pub(crate) struct Remark {
    pub(crate) part: usize,
    pub(crate) message: String,
}

pub(crate) fn remarks(warnings: &[Warning]) -> Vec<Remark> {
    let worded = warnings.iter().map(|warning| Remark {
        part: warning.part,
        message: warning.message.worded(&Flags),
    });
    worded.collect()
}

/// The units that a workflow worked on: one, or a fleet.
///
/// The functions that take them need at least one, and a result for each that has a plan, in order.
#[derive(Debug)]
pub(crate) struct Units {
    notes: Vec<Diagnostic>,
    members: Vec<Member>,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) case: Case,
    pub(crate) no_plan: Option<NoPlan>,
    pub(crate) remarks: Vec<Remark>,
    /// About the unit as a whole.
    notes: Vec<String>,
}

impl Member {
    pub(crate) fn new(case: Case, no_plan: Option<NoPlan>, remarks: Vec<Remark>) -> Self {
        Self {
            case,
            no_plan,
            remarks,
            notes: Vec::new(),
        }
    }

    pub(crate) fn of<T>(outcome: &UnitOutcome<T>) -> Self {
        Self {
            case: outcome.case.clone(),
            no_plan: outcome.result.as_ref().err().cloned(),
            remarks: remarks(&outcome.warnings),
            notes: outcome
                .notes
                .iter()
                .map(|note| note.worded(&Flags))
                .collect(),
        }
    }
}

impl Units {
    /// No units yet, and the `notes` from reading their files.
    pub(crate) fn new(notes: Vec<Diagnostic>) -> Self {
        Self {
            notes,
            members: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, member: Member) {
        self.members.push(member);
    }

    /// Adds the units of a workflow's result, and gives the results of those that have a plan.
    pub(crate) fn add_all<T>(&mut self, outcomes: Vec<UnitOutcome<T>>) -> Vec<T> {
        self.members.reserve_exact(outcomes.len());
        let results = outcomes.into_iter().filter_map(|outcome| {
            self.add(Member::of(&outcome));
            outcome.result.ok()
        });
        results.collect()
    }

    /// Adds a list of `remarks` for each unit that has a plan.
    pub(crate) fn add_remarks(&mut self, remarks: impl IntoIterator<Item = Vec<Remark>>) {
        let planned = self
            .members
            .iter_mut()
            .filter(|member| member.no_plan.is_none());
        for (member, more) in planned.zip(remarks) {
            member.remarks.extend(more);
        }
    }

    pub(crate) fn members(&self) -> &[Member] {
        &self.members
    }

    /// It has the clock, currency, settings and site of them all.
    pub(crate) fn first(&self) -> &Case {
        &self.members[0].case
    }

    pub(crate) fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    pub(crate) fn is_fleet(&self) -> bool {
        self.members.len() > 1
    }

    pub(crate) fn planned(&self) -> impl Iterator<Item = &Case> + Clone {
        self.members
            .iter()
            .filter(|member| member.no_plan.is_none())
            .map(|member| &member.case)
    }

    pub(crate) fn unplanned(&self) -> impl Iterator<Item = (&Case, &NoPlan)> {
        self.members
            .iter()
            .filter_map(|member| Some((&member.case, member.no_plan.as_ref()?)))
    }

    /// `text` about `case`, after the unit's name if there are several.
    pub(crate) fn about(&self, case: &Case, text: &str) -> String {
        if self.is_fleet() {
            format!("{}: {text}", words::unit_name(case))
        } else {
            text.to_owned()
        }
    }

    /// How many things a warning names: all of one unit's, and so many `in_fleet`.
    pub(crate) fn most_named(&self, in_fleet: usize) -> usize {
        if self.is_fleet() {
            in_fleet
        } else {
            usize::MAX
        }
    }

    /// The notes from reading, and then the warnings about parts.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings_with(&[])
    }

    /// The same, with the warnings of `plans`.
    pub(crate) fn warnings_with(&self, plans: &[UnitPlan]) -> Vec<String> {
        let of_plans: Vec<_> = plans.iter().map(|plan| remarks(&plan.warnings)).collect();
        let own = self
            .members
            .iter()
            .map(|member| (&member.case, &member.remarks));
        let more = plans.iter().map(|plan| &plan.case).zip(&of_plans);
        let messages = own.chain(more).flat_map(|(case, remarks)| {
            remarks
                .iter()
                .map(move |remark| ((case, remark.part), remark.message.as_str()))
        });

        let mut warnings: Vec<_> = self.notes.iter().map(Flags::line).collect();
        warnings.extend(self.unit_warnings(self.members.iter().flat_map(|member| {
            member
                .notes
                .iter()
                .map(|note| (&member.case, note.as_str()))
        })));
        for group in self.grouped(messages) {
            let names = group
                .subjects
                .iter()
                .map(|&(case, part)| self.part_name(case, part));
            let names = words::some_of(names, self.most_named(NAMED_PARTS));
            let likewise = words::likewise(group.similar, "part");
            warnings.push(format!("{names}: {}{likewise}", group.message));
        }
        warnings
    }

    /// Warnings about whole units, each said once for all the units that it holds for.
    pub(crate) fn unit_warnings<'a>(
        &self,
        all: impl IntoIterator<Item = (&'a Case, &'a str)>,
    ) -> Vec<String> {
        let mut warnings = Vec::new();
        for group in self.grouped(all) {
            let warning = group.message.to_owned() + &words::likewise(group.similar, "unit");
            if self.is_fleet() {
                let names = group.subjects.into_iter().map(words::unit_name);
                warnings.push(format!("{}: {warning}", words::some_of(names, NAMED_PARTS)));
            } else {
                warnings.push(warning);
            }
        }
        warnings
    }

    fn part_name(&self, case: &Case, part: usize) -> String {
        let name = words::part_name(case, part);
        if self.is_fleet() {
            format!("{} / {name}", words::unit_name(case))
        } else {
            name.to_owned()
        }
    }

    /// In a fleet, messages that differ only in their figures go together too.
    fn grouped<'a, T>(
        &self,
        messages: impl IntoIterator<Item = (T, &'a str)>,
    ) -> Vec<Group<'a, T>> {
        let mut groups = Vec::new();
        let mut positions = HashMap::new();
        for (subject, message) in messages {
            let key = message.replace(|letter| self.is_fleet() && is_in_figure(letter), "");
            let position = *positions.entry(key).or_insert_with(|| {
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

fn is_in_figure(letter: char) -> bool {
    letter.is_ascii_digit() || ".,- ".contains(letter)
}

struct Group<'a, T> {
    message: &'a str,
    /// What the message holds for.
    subjects: Vec<T>,
    /// How many more it holds for with other figures.
    similar: usize,
}
