//! Today's practice: a few rows that say what is done how often.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use opportune_model::{Operation, Part, Practice, Response, Routine};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::folded;
use crate::base::text::quoted;
use crate::case::fleet::Fleet;
use crate::case::parts::name_index::{NameIndex, NameList};
use crate::case::parts::repairs::repair_of_row;
use crate::case::parts::roster::{Roster, Scope};
use crate::case::parts::states::result;
use crate::case::time::period::Timeline;
use crate::case::unit::Case;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::storage::table_file::open_table;
use crate::value::cell::{self, Cell};
use crate::value::clock::Moment;
use crate::value::day_numbers::DateSystem;
use crate::value::duration::Rounding;
use crate::value::parsed::{ParseError, wrong};
use crate::value::timebase::Timebase;

const SCHEMA: Schema = Schema {
    known: &[
        "component",
        "action",
        "every",
        "first",
        "act_at",
        "repair",
        "unit",
        "type",
    ],
    required: &[&["component"], &["action"], &["every"]],
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Action {
    Inspect,
    Repair,
    Replace,
}

/// A row whose action is sound.
struct Rule<'t> {
    row: Row<'t>,
    scope: Scope,
    action: Action,
}

/// How closely a rule is about a part. For each kind of work, only the closest rules count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    names_part: bool,
    scope: Scope,
}

impl Fleet {
    /// Reads a table of today's practice, in place of the case's own.
    ///
    /// # Errors
    /// Every problem in the table. The fleet is then unchanged.
    pub fn read_practice(&mut self, path: &Path) -> Result<(), Diagnostics> {
        let mut diagnostics = Diagnostics::default();
        let practices = open_table(path, &["practice"], &mut diagnostics).and_then(|file| {
            practices(
                &file.read_as(self.cases()[0].reading),
                self.cases(),
                &mut diagnostics,
            )
        });
        let (practices, notes) = diagnostics.finish(practices)?;
        set_practices(self.cases_mut(), practices);
        self.add_reading(&notes, [path]);
        Ok(())
    }
}

/// Gives the `cases` the practice in the case's own `file`.
pub(super) fn read_own_practice(
    file: &File,
    cases: &mut [Case],
    diagnostics: &mut Diagnostics,
) -> Checked<()> {
    if Table::is_meant(file, &SCHEMA, &["every", "act_at", "first"], diagnostics) {
        let practices = practices(file, cases, diagnostics)?;
        set_practices(cases, practices);
    }
    Ok(())
}

fn set_practices(cases: &mut [Case], practices: Vec<Practice>) {
    for (case, practice) in cases.iter_mut().zip(practices) {
        case.practice = Some(Arc::new(practice));
    }
}

fn practices(file: &File, cases: &[Case], diagnostics: &mut Diagnostics) -> Checked<Vec<Practice>> {
    let roster = Roster::of_cases(cases);
    let table = Table::read_counting(file, &SCHEMA, &roster.counters, diagnostics)?;
    if table.rows().len() == 0 {
        let message = "the table has no rules; add one such as all,replace,4y, or remove it";
        return Err(diagnostics.error(table.place(), message));
    }
    let name_index = NameIndex::of_cases(cases);
    let rules = table
        .rows()
        .filter_map(|row| rule(row, &roster, diagnostics).ok());
    let rules: Vec<_> = rules.collect();
    let mut by_scope: HashMap<Scope, Vec<usize>> = HashMap::new();
    for (position, rule) in rules.iter().enumerate() {
        by_scope.entry(rule.scope).or_default().push(position);
    }
    let mut is_used = vec![false; rules.len()];
    let mut practices = Vec::with_capacity(cases.len());
    for (unit, case) in cases.iter().enumerate() {
        let mut covered = Vec::new();
        for &position in roster
            .scopes_of(unit)
            .filter_map(|scope| by_scope.get(&scope))
            .flatten()
        {
            let cover = Cover::of(&rules[position], case, name_index.parts_of(unit));
            is_used[position] |= !cover.parts.is_empty();
            covered.push(cover);
        }
        practices.push(practice_of(case, &covered, diagnostics));
    }
    for (rule, _) in rules.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        let name = rule.row.text("component");
        let message = if is_all(name) {
            "none of the row's parts can have this action; remove the row".to_owned()
        } else {
            let advice =
                name_index
                    .parts_of(0)
                    .advice(name, "write a part's name, or all", diagnostics);
            format!("none of the row's units has such a part; {advice}")
        };
        diagnostics.error(rule.row.place("component"), message);
    }
    Ok(practices)
}

fn rule<'t>(row: Row<'t>, roster: &Roster, diagnostics: &mut Diagnostics) -> Checked<Rule<'t>> {
    row.check_width(diagnostics)?;
    let scope = roster.scope_of(row, diagnostics);
    let name = row.filled("component", "name the part, or write all", diagnostics);
    let actions = [
        ("replace", Action::Replace),
        ("inspect", Action::Inspect),
        ("repair", Action::Repair),
    ];
    let need = "write replace, inspect or repair";
    let action = row.required(
        "action",
        need,
        |text| cell::keyword(text, &actions),
        diagnostics,
    )?;
    if let Some(cell) = row.cell("act_at")?.filter(|_| action != Action::Inspect) {
        let message = "only an inspection has a result to act on; empty this cell";
        return Err(diagnostics.error(cell.place, message));
    }
    name?;
    Ok(Rule {
        row,
        scope: scope?,
        action,
    })
}

fn is_all(name: &str) -> bool {
    folded(name) == "all"
}

/// A rule, with the parts of one unit that it is about.
struct Cover<'a, 't> {
    rule: &'a Rule<'t>,
    parts: Vec<usize>,
    closeness: Closeness,
}

