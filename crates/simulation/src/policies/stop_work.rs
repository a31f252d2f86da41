//! One step's work under an adaptive plan, with all that the site's rules add to it.
//!
//! The plan's own cost has each part pay alone for the stop, the set-ups and the required parts
//! that it finds unbooked. The path pays for each once, and counts the difference as shared.

use opportune_model::{Action, Booking, Operation, Step, Unit};

use crate::engine::sample_path::{AgeCount, SamplePath};

/// What the parts' own rules ask for in one step.
#[derive(Default)]
pub(super) struct StopWork {
    /// The parts that are to be replaced.
    replacements: Vec<usize>,
    /// Each piece of work that needs a stop, done or to be done.
    in_stop: Vec<(usize, Operation)>,
}

impl StopWork {
    /// Notes an `operation` on `part`. An inspection or a repair is done by the caller.
    pub(super) fn note(&mut self, path: &SamplePath, part: usize, operation: Operation) {
        if operation == Operation::Replace {
            self.replacements.push(part);
        }
        if path.parts()[part].stops_for(operation) {
            self.in_stop.push((part, operation));
        }
    }

    /// Does this `work`, which has no inspections, and then as [`Self::carry_out`].
    pub(super) fn finish_step(
        path: &mut SamplePath,
        work: Vec<(usize, Operation)>,
        booking: Option<&Booking>,
    ) {
        let mut all = Self::default();
        for (part, operation) in work {
            all.note(path, part, operation);
            if let Some(repair) = operation.repair() {
                path.repair(part, repair);
            }
        }
        all.carry_out(path, booking);
    }

    /// Pays for the step's planned stop, if it has a `booking`, and makes the replacements. Gives
    /// every part that was replaced.
    pub(super) fn carry_out(self, path: &mut SamplePath, booking: Option<&Booking>) -> Vec<usize> {
        let unit = path.model().unit();
        let now = Step(path.now());
        let nothing = Booking::default();
        let booked = booking.unwrap_or(&nothing);
        let by_part = self.in_stop.chunk_by(|a, b| a.0 == b.0);
        let mut shared = 0.0;
        if booking.is_some() {
            path.stop();
        } else {
            shared += by_part.clone().count().saturating_sub(1) as f64 * path.stop_cost();
        }
        let mut groups = booked.groups().to_vec();
        for of_part in by_part.filter(|_| !unit.site().groups.is_empty()) {
            for &group in needs_of(unit, of_part).groups() {
                if !groups.contains(&group) {
                    groups.push(group);
                } else if !booked.groups().contains(&group) {
                    shared += unit.site().groups[group].setup_cost;
                }
            }
        }
        let mut replaced = self.replacements.clone();
        for &part in booked.parts() {
            if !replaced.contains(&part) && !path.has_broken_down(part) {
                replaced.push(part);
            }
        }
        for &part in &self.replacements {
            if unit.parts()[part].requires.is_empty() {
                continue;
            }
            for &other in unit.booking_for(part).parts() {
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

fn needs_of(unit: &Unit, work: &[(usize, Operation)]) -> Booking {
    let needs = work
        .iter()
        .map(|&(part, operation)| unit.booking_of(part, operation));
    needs.fold(Booking::default(), |all, need| all.union(&need))
}
