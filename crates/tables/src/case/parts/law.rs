//! The wear law in a row of the components table.

use std::collections::BTreeMap;

use opportune_deterioration::{MAX_STATES, WearLaw, WearProcess};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::text::{about_this, counted};
use crate::case::parts::matrix::{LabelledLaw, Matrices};
use crate::sheet::table::{Row, Table};
use crate::value::cell::{self, Cell};
use crate::value::cell_format::split_durations;
use crate::value::duration::Rounding;
use crate::value::parsed::{Parsed, wrong};
use crate::value::timebase::{Rate, Timebase};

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

    /// Stays or a P-F interval leave no doubt of the law.
    pub(crate) fn of_row(row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let has_stays = !row.text("stays").is_empty() || !row.text("pf_interval").is_empty();
        if has_stays && row.text("model").is_empty() {
            return Ok(Self::Stages);
        }
        let need = "say how the part wears: fixed, weibull, stages, markov, gamma or normal";
        row.required("model", need, Self::parse, diagnostics)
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
            "shape" | "shape_low" | "shape_high" | "fit_correlation" => self == Self::Weibull,
            "scale" | "scale_low" | "scale_high" => self == Self::Weibull,
            "life_low" | "life_high" => !matches!(self, Self::Fixed | Self::Weibull),
            "states" => matches!(self, Self::Stages | Self::Gamma | Self::Normal),
            "stays" | "pf_interval" => self == Self::Stages,
            "matrix" => self == Self::Markov,
            "rate" | "sigma" | "failure_level" | "exponent" => {
                matches!(self, Self::Gamma | Self::Normal)
            }
            "failure_cost" | "downtime_cost" | "max_failure_chance" => self != Self::Fixed,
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
    timebase: &Timebase<'_>,
    matrices: &mut Matrices<'_, '_>,
    diagnostics: &mut Diagnostics,
) -> Checked<LabelledLaw> {
    let mut cells = Parameters {
        row,
        model,
        timebase,
        diagnostics,
    };
    let mut labels = Vec::new();
    let law = match model {
        LawKind::Fixed => {
            let life = cells.filled("life")?;
            WearLaw::fixed(timebase.whole_steps(life, Rounding::Down, cells.diagnostics)?)
        }
        LawKind::Weibull => {
            let shape = cells.positive("shape", cell::number);
            let scale = cells.mean_time("scale");
            WearLaw::weibull(shape?, scale?)
        }
        LawKind::Stages if !row.text("stays").is_empty() => matrices.with_stays(&cells.stays()?),
        LawKind::Stages if !row.text("pf_interval").is_empty() => {
            labels = ["good", "defect", "failed"].map(str::to_owned).to_vec();
            matrices.with_stays(&cells.stays_of_pf_interval()?)
        }
        LawKind::Stages => {
            let states = cells.states();
            let life = cells.mean_time("life");
            WearLaw::stages(states?, life?)
        }
        LawKind::Markov => return matrices.get(cells.filled("matrix")?, timebase, diagnostics),
        LawKind::Gamma => WearLaw::gamma(cells.process()?),
        LawKind::Normal => WearLaw::normal(cells.process()?),
    };
    let law = law.map_err(|error| {
        diagnostics.error(row.place(error.parameter), about_this(&error.reason))
    })?;
    Ok(LabelledLaw { law, labels })
}

/// A law stops at its first bad parameter, so the common faults are looked for here, cell by cell.
struct Parameters<'a, 'b> {
    row: Row<'a>,
    model: LawKind,
    timebase: &'b Timebase<'b>,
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

    fn mean_time(&mut self, column: &'static str) -> Checked<f64> {
        let cell = self.filled(column)?;
        self.positive_steps(cell)
    }

    fn positive_steps(&mut self, cell: Cell<'_>) -> Checked<f64> {
        let steps = self.timebase.steps(cell, self.diagnostics)?;
        cell.parse(|_| above_zero(steps), self.diagnostics)
    }

    fn stays(&mut self) -> Checked<Vec<f64>> {
        let cell = self.filled("stays")?;
        self.refuse_beside("stays", &["life", "states", "pf_interval"])?;
        // One past the most states is enough for the law to refuse the count.
        let texts = split_durations(cell.text).into_iter().take(MAX_STATES);
        let stays = texts.map(|text| {
            let place = cell.place.value(text);
            self.positive_steps(Cell { text, place })
        });
        Vec::from_iter(stays).into_iter().collect()
    }

    fn stays_of_pf_interval(&mut self) -> Checked<Vec<f64>> {
        let life = self.mean_time("life");
        let interval = self.mean_time("pf_interval");
        if self.row.text("states") != "3" {
            self.refuse_beside("pf_interval", &["states"])?;
        }
        let (life, interval) = (life?, interval?);
        if interval >= life {
            let message = "this must be shorter than the part's life, which includes it";
            return Err(self
                .diagnostics
                .error(self.row.place("pf_interval"), message));
        }
        Ok(vec![life - interval, interval])
    }

    /// Refuses the `others` of the row's cells, whose place the `column` takes.
    fn refuse_beside(&mut self, column: &str, others: &[&'static str]) -> Checked<()> {
        let mut verdict = Ok(());
        for other in others
            .iter()
            .filter(|other| !self.row.text(other).is_empty())
        {
            let message =
                format!("the row has {column}, which takes the place of this; empty one of them");
            verdict = Err(self.diagnostics.error(self.row.place(other), message));
        }
        verdict
    }

    fn rate(&mut self, column: &'static str) -> Checked<Rate> {
        let parse = |text| {
            let rate = self.timebase.rate(text)?;
            above_zero(rate.amount).map(|_| rate)
        };
        let need = format!("a {} part needs its {column}", self.model.name());
        self.row.required(column, &need, parse, self.diagnostics)
    }

    /// The `rate` in this `column` for one step, if it grows with this `power` of the time.
    fn per_step(&self, column: &'static str, rate: Rate, power: f64) -> f64 {
        let per_step = rate.amount * rate.periods.unwrap_or(1.0).powf(power);
        if let (Some(_), Ok(Some(cell))) = (rate.periods, self.row.cell(column)) {
            self.timebase.note(cell, per_step, true);
        }
        per_step
    }

    fn states(&mut self) -> Checked<usize> {
        self.filled("states")?.parse(state_count, self.diagnostics)
    }

    fn process(&mut self) -> Checked<WearProcess> {
        let states = self.states();
        let [rate, sigma] = ["rate", "sigma"].map(|column| self.rate(column));
        let failure_level = self.positive("failure_level", cell::number);
        let exponent = |text| above_zero(cell::number(text)?);
        let exponent = self.row.optional("exponent", exponent, self.diagnostics);
        let (rate, mut sigma, exponent) = (rate?, sigma?, exponent?.unwrap_or(1.0));
        // The spread is that of the wear in the rate's own period, unless it names another.
        sigma.periods = sigma.periods.or(rate.periods);
        let of_variance = if self.model == LawKind::Gamma {
            exponent
        } else {
            1.0
        };
        Ok(WearProcess {
            states: states?,
            rate: self.per_step("rate", rate, exponent),
            sigma: self.per_step("sigma", sigma, of_variance / 2.0),
            failure_level: failure_level?,
            exponent,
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
