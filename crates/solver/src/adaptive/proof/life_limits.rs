//! Takes turns between the Lagrangian ascent and the search by due dates. Each helps the other: a
//! better calendar is a better target, and better shares guide the search.

use super::dual::Ascent;
use super::due_dates::{self, DueDates};
use super::relaxation::Relaxation;
use super::search::CalendarSearch;
use crate::adaptive::prices::is_barred;

/// Past this many nodes × steps, the tables of costs onward would take too much memory.
const MOST_ENTRIES: usize = 10_000_000;

/// After this much work, in nodes × steps × rounds, the ascent goes on only if its bound is the
/// best. That takes a second or two.
const TRIAL_WORK: usize = 300_000_000;

/// Before each search the ascent gets this many rounds for each label of its width, so that a wide
/// search has good shares to prune by.
const ROUNDS_PER_LABEL: usize = 4;

const FIRST_WIDTH: usize = 8;

/// A wider search takes too long, since each label is compared with all that are kept.
const GREATEST_WIDTH: usize = 2048;

/// The same for a search that can prove nothing.
const GREATEST_WIDTH_WITHOUT_PROOF: usize = 16;

impl CalendarSearch<'_> {
    /// Narrows the `gap` of a unit with life limits. They leave the sweep many labels that it cannot
    /// merge, so unless all is certain a first sweep shows whether this is needed.
    pub(crate) fn follow_life_limits(&mut self, relaxation: &mut Relaxation, gap: f64) {
        let unit = self.pricing.unit;
        let nodes: usize = self
            .context
            .whole
            .iter()
            .map(|part| part.graph.size())
            .sum();
        let entries = nodes * unit.horizon();
        let mut limits = unit.parts().iter().filter_map(|part| part.life_limit());
        if entries > MOST_ENTRIES || !limits.any(|limit| limit < unit.horizon()) {
            return;
        }
        if !due_dates::is_certain(unit.parts()) {
            self.sweep_once(relaxation, gap);
            if !self.was_crowded() {
                return;
            }
        }
        let mut ascent = Ascent::new(self.context.whole, self.pricing);
        let mut is_rising = self.ascend(&mut ascent, 1, gap);
        let mut width = Some(FIRST_WIDTH);
        let mut work = 0;
        while (is_rising || width.is_some()) && self.goes_on(gap) {
            width = width
                .filter(|&width| self.search_due_dates(&ascent, width))
                .map(|width| 2 * width);
            let rounds = ROUNDS_PER_LABEL * width.unwrap_or(2 * FIRST_WIDTH);
            is_rising &= work < TRIAL_WORK || ascent.bound >= self.bound;
            is_rising = is_rising && self.ascend(&mut ascent, rounds, gap);
            work += rounds * entries;
        }
    }

    /// Tells whether more `rounds` can raise the bound.
    fn ascend(&mut self, ascent: &mut Ascent, rounds: usize, gap: f64) -> bool {
        (0..rounds).all(|_| {
            let has_target = self.goes_on(gap) && !is_barred(self.best.cost);
            let is_rising = has_target && ascent.step_towards(self.best.cost);
            self.raise_bound(ascent.bound);
            is_rising
        })
    }

    fn goes_on(&self, gap: f64) -> bool {
        self.is_open(gap) && !self.context.deadline.has_passed()
    }

    /// Tells whether a search of greater `width` is worth making.
    fn search_due_dates(&mut self, ascent: &Ascent, width: usize) -> bool {
        let onward = ascent.costs_onward();
        let is_certain = due_dates::is_certain(self.pricing.unit.parts());
        let search = DueDates {
            context: self.context,
            pricing: self.pricing,
            onward: &onward,
            cutoff: if is_certain {
                self.best.cost
            } else {
                f64::INFINITY
            },
            width,
        };
        let Some(searched) = search.run() else {
            return false;
        };
        let mut greatest_width = GREATEST_WIDTH_WITHOUT_PROOF;
        if search.is_exhaustive() {
            self.raise_bound(searched.bound);
            greatest_width = GREATEST_WIDTH;
        }
        self.offer(searched.calendars);
        searched.was_crowded && width < greatest_width
    }
}
