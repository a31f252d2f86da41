//! The intervals of a law, in a row of the components table.
//!
//! No plan depends on them, so one that cannot be used gets a note, and no error.

use opportune_deterioration::{LawIntervals, WearLaw};

use crate::base::diagnostic::Diagnostics;
use crate::base::text::rounded;
use crate::sheet::table::Row;
use crate::value::cell;
use crate::value::timebase::Timebase;

const SHAPE: [&str; 2] = ["shape_low", "shape_high"];
const SCALE: [&str; 2] = ["scale_low", "scale_high"];
const LIFE: [&str; 2] = ["life_low", "life_high"];
const CORRELATION: &str = "fit_correlation";

/// An end that is past the law's own value by no more than rounding still holds it.
const ROUNDING: f64 = 1e-9;

pub(super) fn read_law_intervals(
    row: Row<'_>,
    law: &WearLaw,
    timebase: &Timebase<'_>,
    diagnostics: &mut Diagnostics,
) -> Option<LawIntervals> {
    let steps = |column| {
        let cell = row.cell(column).ok()??;
        timebase.steps(cell, &mut Diagnostics::default()).ok()
    };
    let number = |column| cell::number(row.text(column)).ok();
    let mut intervals = LawIntervals::default();
    let mut of_life = LIFE;
    if let &WearLaw::Weibull { shape, .. } = law {
        of_life = SCALE;
        intervals.shape = factors(row, SHAPE, SHAPE.map(number), || Some(shape), diagnostics);
        intervals.correlation = correlation(row, diagnostics);
    }
    let ends = of_life.map(steps);
    intervals.life = factors(row, of_life, ends, || law.time_scale(), diagnostics);
    intervals.life.or(intervals.shape).map(|_| intervals)
}

/// The `ends` in these `columns`, as factors on the law's `own` value.
fn factors(
    row: Row<'_>,
    columns: [&'static str; 2],
    ends: [Option<f64>; 2],
    own: impl FnOnce() -> Option<f64>,
    diagnostics: &mut Diagnostics,
) -> Option<[f64; 2]> {
    let filled = columns.into_iter().find(|own| !row.text(own).is_empty())?;
    let own = own()?;
    if let [Some(low), Some(high)] = ends.map(|end| end.map(|end| end / own))
        && (f64::MIN_POSITIVE..=1.0 + ROUNDING).contains(&low)
        && high >= 1.0 - ROUNDING
    {
        return Some([low, high]).filter(|_| high > low);
    }
    let [low, high] = columns;
    let message = format!(
        "{low} and {high} were ignored; they must be above 0, and lie on either side of the law's \
         own {}",
        rounded(own)
    );
    diagnostics.note(row.place(filled), message);
    None
}

fn correlation(row: Row<'_>, diagnostics: &mut Diagnostics) -> f64 {
    match cell::number(row.text(CORRELATION)) {
        Ok(correlation @ -1.0..=1.0) => correlation,
        _ if row.text(CORRELATION).is_empty() => 0.0,
        _ => {
            let message = "this was ignored; it must be a number from -1 to 1";
            diagnostics.note(row.place(CORRELATION), message);
            0.0
        }
    }
}
