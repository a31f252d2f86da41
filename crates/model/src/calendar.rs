//! The part of an adaptive plan that is fixed in advance: its stops, and what each one books.

use std::collections::BTreeMap;

use crate::activity::Operation;
use crate::ledger::Outlay;
use crate::plan::{Plan, Step, ascending};
use crate::unit::Unit;

/// What a planned stop makes certain, beside the stop itself.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Booking {
    groups: Vec<usize>,
    parts: Vec<usize>,
    /// Only within a fleet's search: the unit is not stopped, but counts on the step's campaign.
    is_standby: bool,
}

impl Booking {
    /// A booking of the set-ups of these `groups`, and of the replacements of these `parts`.
    pub fn new(
        groups: impl IntoIterator<Item = usize>,
        parts: impl IntoIterator<Item = usize>,
    ) -> Self {
        Self {
            groups: ascending(groups),
            parts: ascending(parts),
            is_standby: false,
        }
    }

    /// No stop, but a share in the step's campaign, so that an extra stop needs none of its own.
    #[doc(hidden)]
    pub fn standby() -> Self {
        Self {
            is_standby: true,
            ..Self::default()
        }
    }

    /// Whether it is [`standby`](Self::standby).
    #[doc(hidden)]
    pub fn is_standby(&self) -> bool {
        self.is_standby
    }

    /// The groups whose set-ups are paid once, whatever is then replaced.
    pub fn groups(&self) -> &[usize] {
        &self.groups
    }

    /// The parts that are replaced whatever happens, so that the parts which require them need not
    /// pay for that.
    pub fn parts(&self) -> &[usize] {
        &self.parts
    }

    fn within(&self, unit: &Unit) -> Self {
        let groups = self
            .groups
            .iter()
            .filter(|&&group| group < unit.site().groups.len());
        let parts = self.parts.iter().filter(|&&part| part < unit.parts().len());
        Self::new(groups.copied(), parts.copied())
    }

    /// All that either of the two books.
    pub fn union(&self, other: &Self) -> Self {
        Self::new(
            self.groups.iter().chain(&other.groups).copied(),
            self.parts.iter().chain(&other.parts).copied(),
        )
    }
}

/// The planned stops of a unit. They are paid for whatever happens.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Calendar {
    stops: BTreeMap<Step, Booking>,
}

impl Calendar {
    /// The calendar with these stops. The bookings of a step that is given twice are joined.
    pub fn new(stops: impl IntoIterator<Item = (Step, Booking)>) -> Self {
        let mut calendar = Self::default();
        for (step, booking) in stops {
            let booked = calendar.stops.entry(step);
            booked
                .and_modify(|booked| *booked = booked.union(&booking))
                .or_insert(booking);
        }
        calendar
    }

    /// The stops of a dated `plan`, each with the set-ups and the required parts that its work uses.
    pub fn of_plan(unit: &Unit, plan: &Plan) -> Self {
        let mut stops = Vec::new();
        for activity in plan.activities() {
            if unit.covers(activity) && unit.stops_for(activity) {
                let booking = unit.booking_of(activity.part, activity.operation);
                stops.push((activity.step, booking));
            }
        }
        Self::new(stops)
    }

    /// The same without anything that lies outside `unit` or its horizon.
    pub fn within(&self, unit: &Unit) -> Self {
        let inside = self.stops().filter(|(step, _)| step.0 < unit.horizon());
        Self::new(inside.map(|(step, booking)| (step, booking.within(unit))))
    }

    /// Its stops, in order.
    pub fn stops(&self) -> impl DoubleEndedIterator<Item = (Step, &Booking)> + Clone {
        self.stops.iter().map(|(&step, booking)| (step, booking))
    }

    /// The steps of its stops, in order.
    pub fn steps(&self) -> Vec<Step> {
        self.stops.keys().copied().collect()
    }

    /// What is booked at `step`; `None` if no stop is planned there.
    pub fn booking(&self, step: Step) -> Option<&Booking> {
        self.stops.get(&step)
    }

    /// The same with this `booking` at `step`, or with no stop there.
    pub fn with(mut self, step: Step, booking: Option<Booking>) -> Self {
        match booking {
            Some(booking) => self.stops.insert(step, booking),
            None => self.stops.remove(&step),
        };
        self
    }
}

impl Unit {
    /// What a stop must book for the replacement of `part` to cost no more than its own price: the
    /// parts that it requires, and the set-ups of them all.
    pub fn booking_for(&self, part: usize) -> Booking {
        let replaced = self.replaced_with(part);
        let groups = replaced
            .iter()
            .flat_map(|&part| self.parts()[part].groups())
            .filter(|&group| self.has_setup_cost(group));
        let required = replaced.iter().flat_map(|&other| {
            self.parts()[other]
                .requires
                .iter()
                .copied()
                .filter(move |&required| required != other)
        });
        Booking::new(groups, required)
    }

    /// The same for any `operation` on `part`.
    pub fn booking_of(&self, part: usize, operation: Operation) -> Booking {
        if operation == Operation::Replace {
            return self.booking_for(part);
        }
        let groups = self.parts()[part].groups_for(operation).into_iter();
        Booking::new(groups.filter(|&group| self.has_setup_cost(group)), [])
    }

    fn has_setup_cost(&self, group: usize) -> bool {
        self.site().groups[group].setup_cost > 0.0
    }

    /// What the work of `plan` lays out at each step, if the stops and set-ups of `calendar` are
    /// paid for whether it uses them or not.
    pub fn outlays_under(&self, calendar: &Calendar, plan: &Plan) -> Vec<Outlay> {
        let mut outlays = self.outlays(plan);
        let used = Calendar::of_plan(self, plan);
        for (step, booking) in calendar.stops().filter(|(step, _)| step.0 < self.horizon()) {
            let booking = used
                .booking(step)
                .map_or(booking.clone(), |used| used.union(booking));
            let groups = booking
                .groups()
                .iter()
                .filter_map(|&group| self.site().groups.get(group));
            let setups: f64 = groups.map(|group| group.setup_cost).sum();
            outlays[step.0].stops = true;
            outlays[step.0].occasion = self.occasion_cost(step) + setups;
        }
        outlays
    }
}

/// An earlier adaptive plan that a new one should leave only where that pays.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReferenceCalendar {
    /// Its planned stops.
    pub calendar: Calendar,
    /// The next action that it has for each part.
    pub next_actions: Plan,
    /// The steps that it covers. Later ones are free.
    pub steps: usize,
    /// The first steps, which keep their planned stops and get no others.
    pub frozen_steps: usize,
    /// The charge for each stop or next action that is added or dropped. A move counts as both.
    pub change_cost: f64,
}
