//! The components table: one part a row.

use opportune_deterioration::{FailureMode, MAX_STATES, WearLaw};
use opportune_model::Part;

use crate::base::diagnostic::{Checked, Diagnostics, borrowed};
use crate::base::text::about_this;
use crate::case::parts::law::{LawKind, note_unused, read_wear};
use crate::case::parts::matrix::{LabelledLaw, Matrices};
use crate::case::parts::name_index::{NameIndex, PartId};
use crate::case::parts::unit_layout::{UnitLayout, unify_unit_names};
use crate::case::purpose::Purpose;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::storage::source::Source;
use crate::value::cell::{self, Cell};
use crate::value::duration::{Rounding, StepLength, whole_steps};

pub(crate) const SCHEMA: Schema = Schema {
    known: &[
        "component",
        "model",
        "replace_cost",
        "failure_cost",
        "inspect_cost",
        "downtime_cost",
        "operating_cost",
        "failure",
        "life",
        "shape",
        "scale",
        "states",
        "matrix",
        "rate",
        "sigma",
        "failure_level",
        "exponent",
        "age",
        "max_life",
        "min_life",
        "delay_gain",
        "strategy",
        "unit",
        "hours",
        "group",
        "requires",
        "inspect_at",
    ],
    required: &[&["component"], &["model"], &["replace_cost"]],
};

/// The named rows. One with bad cells is still a name that other tables may use.
#[derive(Default)]
pub(crate) struct Components {
    pub(crate) name_index: NameIndex,
    /// By unit. A part is there if its law is sound, with defaults in place of other bad cells.
    pub(crate) parts: Vec<Vec<Checked<Part>>>,
    /// The part of each row.
    pub(crate) rows: Vec<PartId>,
    /// The unit of wear, if the header gives one.
    pub(crate) wear_unit: Option<String>,
}

pub(crate) fn components_table(file: &File, diagnostics: &mut Diagnostics) -> Checked<Table> {
    let mut table = Table::read(file, &SCHEMA, diagnostics)?;
    unify_unit_names(&mut table);
    if table.rows().len() == 0 {
        let message = "the table has no parts; add a row for each below the header";
        return Err(diagnostics.error(table.place(), message));
    }
    Ok(table)
}

