//! The repairs table: the ways in which parts can be improved without being replaced.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use opportune_deterioration::State;
use opportune_model::{Part, Repair, RepairEffect};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{did_you_mean, name_key, suggest};
use crate::base::text::{about_this, alternatives, quoted};
use crate::case::parts::matrix::Matrices;
use crate::case::parts::name_index::NameList;
use crate::case::parts::roster::Roster;
use crate::case::parts::scoped_rows::ScopedRows;
use crate::case::parts::states::{state, states};
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell::{self, Cell};
use crate::value::parsed::{Parsed, wrong};

const SCHEMA: Schema = Schema {
    known: &[
        "component",
        "repair",
        "cost",
        "from",
        "to",
        "matrix",
        "restores",
        "hours",
        "needs_stop",
        "max_repairs",
        "unit",
        "type",
    ],
    required: &[&["component"], &["repair"], &["cost"]],
};

/// The columns that a user's own list of past repairs would not have.
const TELLING: &[&str] = &["to", "matrix", "restores", "max_repairs", "needs_stop"];

/// `None` if there is no such table.
pub(crate) fn repairs_table(
    file: Option<Checked<File>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<Table>> {
    let file = file.transpose()?;
    let file = file.filter(|file| Table::is_meant(file, &SCHEMA, TELLING, diagnostics));
    (file.map(|file| Table::read(&file, &SCHEMA, diagnostics))).transpose()
}

/// The keys of a part's name and of a repair's.
type Key = (String, String);

pub(super) struct RepairRows<'t> {
    rows: ScopedRows<'t, Key>,
    all: Vec<Row<'t>>,
    /// The numbers of the rows that some part has taken.
    used: RefCell<HashSet<usize>>,
}

impl<'t> RepairRows<'t> {
    pub(super) fn new(
        table: Option<&'t Table>,
        roster: &Roster,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut rows = ScopedRows::new();
        let mut all = Vec::new();
        for row in table.into_iter().flat_map(Table::rows) {
            if row.check_width(diagnostics).is_err() {
                continue;
            }
            let scope = roster.scope_of(row, diagnostics);
            let part = row.filled("component", "name the part", diagnostics);
            let name = row.filled("repair", "name the repair", diagnostics);
            let (Ok(scope), Ok(part), Ok(name)) = (scope, part, name) else {
                continue;
            };
            match rows.add(scope, (name_key(part.text), name_key(name.text)), row) {
                Ok(()) => all.push(row),
                Err(first) => {
                    let message = format!("row {first} has this repair of the part too; keep one");
                    diagnostics.error(name.place, message);
                }
            }
        }
        Self {
            rows,
            all,
            used: RefCell::default(),
        }
    }

    /// The rows of the `unit` at this position, by the key of their part's name.
    pub(super) fn of_unit(&self, roster: &Roster, unit: usize) -> HashMap<&str, Vec<Row<'t>>> {
        let mut by_part: HashMap<_, Vec<_>> = HashMap::new();
        for ((part, _), row) in self.rows.of_unit(roster, unit) {
            by_part.entry(part.as_str()).or_default().push(row);
        }
        by_part
    }

    pub(super) fn mark_used(&self, rows: &[Row<'_>]) {
        let numbers = rows.iter().flat_map(|row| row.numbers());
        self.used.borrow_mut().extend(numbers);
    }

    /// Refuses the rows that no part has taken. `names` are those in the components table.
    pub(super) fn finish(self, names: &NameList, diagnostics: &mut Diagnostics) {
        let used = self.used.into_inner();
        for row in self.all.iter().filter(|row| !used.contains(&row.number())) {
            let name = row.text("component");
            let message = match names.position(name) {
                Some(_) => {
                    "none of the row's units has this part; correct its unit or type".to_owned()
                }
                None => {
                    let advice =
                        names.advice(name, "add it there, or remove this row", diagnostics);
                    format!("the components table has no such part; {advice}")
                }
            };
            diagnostics.error(row.place("component"), message);
        }
    }
}

