//! How the cost of simulated runs is spread.

use opportune_tables::Case;

use crate::base::document::Bars;
use crate::base::words;

/// Bands are of a round width, and about this many at most.
const BANDS: f64 = 20.0;

/// The share of the runs in each band of cost; `None` if all cost the same.
pub(crate) fn bars(case: &Case, totals: &[f64]) -> Option<Bars> {
    let least = totals.iter().copied().reduce(f64::min)?;
    let most = totals.iter().copied().reduce(f64::max)?;
    let narrowest = Some((most - least) / BANDS)
        .filter(|width| width.is_normal() && *width > 1e-9 * most.abs())?;
    let power = 10_f64.powf(narrowest.log10().floor());
    let width = [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&width| width >= narrowest)?;
    let first = (least / width).floor();
    let band = |total: f64| ((total / width).floor() - first) as usize;
    let mut shares = vec![0.0; band(most) + 1];
    for &total in totals {
        shares[band(total)] += 100.0 / totals.len() as f64;
    }
    let edge = |band: usize| {
        words::grouped(
            (first + band as f64) * width,
            (-power.log10()).round().max(0.0) as usize,
        )
    };
    Some(Bars {
        title: "The cost of each run".to_owned(),
        category_label: words::money_label("total cost", case),
        value_label: "share of runs (%)".to_owned(),
        categories: (0..shares.len())
            .map(|band| format!("{} to {}", edge(band), edge(band + 1)))
            .collect(),
        layers: vec![("Share of runs".to_owned(), shares)],
        ticks: None,
    })
}
