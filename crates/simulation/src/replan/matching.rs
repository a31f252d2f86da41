//! Which of a task's old dates became which of its new ones: an alignment of two sorted lists.

use std::collections::HashSet;

use opportune_model::Step;

/// A date that moved, or was added (no `from`), or was dropped (no `to`).
#[derive(Debug, Clone, Copy)]
pub(super) struct Difference {
    pub(super) from: Option<Step>,
    pub(super) to: Option<Step>,
}

/// The steps that are in only one of two sorted lists. No move passes a step that both have.
pub(super) fn differences(old: &[Step], new: &[Step]) -> Vec<Difference> {
    let in_old: HashSet<_> = old.iter().collect();
    let kept: HashSet<_> = new.iter().filter(|step| in_old.contains(step)).collect();
    let old_stretches = old.split(|step| kept.contains(step));
    let new_stretches = new.split(|step| kept.contains(step));
    let mut differences = Vec::new();
    for (old, new) in old_stretches.zip(new_stretches) {
        if old.len() <= new.len() {
            for (&to, from) in new.iter().zip(Alignment::new(old, new).partners()) {
                differences.push(Difference { from, to: Some(to) });
            }
        } else {
            for (&from, to) in old.iter().zip(Alignment::new(new, old).partners()) {
                differences.push(Difference {
                    from: Some(from),
                    to,
                });
            }
        }
    }
    differences
}

/// Pairs each of `few` with one of `many`, in order and over the least total distance.
struct Alignment<'a> {
    few: &'a [Step],
    many: &'a [Step],
    /// D(i, k): the least distance for `few[i..]`, once k of `many` have been left single.
    least: Vec<Vec<usize>>,
}

impl<'a> Alignment<'a> {
    /// By dynamic programming, backwards from D = 0 where none of `few` is left:
    ///
    /// D(i, k) = min(|few_i − many_(i+k)| + D(i + 1, k), D(i, k + 1))
    fn new(few: &'a [Step], many: &'a [Step]) -> Self {
        let singles = many.len() - few.len();
        let least = vec![vec![0; singles + 1]; few.len() + 1];
        let mut alignment = Self { few, many, least };
        for paired in (0..few.len()).rev() {
            for skipped in (0..=singles).rev() {
                let mut distance = alignment.distance_if_paired(paired, skipped);
                if skipped < singles {
                    distance = distance.min(alignment.least[paired][skipped + 1]);
                }
                alignment.least[paired][skipped] = distance;
            }
        }
        alignment
    }

    fn distance_if_paired(&self, paired: usize, skipped: usize) -> usize {
        let distance = self.few[paired].0.abs_diff(self.many[paired + skipped].0);
        distance + self.least[paired + 1][skipped]
    }

    /// For each of `many`, its partner among `few`, if it has one. A tie goes to the earlier.
    fn partners(&self) -> Vec<Option<Step>> {
        let mut partners = Vec::with_capacity(self.many.len());
        let mut paired = 0;
        for position in 0..self.many.len() {
            let skipped = position - paired;
            if paired < self.few.len()
                && self.distance_if_paired(paired, skipped) == self.least[paired][skipped]
            {
                partners.push(Some(self.few[paired]));
                paired += 1;
            } else {
                partners.push(None);
            }
        }
        partners
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(numbers: &[usize]) -> Vec<Step> {
        numbers.iter().copied().map(Step).collect()
    }

    fn text(step: Option<Step>) -> String {
        step.map_or(String::new(), |step| step.0.to_string())
    }

    fn shown(old: &[usize], new: &[usize]) -> String {
        let moves: Vec<_> = differences(&steps(old), &steps(new))
            .into_iter()
            .map(|Difference { from, to }| format!("{}>{}", text(from), text(to)))
            .collect();
        moves.join(" ")
    }

    #[test]
    fn work_moves_to_its_nearest_new_date() {
        assert_eq!(shown(&[20, 40], &[0, 21, 41]), ">0 20>21 40>41");
        assert_eq!(shown(&[5, 20, 40], &[6, 38]), "5>6 20> 40>38");
        assert_eq!(shown(&[10, 20], &[20, 30]), "10> >30");
        assert_eq!(shown(&[3, 9], &[3, 9]), "");
    }
}
