//! Why no plan fits: a small set of rules that conflict, and the least change to each that helps.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use crate::mip::formulation::Easing;
use crate::network::Network;
use opportune_model::{Conflict, MAX_AGE, Model, Remedy, Rule};

use super::trial::{Answer, Trial};
use crate::Options;

/// A larger conflict gets remedies for only its last rules, which are the site's.
const MOST_REMEDIES: usize = 8;

/// Explains a solve that gave [`SolveError::Infeasible`](crate::SolveError::Infeasible), within
/// the time limit of `options`. The conflict is empty if there is a plan after all.
pub fn explain(model: &Model, options: &Options) -> Conflict {
    let started = Instant::now();
    let must_stop =
        || started.elapsed() >= options.time_limit || options.interrupt.load(Ordering::Relaxed);
    let network = Arc::new(Network::new(model, false, None));
    let trial = Trial {
        network: &network,
        must_stop: &must_stop,
    };
    let all = model.rules();
    let mut conflict = Conflict::default();
    if trial.conflicts(&all) {
        conflict.rules = trial.narrow(&[], false, &all);
        let remedy = |rule: &Rule| {
            let amount = |rules| trial.least_change(model, rules, rule);
            let (amount, is_enough) = amount(&all)
                .map(|amount| (amount, true))
                .or_else(|| Some((amount(&conflict.rules)?, false)))?;
            Some(Remedy::new(rule.clone(), amount, is_enough))
        };
        conflict.remedies = conflict
            .rules
            .iter()
            .rev()
            .take(MOST_REMEDIES)
            .filter_map(remedy)
            .collect();
        conflict
            .remedies
            .sort_by_key(|remedy| (!remedy.is_enough, remedy.amount.is_none()));
    }
    conflict
}

impl Trial<'_> {
    /// Only a proof counts, so a rule is kept in the conflict when in doubt.
    fn conflicts(&self, rules: &[Rule]) -> bool {
        matches!(self.ask(rules, None), Ok(Answer::No))
    }

    /// A least subset of `suspects` that conflicts with `kept`, by halving (Junker's QuickXplain).
    fn narrow(&self, kept: &[Rule], has_grown: bool, suspects: &[Rule]) -> Vec<Rule> {
        if has_grown && self.conflicts(kept) {
            return Vec::new();
        }
        if suspects.len() == 1 || (self.must_stop)() {
            return suspects.to_vec();
        }
        let (first, second) = suspects.split_at(suspects.len() / 2);
        let of_second = self.narrow(&[kept, first].concat(), true, second);
        let of_first = self.narrow(&[kept, &of_second].concat(), !of_second.is_empty(), first);
        [of_first, of_second].concat()
    }

    /// The least easing of `rule` that lets `rules` be kept: an amount, or none if it must go.
    fn least_change(&self, model: &Model, rules: &[Rule], rule: &Rule) -> Option<Option<f64>> {
        let steps = match *rule {
            Rule::Budget(_) | Rule::Hours => {
                let Ok(Answer::Yes(_, amount)) = self.ask(rules, Some(Easing::Least(rule.clone())))
                else {
                    return None;
                };
                // HiGHS's last digits are noise.
                return format!("{amount:.7e}").parse().ok().map(Some);
            }
            Rule::MaxLife(_) => model.unit().horizon() + MAX_AGE,
            Rule::MinLife(part) => model.unit().parts()[part].min_life,
            // A part that has failed can't be argued with.
            Rule::Due(..) => return None,
            _ => {
                let others: Vec<_> = rules
                    .iter()
                    .filter(|other| *other != rule)
                    .cloned()
                    .collect();
                return matches!(self.ask(&others, None), Ok(Answer::Yes(..))).then_some(None);
            }
        };
        let helps = |steps| match self.ask(rules, Some(Easing::Steps(rule.clone(), steps))) {
            Ok(Answer::Yes(..)) => Some(true),
            Ok(Answer::No) => Some(false),
            _ => None,
        };
        // The answer is usually small, so the search doubles before it halves.
        let (mut too_few, mut enough) = (0, helps(steps)?.then_some(steps)?);
        while enough - too_few > 1 {
            let middle = (2 * too_few + 1).min(too_few.midpoint(enough));
            *(if helps(middle)? {
                &mut enough
            } else {
                &mut too_few
            }) = middle;
        }
        Some(Some(enough as f64))
    }
}
