//! The wear law in a row of the components table.

use std::collections::BTreeMap;

use opportune_deterioration::{MAX_STATES, WearLaw, WearProcess};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::text::{about_this, counted};
use crate::case::parts::matrix::{LabelledLaw, Matrices};
use crate::sheet::table::{Row, Table};
use crate::value::cell::{self, Cell};
use crate::value::duration::{self, Rounding, StepLength, whole_steps};
use crate::value::parsed::{Parsed, wrong};

/// The `model` column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LawKind {
    Fixed,
    Weibull,
    Stages,
    Markov,
    Gamma,
    Normal,
}

impl LawKind {
    const ALL: [Self; 6] = [
        Self::Fixed,
        Self::Weibull,
        Self::Stages,
        Self::Markov,
        Self::Gamma,
        Self::Normal,
    ];

    pub(crate) fn parse(text: &str) -> Parsed<Self> {
        cell::keyword(text, &Self::ALL.map(|model| (model.name(), model)))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Fixed => "fixed",
            Self::Weibull => "weibull",
            Self::Stages => "stages",
            Self::Markov => "markov",
            Self::Gamma => "gamma",
            Self::Normal => "normal",
        }
    }

    fn uses(self, column: &str) -> bool {
        match column {
            "life" => matches!(self, Self::Fixed | Self::Stages),
            "shape" | "scale" => self == Self::Weibull,
            "states" => matches!(self, Self::Stages | Self::Gamma | Self::Normal),
            "matrix" => self == Self::Markov,
            "rate" | "sigma" | "failure_level" | "exponent" => {
                matches!(self, Self::Gamma | Self::Normal)
            }
            "failure_cost" | "downtime_cost" => self != Self::Fixed,
            "strategy" => !matches!(self, Self::Fixed | Self::Weibull),
            _ => true,
        }
    }
}

/// Notes filled cells that mean nothing to their row's law, once for each law and column.
pub(crate) fn note_unused(table: &Table, columns: &[&'static str], diagnostics: &mut Diagnostics) {
    let mut unused = BTreeMap::new();
    for row in table.rows().filter(|row| row.fits()) {
        let Ok(model) = LawKind::parse(row.text("model")) else {
            continue;
        };
        for &column in columns.iter().filter(|column| !model.uses(column)) {
            if !matches!(row.text(column), "" | "0") {
                let (_, rows) = unused.entry((model, column)).or_insert((row, 0));
                *rows += 1;
            }
        }
    }
    for ((model, column), (first, rows)) in unused {
        let mut message = format!(
            "a {} part has no use for {column}; it was ignored",
            model.name()
        );
        if rows > 1 {
            message += &format!(" here and in {}", counted(rows - 1, "more row"));
        }
        diagnostics.note(first.place(column), message);
    }
}

pub(crate) fn read_wear(
    row: Row<'_>,
    model: LawKind,
    step: StepLength,
    matrices: &mut Matrices<'_, '_>,
    diagnostics: &mut Diagnostics,
) -> Checked<LabelledLaw> {
    let mut cells = Parameters {
        row,
        model,
        diagnostics,
    };
    let law = match model {
        LawKind::Fixed => {
            let life = cells.filled("life")?;
            WearLaw::fixed(whole_steps(life, step, Rounding::Down, cells.diagnostics)?)
        }
        LawKind::Weibull => {
            let shape = cells.positive("shape", cell::number);
            let scale = cells.positive("scale", |text| duration::steps(text, step));
            WearLaw::weibull(shape?, scale?)
        }
        LawKind::Stages => {
            let states = cells.states();
            let life = cells.positive("life", |text| duration::steps(text, step));
            WearLaw::stages(states?, life?)
        }
        LawKind::Markov => return matrices.get(cells.filled("matrix")?, diagnostics),
        LawKind::Gamma => WearLaw::gamma(cells.process()?),
        LawKind::Normal => WearLaw::normal(cells.process()?),
    };
    let law = law.map_err(|error| {
        diagnostics.error(row.place(error.parameter), about_this(&error.reason))
    })?;
    Ok(LabelledLaw {
        law,
        labels: Vec::new(),
    })
}

/// A law stops at its first bad parameter, so the common faults are looked for here, cell by cell.
struct Parameters<'a, 'b> {
    row: Row<'a>,
    model: LawKind,
    diagnostics: &'b mut Diagnostics,
}

impl<'a> Parameters<'a, '_> {
    fn filled(&mut self, column: &'static str) -> Checked<Cell<'a>> {
        let need = format!("a {} part needs its {column}", self.model.name());
        self.row.filled(column, &need, self.diagnostics)
    }

    fn positive(
        &mut self,
        column: &'static str,
        parse: impl FnOnce(&str) -> Parsed<f64>,
    ) -> Checked<f64> {
        self.filled(column)?
            .parse(|text| above_zero(parse(text)?), self.diagnostics)
    }

    fn states(&mut self) -> Checked<usize> {
        self.filled("states")?.parse(state_count, self.diagnostics)
    }

    fn process(&mut self) -> Checked<WearProcess> {
        let states = self.states();
        let [rate, sigma, failure_level] =
            ["rate", "sigma", "failure_level"].map(|column| self.positive(column, cell::number));
        let exponent = |text| above_zero(cell::number(text)?);
        let exponent = self.row.optional("exponent", exponent, self.diagnostics);
        Ok(WearProcess {
            states: states?,
            rate: rate?,
            sigma: sigma?,
            failure_level: failure_level?,
            exponent: exponent?.unwrap_or(1.0),
        })
    }
}

fn above_zero(number: f64) -> Parsed<f64> {
    if number > 0.0 {
        Ok(number)
    } else {
        wrong("this must be above 0")
    }
}

fn state_count(text: &str) -> Parsed<usize> {
    match usize::try_from(cell::whole(text)?) {
        Ok(states @ 2..=MAX_STATES) => Ok(states),
        _ => wrong(format!(
            "this must be from 2 to {MAX_STATES}, the failed state included"
        )),
    }
}