impl<'a, 't> Cover<'a, 't> {
    fn of(rule: &'a Rule<'t>, case: &Case, names: &NameList) -> Self {
        let name = rule.row.text("component");
        let named = names.positions(name);
        let names_part = named.is_some();
        let parts = case.unit().parts();
        let mut all = Vec::from_iter((0..parts.len()).filter(|_| is_all(name)));
        all.retain(|&part| can_have(&parts[part], rule.action));
        Self {
            rule,
            parts: named.map_or(all, Vec::from_iter),
            closeness: Closeness {
                names_part,
                scope: rule.scope,
            },
        }
    }
}

fn can_have(part: &Part, action: Action) -> bool {
    match action {
        Action::Inspect => part.is_inspectable(),
        Action::Repair => part.repairs.iter().any(|repair| !repair.needs_finding()),
        Action::Replace => part.is_replaceable,
    }
}

/// A rule with a bad cell is left out, once it has had its error.
fn practice_of(case: &Case, covers: &[Cover<'_, '_>], diagnostics: &mut Diagnostics) -> Practice {
    let mut closest = HashMap::new();
    for cover in covers {
        for &part in &cover.parts {
            let known = closest
                .entry((part, cover.rule.action))
                .or_insert(cover.closeness);
            *known = cover.closeness.max(*known);
        }
    }
    let mut routines = Vec::new();
    let mut responses = Vec::new();
    for cover in covers.iter().filter(|cover| !cover.parts.is_empty()) {
        let Rule { row, action, .. } = *cover.rule;
        let mut work = Vec::new();
        for &index in &cover.parts {
            if closest[&(index, action)] != cover.closeness {
                continue;
            }
            let part = &case.unit().parts()[index];
            work.extend(
                operation(row, action, part, diagnostics).map(|operation| (index, operation)),
            );
            if action == Action::Inspect {
                responses
                    .extend(response(row, part, diagnostics).map(|response| (index, response)));
            }
        }
        routines.extend(routine(row, work, case, diagnostics));
    }
    let mut practice = Practice::of_routines(case.unit(), &routines);
    for (part, response) in responses {
        practice.responses[part] = response;
    }
    practice
}

fn operation(
    row: Row<'_>,
    action: Action,
    part: &Part,
    diagnostics: &mut Diagnostics,
) -> Checked<Operation> {
    let message = match action {
        Action::Inspect if part.is_inspectable() => return Ok(Operation::Inspect),
        Action::Replace if part.is_replaceable => return Ok(Operation::Replace),
        Action::Repair if !part.law.has_condition() => {
            return repair_of_row(row, Ok(part), diagnostics).map(Operation::Repair);
        }
        Action::Inspect => {
            "this part cannot be inspected; give it an inspect_cost, and something to find"
        }
        Action::Replace => "this part is never replaced, since it has no replace_cost; give it one",
        Action::Repair => {
            "this part is repaired on what an inspection finds; write inspect, with the state \
             under act_at and the repair's name under repair"
        }
    };
    Err(diagnostics.error(row.place("action"), message))
}

/// In a row for all parts, `act_at` is for those with a condition, and `repair` for those with any.
fn response(row: Row<'_>, part: &Part, diagnostics: &mut Diagnostics) -> Checked<Response> {
    let is_for_all = is_all(row.text("component"));
    let cell = row
        .cell("act_at")?
        .filter(|_| part.law.has_condition() || !is_for_all);
    let of_part = |text| match result(text, part) {
        Err(ParseError::Invalid(reason)) if is_for_all => wrong(format!(
            "for {}, {reason}, or give that part a row of its own",
            quoted(&part.name)
        )),
        state => state,
    };
    let act_at = cell
        .map(|cell| cell.parse(of_part, diagnostics))
        .transpose()?;
    let has_repair = row.cell("repair")?.is_some() && !(is_for_all && part.repairs.is_empty());
    let repair = has_repair.then(|| repair_of_row(row, Ok(part), diagnostics));
    Ok(Response::new(
        act_at.unwrap_or(part.failed_result()),
        repair.transpose()?,
    ))
}

fn routine(
    row: Row<'_>,
    work: Vec<(usize, Operation)>,
    case: &Case,
    diagnostics: &mut Diagnostics,
) -> Checked<Routine> {
    let timebase = Timebase::new(Ok(case.clock().step()), Ok(&case.usage));
    let every = row.filled("every", "say how often this is done, as in 4y", diagnostics)?;
    let steps = timebase.whole_steps(every, Rounding::Down, diagnostics)?;
    if steps == 0 {
        let message = "this must be at least 1 step; plan in shorter steps";
        return Err(diagnostics.error(every.place, message));
    }
    let mut routine = Routine::new(work, steps);
    let first = row
        .cell("first")?
        .map(|cell| first_step(cell, row.date_system(), case, &timebase, diagnostics));
    routine.first = first.transpose()?;
    Ok(routine)
}

/// A date, a step, or a time from the date of the case's ages.
fn first_step(
    cell: Cell<'_>,
    system: DateSystem,
    case: &Case,
    timebase: &Timebase<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<i64> {
    let since_as_of = case.as_of as i64;
    let is_duration = cell.text.ends_with(char::is_alphabetic);
    if is_duration {
        return Ok(timebase.whole_steps(cell, Rounding::Down, diagnostics)? as i64 - since_as_of);
    }
    let time = Timeline {
        clock: case.clock(),
        horizon: case.unit().horizon(),
    };
    let offset = |text| match cell::moment(text)? {
        Moment::Number(number) if case.clock().is_dated() => match system.date(number as f64) {
            Some(date) => case.clock().offset_of(Moment::Date(date)),
            None => time.check_number(number).map(|()| number - since_as_of),
        },
        moment => case.clock().offset_of(moment),
    };
    cell.parse(offset, diagnostics)
}