/// The repair of `part` in this `row`.
pub(super) fn read_repair(
    row: Row<'_>,
    part: &Part,
    matrices: &mut Matrices<'_, '_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Repair> {
    let cost = row.required(
        "cost",
        "give the cost of the repair",
        cell::amount,
        diagnostics,
    );
    let hours = row.optional("hours", cell::amount, diagnostics);
    let needs_stop = |text| cell::yes_or_no(text, "write yes, or no if it is done in service");
    let needs_stop = row.optional("needs_stop", needs_stop, diagnostics);
    let count = |text| Ok(cell::whole(text)?.max(0) as usize);
    let max_repairs = row.optional("max_repairs", count, diagnostics);
    let effect = if part.law.has_condition() {
        improvement(row, part, matrices, diagnostics)
    } else {
        restoration(row, part, diagnostics)
    };
    let mut repair = Repair::new(row.text("repair"), cost?, effect?);
    repair.hours = hours?.unwrap_or(0.0);
    repair.needs_stop = needs_stop?.unwrap_or(true);
    repair.max_repairs = max_repairs?;
    let mut verdict = Ok(());
    for problem in repair.problems(&part.law) {
        verdict = Err(diagnostics.error(row.place(problem.field), about_this(&problem.reason)));
    }
    verdict.map(|()| repair)
}

fn restoration(row: Row<'_>, part: &Part, diagnostics: &mut Diagnostics) -> Checked<RepairEffect> {
    let need = "say what share of the part's age the repair takes off, as in 100%";
    if let Some(cell) = first_filled(row, &["from", "to", "matrix"])? {
        let law = part.law.name();
        let message =
            format!("a {law} part has no states to repair; empty this, and under restores {need}");
        return Err(diagnostics.error(cell.place, message));
    }
    (row.required("restores", need, cell::share, diagnostics)).map(RepairEffect::Restores)
}

fn improvement(
    row: Row<'_>,
    part: &Part,
    matrices: &mut Matrices<'_, '_>,
    diagnostics: &mut Diagnostics,
) -> Checked<RepairEffect> {
    let need = "give the state that the repair leaves the part in, or name a matrix";
    if let Some(cell) = row.cell("restores")? {
        let message =
            format!("this part is repaired by its state; empty this, and under to {need}");
        return Err(diagnostics.error(cell.place, message));
    }
    let given = row.cell("from")?.map(|_| written(row, "from"));
    let from = given.map(|cell| cell.parse(|text| states(text, part), diagnostics));
    let from = from.transpose()?;
    let working = (0..part.law.failed().index()).map(State::from_index);
    match (row.cell("to")?, row.cell("matrix")?) {
        (Some(_), Some(matrix)) => Err(diagnostics.error(
            matrix.place,
            "the row has a state under to as well; keep one",
        )),
        (None, Some(matrix)) => {
            let mut rows = matrices.of_repair(matrix, part, diagnostics)?;
            let improved = working.filter(|state| rows[state.index()][state.index()] < 1.0);
            let from = from.unwrap_or_else(|| improved.collect());
            for (index, row) in rows.iter_mut().enumerate() {
                if !from.contains(&State::from_index(index)) {
                    row.clear();
                }
            }
            Ok(RepairEffect::Improves(rows.into()))
        }
        (_, None) => {
            row.filled("to", need, diagnostics)?;
            let to = written(row, "to");
            let to_state = to.parse(|text| state(text, part), diagnostics)?;
            let from = from.unwrap_or_else(|| working.filter(|&state| state > to_state).collect());
            to.parse(|_| check_improves(&from, to_state, part), diagnostics)?;
            Ok(RepairEffect::to_state(part.law.states(), &from, to_state))
        }
    }
}

fn check_improves(from: &[State], to: State, part: &Part) -> Parsed<()> {
    if let Some(&state) = from.iter().find(|&&state| state <= to) {
        let effect = if state < to { "worsen" } else { "not improve" };
        let state = quoted(&part.state_label(state));
        wrong(format!(
            "this would {effect} a part in state {state}; states run from best to failed, so \
             correct from or to"
        ))
    } else if from.is_empty() {
        wrong(
            "no working state is worse than this; give a better one, or name the states under from",
        )
    } else {
        Ok(())
    }
}

/// In other tables these columns hold dates, and are respelt as such.
fn written<'a>(row: Row<'a>, column: &'static str) -> Cell<'a> {
    Cell {
        text: row.written(column),
        place: row.place(column),
    }
}

fn first_filled<'a>(row: Row<'a>, columns: &[&'static str]) -> Checked<Option<Cell<'a>>> {
    let cells = columns.iter().map(|column| row.cell(column));
    Ok(cells
        .collect::<Checked<Vec<_>>>()?
        .into_iter()
        .flatten()
        .next())
}

/// The position of the repair of `part` that `row` names. A part's only repair needs no naming.
pub(crate) fn repair_of_row(
    row: Row<'_>,
    part: Checked<&Part>,
    diagnostics: &mut Diagnostics,
) -> Checked<usize> {
    let part = part?;
    let names = || part.repairs.iter().map(|repair| repair.name.as_str());
    let cell = row.cell("repair")?;
    let message = match (cell, part.repairs.len()) {
        (_, 0) => "this part has no repairs; add the repair to the repairs table".to_owned(),
        (None, 1) => return Ok(0),
        (None, _) => format!(
            "name the repair in a column called repair: {}",
            alternatives(names())
        ),
        (Some(cell), _) => match names().position(|name| name_key(name) == name_key(cell.text)) {
            Some(position) => return Ok(position),
            None => {
                let others = || format!("write {}", alternatives(names()));
                let advice = suggest(cell.text, names()).map_or_else(others, did_you_mean);
                format!("the part has no such repair; {advice}")
            }
        },
    };
    let place = cell.map_or(row.place("component"), |cell| cell.place);
    Err(diagnostics.error(place, message))
}
