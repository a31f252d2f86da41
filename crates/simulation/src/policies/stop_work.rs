//! One step's work under an adaptive plan, with all that the site's rules add to it.
//!
//! The plan's own cost has each part pay alone for the stop, the set-ups and the required parts
//! that it finds unbooked. The path pays for each once, and counts the difference as shared.

use opportune_model::{Action, Booking, Step};

use crate::engine::sample_path::{AgeCount, SamplePath};

/// What the parts' own rules ask for in one step.
#[derive(Default)]
pub(super) struct StopWork {
    /// The parts that are to be replaced.
    pub(super) replacements: Vec<usize>,
    /// How many parts have work that needs a stop.
    pub(super) parts_needing_stop: usize,
}

impl StopWork {
    /// Pays for the step's planned stop, if it has a `booking`, and makes the replacements. Gives
    /// every part that was replaced.
    pub(super) fn carry_out(self, path: &mut SamplePath, booking: Option<&Booking>) -> Vec<usize> {
        let unit = path.model().unit();
        let now = Step(path.now());
        let nothing = Booking::default();
        let booked = booking.unwrap_or(&nothing);
        let mut shared = 0.0;
        if booking.is_some() {
            path.stop();
        } else if self.parts_needing_stop > 1 {
            shared += (self.parts_needing_stop - 1) as f64 * unit.occasion_cost(now);
        }
        let mut groups = booked.groups().to_vec();
        let mut replaced = self.replacements.clone();
        for &part in booked.parts() {
            if !replaced.contains(&part) && !path.has_broken_down(part) {
                replaced.push(part);
            }
        }

        for &part in &self.replacements {
            if unit.parts()[part].group.is_none() && unit.parts()[part].requires.is_empty() {
                continue;
            }
            let needs = unit.booking_for(part);
            for &group in needs.groups() {
                if !groups.contains(&group) {
                    groups.push(group);
                } else if !booked.groups().contains(&group) {
                    shared += unit.site().groups[group].setup_cost;
                }
            }
            for &other in needs.parts() {
                let is_certain = booked.parts().contains(&other)
                    || unit.fixed().contains(Action::replace(now, other));
                let is_seen_to = replaced.contains(&other) || path.has_broken_down(other);
                if other == part || (is_certain && is_seen_to) {
                    continue;
                }
                if replaced.contains(&other) {
                    shared += unit.parts()[other].replace_cost;
                } else {
                    replaced.push(other);
                }
            }
        }

        for group in groups {
            path.set_up(group);
        }
        for &part in &replaced {
            path.replace_counting(part, AgeCount::True);
        }
        path.count_shared(shared);
        replaced
    }
}
