//! Failures by age, against those that the law expects of the parts that were watched.

use super::record::{LifeEnd, LifeRecord};
use super::region::Weibull;
use crate::fit::period::{Period, period_of, periods};

pub(super) fn failures_by_age(records: &[LifeRecord], law: Weibull) -> Vec<Period> {
    let oldest = records.iter().map(LifeRecord::last_age).fold(0.0, f64::max);
    let entries = records.iter().map(|record| record.entry);
    let mut periods = periods(entries.fold(oldest, f64::min), oldest);
    let hazards = |ages: [f64; 2]| ages.map(|age| law.cumulative_hazard(age));
    let ends = Vec::from_iter(periods.iter().map(|own| hazards([own.from, own.to])));
    for record in records {
        let weight = record.weight();
        let [entry, last_ok] = hazards([record.entry, record.last_ok()]);
        for (period, &[from, to]) in periods.iter_mut().zip(&ends) {
            period.fitted += weight * (last_ok.min(to) - entry.max(from)).max(0.0);
        }
        match record.end {
            LifeEnd::Working(_) => {}
            LifeEnd::Failed(age) => {
                let last = period_of(&periods, age);
                periods[last].observed += weight;
            }
            LifeEnd::Between { found_failed, .. } => {
                let width = law.cumulative_hazard(found_failed) - last_ok;
                for (period, &[from, to]) in periods.iter_mut().zip(&ends) {
                    add_share(period, [from - last_ok, to - last_ok], width, weight);
                }
            }
        }
    }
    periods
}

/// Spreads a failure over its interval as the law would. Cumulative hazards count from the start of
/// the interval, which is `width` long; the period covers a to b of it. With S = e^(−H),
///
/// observed = (S(a) − S(b))/(1 − S(width)), and fitted = observed − (b − a)·S(width)/(1 −
/// S(width)).
fn add_share(period: &mut Period, [from, to]: [f64; 2], width: f64, weight: f64) {
    let from = from.max(0.0);
    let length = to.min(width) - from;
    if length > 0.0 {
        let share = (-from).exp() * (-length).exp_m1() / (-width).exp_m1();
        let unexposed = length / width.exp_m1();
        period.observed += weight * share;
        period.fitted += weight * (share - unexposed).max(0.0);
    }
}
