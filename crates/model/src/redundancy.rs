//! Sets of which only some members are needed.

use crate::invalid::{Invalid, cost_problem};

/// Members that stand in for each other: a k-out-of-n system.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RedundantSet {
    /// Its name.
    pub name: String,
    /// For each member, the positions of the parts that it needs. A member is out if one of them
    /// stands failed, or fails in the step.
    pub members: Vec<Vec<usize>>,
    /// How many members must work.
    pub needs: usize,
    /// Paid when it has enough members after a step's work, and too few at that step's end.
    pub failure_cost: f64,
    /// Each step that begins, after its work, with too few.
    pub downtime_cost: f64,
}

impl RedundantSet {
    /// A set whose failure costs nothing yet.
    pub fn new(name: impl Into<String>, members: Vec<Vec<usize>>, needs: usize) -> Self {
        Self {
            name: name.into(),
            members,
            needs,
            failure_cost: 0.0,
            downtime_cost: 0.0,
        }
    }

    /// The positions of the parts of all its members.
    pub fn parts(&self) -> impl Iterator<Item = usize> + Clone {
        self.members.iter().flatten().copied()
    }

    /// Whether it has too few members, given whether each part `is_out`.
    pub fn is_down(&self, is_out: impl Fn(usize) -> bool) -> bool {
        let members = self.members.iter();
        let working = members.filter(|parts| !parts.iter().any(|&part| is_out(part)));
        working.count() < self.needs
    }

    /// The chance of that, if each part is out with its own `chance`, whatever the others do.
    ///
    /// With q the chance that a member is out, and P_m(j) that j of the first m are,
    /// P_m(j) = (1 − q)·P_{m−1}(j) + q·P_{m−1}(j − 1).
    pub fn chance_of_being_down(&self, chance: impl Fn(usize) -> f64) -> f64 {
        let spare = self.members.len() - self.needs;
        let mut by_count = vec![0.0; spare + 1];
        by_count[0] = 1.0;
        let mut down = 0.0;
        for parts in &self.members {
            let out = (parts.iter()).fold(0.0, |out, &part| out + (1.0 - out) * chance(part));
            down += by_count[spare] * out;
            for count in (1..=spare).rev() {
                by_count[count] += out * (by_count[count - 1] - by_count[count]);
            }
            by_count[0] *= 1.0 - out;
        }
        down
    }

    /// Everything that is wrong with it, in a unit of so many `parts`.
    pub(crate) fn problems(&self, parts: usize) -> Vec<Invalid> {
        let mut problems = Vec::from_iter(cost_problem("failure_cost", self.failure_cost));
        problems.extend(cost_problem("downtime_cost", self.downtime_cost));
        if !(1..=self.members.len()).contains(&self.needs) {
            let reason = "must be from 1 to the number of members";
            problems.push(Invalid::new("needs", reason));
        }
        let mut all = Vec::from_iter(self.parts());
        all.sort_unstable();
        let are_parts = all.is_sorted_by(|a, b| a < b) && all.last() < Some(&parts);
        if !are_parts || self.members.iter().any(Vec::is_empty) {
            let reason = "must name parts of the unit, each of them once";
            problems.push(Invalid::new("members", reason));
        }
        problems
    }
}
