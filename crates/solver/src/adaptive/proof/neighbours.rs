//! Calendars to start from, and the small changes that a local search tries.

use opportune_model::{Booking, Calendar, Step, Unit};

use crate::adaptive::part::recursion::LANES;

/// Evenly spaced stops, as many kinds as one pass of the recursion prices: from none to one at
/// every few steps, in a geometric series.
pub(crate) fn periodic(unit: &Unit, booking: &Booking) -> Vec<Calendar> {
    const SHORTEST_PERIOD: f64 = 3.0;
    let horizon = unit.horizon() as f64;
    let most_stops = (horizon / SHORTEST_PERIOD).max(1.0);
    let mut calendars = vec![Calendar::default()];
    for rank in 0..LANES - 1 {
        let stops = most_stops.powf(rank as f64 / (LANES - 2) as f64).round() as usize;
        let steps = (1..=stops).map(|stop| stop * unit.horizon() / (stops + 1));
        let open = steps.filter_map(|step| open_at_or_before(unit, step));
        calendars.push(Calendar::new(open.map(|step| (step, booking.clone()))));
    }
    calendars
}

/// In order of time: each stop dropped, moved, shifted with all later ones, or booked otherwise,
/// and a stop added halfway to the one before.
pub(crate) fn neighbours(unit: &Unit, calendar: &Calendar, elements: &[Booking]) -> Vec<Calendar> {
    let mut changes = Vec::new();
    let mut previous = 0;
    for (step, booking) in calendar.stops() {
        changes.extend(added_between(unit, calendar, previous, step.0));
        let without = calendar.clone().with(step, None);
        let earlier = step
            .0
            .checked_sub(1)
            .and_then(|step| open_at_or_before(unit, step));
        let later = (step.0 + 1..unit.horizon())
            .map(Step)
            .find(|&step| !unit.is_closed(step));
        for moved in earlier.into_iter().chain(later) {
            changes.push(without.clone().with(moved, Some(booking.clone())));
            changes.push(shifted_from(unit, calendar, step, moved));
        }
        changes.push(without);
        for element in elements {
            changes.push(
                calendar
                    .clone()
                    .with(step, Some(toggled(booking, element, elements))),
            );
        }
        previous = step.0;
    }
    changes.extend(added_between(unit, calendar, previous, unit.horizon()));
    changes.retain(|change| change != calendar);
    changes
}

fn open_at_or_before(unit: &Unit, step: usize) -> Option<Step> {
    (0..=step.min(unit.horizon() - 1))
        .rev()
        .map(Step)
        .find(|&step| !unit.is_closed(step))
}

fn added_between(unit: &Unit, calendar: &Calendar, from: usize, to: usize) -> Option<Calendar> {
    let step = open_at_or_before(unit, from.midpoint(to))?;
    let is_new = calendar.booking(step).is_none();
    is_new.then(|| calendar.clone().with(step, Some(Booking::default())))
}

/// The stops from `first` on, moved as far as from there to `moved`.
fn shifted_from(unit: &Unit, calendar: &Calendar, first: Step, moved: Step) -> Calendar {
    Calendar::new(calendar.stops().filter_map(|(step, booking)| {
        let shifted = if step < first {
            step.0
        } else {
            step.0 + moved.0 - first.0
        };
        let is_inside = shifted < unit.horizon();
        Some((
            open_at_or_before(unit, shifted).filter(|_| is_inside)?,
            booking.clone(),
        ))
    }))
}

/// `booking` with `element` if it lacks that, or else without it and whatever includes it.
fn toggled(booking: &Booking, element: &Booking, elements: &[Booking]) -> Booking {
    if !includes(booking, element) {
        return booking.union(element);
    }
    let kept = elements
        .iter()
        .filter(|other| includes(booking, other) && !includes(other, element));
    kept.fold(Booking::default(), |all, other| all.union(other))
}

fn includes(booking: &Booking, other: &Booking) -> bool {
    booking.union(other) == *booking
}
