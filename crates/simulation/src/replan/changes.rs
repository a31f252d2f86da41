//! How a new plan differs from the previous one, and why.

use std::collections::{BTreeMap, HashMap, HashSet};

use opportune_model::{ActionKind, Plan, Record, Step};

use super::Review;

/// A piece of work that was moved, added or dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The position of the part in its unit.
    pub part: usize,
    /// The kind of work.
    pub kind: ActionKind,
    /// Its step in the previous plan; `None` if it was added.
    pub from: Option<Step>,
    /// Its step in the new plan; `None` if it was dropped.
    pub to: Option<Step>,
    /// What lies behind it.
    pub cause: Cause,
}

impl Change {
    /// Its keyword: `moved`, `added` or `dropped`.
    pub fn name(&self) -> &'static str {
        match (self.from, self.to) {
            (None, _) => "added",
            (_, None) => "dropped",
            _ => "moved",
        }
    }

    fn first_step(&self) -> Option<Step> {
        self.from.into_iter().chain(self.to).min()
    }
}

/// The likeliest reason for a change. It is read from the two plans, not proven.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The part's own latest result.
    Result(Record),
    /// The part's work of this many steps ago has not been reported.
    Unreported(usize),
    /// It shares a stop with the part at this position, whose own news changed that stop.
    Follows(usize),
    /// It lies in the steps that the horizon has gained.
    Horizon,
    /// The part has no news, and the change suits the rest of the plan.
    Rebalanced,
}

/// The changes from the remaining work of `review` to `plan`, in order of time.
pub(super) fn between(review: &Review, plan: &Plan) -> Vec<Change> {
    let mut steps: BTreeMap<_, [Vec<Step>; 2]> = BTreeMap::new();
    for (side, plan) in [&review.remaining, plan].into_iter().enumerate() {
        for action in plan.actions() {
            steps.entry((action.part, action.kind)).or_default()[side].push(action.step);
        }
    }
    let unreported: HashMap<_, _> = review
        .unreported
        .iter()
        .map(|work| (work.part, work.steps_ago))
        .collect();
    let mut changes = Vec::new();
    for ((part, kind), [old, new]) in steps {
        let news = review.findings[part]
            .map(Cause::Result)
            .or(unreported.get(&part).copied().map(Cause::Unreported));
        changes.extend(differences(&old, &new).into_iter().map(|(from, to)| {
            let is_past_old_end = to.is_some_and(|step| step.0 >= review.covered);
            let cause = match news {
                Some(news) if from.is_some() || !is_past_old_end => news,
                _ if is_past_old_end => Cause::Horizon,
                _ => Cause::Rebalanced,
            };
            Change {
                part,
                kind,
                from,
                to,
                cause,
            }
        }));
    }
    changes.sort_by_key(|change| (change.first_step(), change.part, change.kind));
    find_followers(&mut changes);
    explain_inspections(&mut changes);
    changes
}

/// Explains the replacements that join or leave a stop together with a part that has news.
fn find_followers(changes: &mut [Change]) {
    let (mut joined, mut left) = (HashMap::new(), HashMap::new());
    let is_replacement = |change: &Change| change.kind == ActionKind::Replace;
    let has_news =
        |change: &Change| matches!(change.cause, Cause::Result(_) | Cause::Unreported(_));
    for leader in changes
        .iter()
        .rev()
        .filter(|change| is_replacement(change) && has_news(change))
    {
        joined.extend(leader.to.map(|step| (step, leader.part)));
        left.extend(leader.from.map(|step| (step, leader.part)));
    }
    for change in changes
        .iter_mut()
        .filter(|change| is_replacement(change) && change.cause == Cause::Rebalanced)
    {
        let leader = change
            .to
            .and_then(|step| joined.get(&step))
            .or_else(|| left.get(&change.from?));
        change.cause = leader.map_or(change.cause, |&part| Cause::Follows(part));
    }
}

/// An inspection serves the replacement after it, and so changes for the same reason.
fn explain_inspections(changes: &mut [Change]) {
    let mut next_cause = HashMap::new();
    for change in changes.iter_mut().rev() {
        if change.kind == ActionKind::Replace {
            next_cause.insert(change.part, change.cause);
        } else if change.cause == Cause::Rebalanced {
            change.cause = next_cause
                .get(&change.part)
                .copied()
                .unwrap_or(change.cause);
        }
    }
}

type Difference = (Option<Step>, Option<Step>);

/// The steps that are in only one of two sorted lists. No move passes a step that both have.
fn differences(old: &[Step], new: &[Step]) -> Vec<Difference> {
    let in_old: HashSet<_> = old.iter().collect();
    let kept: HashSet<_> = new.iter().filter(|step| in_old.contains(step)).collect();
    let stretches = old
        .split(|step| kept.contains(step))
        .zip(new.split(|step| kept.contains(step)));
    let pair_up = |(old, new): (&[Step], &[Step])| match old.len() <= new.len() {
        true => nearest_pairs(old, new),
        false => nearest_pairs(new, old)
            .into_iter()
            .map(|(to, from)| (from, to))
            .collect(),
    };
    stretches.flat_map(pair_up).collect()
}

/// Pairs each of `few` with one of `many`, in order and over the least distance. The rest stay single.
fn nearest_pairs(few: &[Step], many: &[Step]) -> Vec<Difference> {
    let spare = many.len() - few.len();
    // The least distance for `few[paired..]`, once `skipped` of `many` have been left single.
    let mut least = vec![vec![0; spare + 1]; few.len() + 1];
    let if_paired = |least: &[Vec<usize>], paired: usize, skipped: usize| {
        few[paired].0.abs_diff(many[paired + skipped].0) + least[paired + 1][skipped]
    };
    for paired in (0..few.len()).rev() {
        for skipped in (0..=spare).rev() {
            let if_skipped = least[paired]
                .get(skipped + 1)
                .copied()
                .unwrap_or(usize::MAX);
            least[paired][skipped] = if_paired(&least, paired, skipped).min(if_skipped);
        }
    }
    let mut paired = 0;
    let pair = |(position, &step): (usize, &Step)| {
        let skipped = position - paired;
        let is_pair =
            paired < few.len() && if_paired(&least, paired, skipped) == least[paired][skipped];
        let partner = is_pair.then(|| few[paired]);
        paired += usize::from(is_pair);
        (partner, Some(step))
    };
    many.iter().enumerate().map(pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(old: &[usize], new: &[usize]) -> String {
        let steps = |steps: &[usize]| steps.iter().copied().map(Step).collect::<Vec<_>>();
        let text = |step: Option<Step>| step.map_or(String::new(), |step| step.0.to_string());
        let found = differences(&steps(old), &steps(new));
        found
            .into_iter()
            .map(|(from, to)| format!("{}>{}", text(from), text(to)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn work_moves_to_its_nearest_new_date() {
        assert_eq!(shown(&[20, 40], &[0, 21, 41]), ">0 20>21 40>41");
        assert_eq!(shown(&[5, 20, 40], &[6, 38]), "5>6 20> 40>38");
        assert_eq!(shown(&[10, 20], &[20, 30]), "10> >30");
        assert_eq!(shown(&[3, 9], &[3, 9]), "");
    }
}