/// Fails only if the names of the parts or of their units cannot be told.
pub(crate) fn read_components(
    table: &Table,
    step: StepLength,
    purpose: Purpose,
    source: &mut Source<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Components> {
    let layout = (purpose == Purpose::Plan)
        .then(|| UnitLayout::of(table, diagnostics))
        .transpose()?;
    note_unused(table, SCHEMA.known, diagnostics);

    let mut matrices = Matrices::new(source, table.sheet().reading);
    let mut components = Components {
        wear_unit: ["failure_level", "rate", "sigma"]
            .into_iter()
            .find_map(|name| table.column(name)?.unit.wear.clone()),
        ..Components::default()
    };
    let mut verdict = Ok(());
    let mut first_rows: Vec<Vec<usize>> = Vec::new();
    for row in table.rows() {
        let unit = layout.map_or(Ok(row.text("unit")), |layout| {
            layout.unit_of(row, diagnostics)
        });
        let width = row.check_width(diagnostics);
        let name = width.and_then(|()| row.filled("component", "name the part", diagnostics));
        let id = unit.map(|unit| components.name_index.add(unit, row.text("component")));
        if let (Ok(id), Ok(name)) = (id, name)
            && let Some(first) = first_rows.get(id.unit).and_then(|rows| rows.get(id.part))
        {
            diagnostics.error(
                name.place,
                format!("row {first} has this name too; give each part its own"),
            );
        }
        let part = width.and_then(|()| read_part(row, step, purpose, &mut matrices, diagnostics));
        verdict = verdict.and(row.cell("component").and(id).map(drop));
        let Ok(id) = id else { continue };
        if id.unit == first_rows.len() {
            first_rows.push(Vec::new());
            components.parts.push(Vec::new());
        }
        if id.part == first_rows[id.unit].len() {
            first_rows[id.unit].push(row.number());
            components.parts[id.unit].push(part);
        }
        components.rows.push(id);
    }
    verdict.map(|()| components)
}

fn read_part(
    row: Row<'_>,
    step: StepLength,
    purpose: Purpose,
    matrices: &mut Matrices<'_, '_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Part> {
    let need = "say how the part wears: fixed, weibull, stages, markov, gamma or normal";
    let model = row.required("model", need, LawKind::parse, diagnostics);
    let wear = model.and_then(|model| read_wear(row, model, step, matrices, diagnostics));
    let verdict = borrowed(&wear).map(drop);
    let wear = wear.unwrap_or_else(|_| stand_in());

    let mut part = Part::new(row.text("component"), wear.law, 0.0);
    part.state_labels = wear.labels;
    let can_fail = model.is_ok_and(|model| model != LawKind::Fixed);
    read_costs(row, can_fail, &mut part, diagnostics);
    read_durations(row, step, &mut part, diagnostics);
    let modes = [
        ("evident", FailureMode::Evident),
        ("hidden", FailureMode::Hidden),
    ];
    if let Ok(Some(mode)) = row.optional("failure", |text| cell::keyword(text, &modes), diagnostics)
    {
        part.failure = mode;
    }
    if purpose == Purpose::Plan {
        let needs_stop = |text| cell::keyword(text, &[("any", false), ("occasion", true)]);
        part.inspection_needs_stop =
            row.optional("inspect_at", needs_stop, diagnostics) == Ok(Some(true));
        part.hours = row
            .optional("hours", cell::amount, diagnostics)
            .ok()
            .flatten()
            .unwrap_or(0.0);
    }

    for problem in part
        .problems()
        .iter()
        .filter(|problem| matters(problem.field, &part, purpose))
    {
        diagnostics.error(row.place(problem.field), about_this(&problem.reason));
    }
    verdict.map(|()| part)
}

/// Whether the model's objection to this `field` of `part` is worth an error.
fn matters(field: &str, part: &Part, purpose: Purpose) -> bool {
    match (field, purpose) {
        // A missing name has had its error.
        ("component", _) => false,
        // Only a plan is limited in how far it looks back and ahead.
        ("age", Purpose::StandAlone) => false,
        ("min_life", Purpose::StandAlone) => {
            part.life_limit().is_some_and(|limit| limit < part.min_life)
        }
        _ => true,
    }
}

/// A law that sets no limits, so that the rest of a row can be checked when its own law is bad.
fn stand_in() -> LabelledLaw {
    let law = WearLaw::weibull(1.0, 1.0).expect("both parameters are positive");
    LabelledLaw {
        law,
        labels: Vec::new(),
    }
}

fn read_costs(row: Row<'_>, can_fail: bool, part: &mut Part, diagnostics: &mut Diagnostics) {
    let mut required = |column, need| {
        row.required(column, need, cell::non_negative, diagnostics)
            .unwrap_or(0.0)
    };
    part.replace_cost = required("replace_cost", "give the cost of replacing the part");
    if can_fail {
        part.failure_cost = required("failure_cost", "give the cost of a failure of the part");
    }
    let mut optional = |column| {
        row.optional(column, cell::non_negative, diagnostics)
            .ok()
            .flatten()
    };
    if !can_fail {
        part.failure_cost = optional("failure_cost").unwrap_or(0.0);
    }
    part.inspect_cost = optional("inspect_cost");
    part.downtime_cost = optional("downtime_cost").unwrap_or(0.0);
    part.operating_cost = optional("operating_cost").unwrap_or(0.0);
    part.delay_gain = optional("delay_gain");
}

fn read_durations(row: Row<'_>, step: StepLength, part: &mut Part, diagnostics: &mut Diagnostics) {
    let mut whole =
        |column, rounding| whole_steps(row.cell(column).ok()??, step, rounding, diagnostics).ok();
    part.age = whole("age", Rounding::Up);
    part.max_life = whole("max_life", Rounding::Down);
    part.min_life = whole("min_life", Rounding::Up).unwrap_or(0);
    if let Ok(Some(cell)) = row.cell("strategy") {
        // One past the most states is enough for the model to refuse the count.
        let waits = cell.text.split_whitespace().take(MAX_STATES + 1);
        part.strategy = waits
            .map(|text| {
                let wait = Cell {
                    text,
                    place: cell.place.value(text),
                };
                whole_steps(wait, step, Rounding::Down, diagnostics).ok()
            })
            .collect();
    }
}
