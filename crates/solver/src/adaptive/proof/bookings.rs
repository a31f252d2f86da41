//! The bookings that a stop can have, and the relaxation of those that are too many to branch on.

use opportune_model::{Booking, Operation, Unit};

use crate::adaptive::prices::Shares;

/// The sweep extends every label with each booking, so its work grows with this.
const MOST_BOOKINGS: usize = 32;

/// Of those, so many may differ in the parts that they book.
const MOST_PART_SETS: usize = 12;

#[derive(Debug, Clone)]
pub(crate) struct Bookings {
    /// Each group that parts can share, and each set of required parts with its set-ups.
    pub(crate) elements: Vec<Booking>,
    /// The unions of elements that the sweep branches on. The first books nothing.
    pub(crate) branches: Vec<Booking>,
    /// How the sweep prices the other elements, if there are any.
    pub(crate) shares: Option<Shares>,
    /// The relaxation in which nothing at all is booked, not even the stop.
    pub(crate) equal_shares: Shares,
}

impl Bookings {
    pub(crate) fn of(unit: &Unit) -> Self {
        let needs: Vec<_> = (0..unit.parts().len())
            .map(|part| unit.booking_for(part))
            .collect();
        let groups = &unit.site().groups;
        let mut users = vec![0_usize; groups.len()];
        for part in 0..unit.parts().len() {
            for &group in all_needs(unit, part).groups() {
                users[group] += 1;
            }
        }
        let equal_shares = Shares {
            stop: 1.0 / unit.parts().len() as f64,
            setups: users
                .iter()
                .map(|&users| 1.0 / users.max(1) as f64)
                .collect(),
            ignores_required: true,
        };
        let mut shares = Shares {
            stop: 1.0,
            setups: vec![1.0; groups.len()],
            ignores_required: false,
        };
        let mut is_relaxed = false;

        let mut elements = required_sets(&needs);
        let mut branches = vec![Booking::default()];
        for set in &elements {
            branches = with_and_without(&branches, set);
            if branches.len() > MOST_PART_SETS {
                branches.truncate(1);
                shares.ignores_required = true;
                is_relaxed = true;
                break;
            }
        }

        // A set-up that only one part needs is best left to that part.
        let mut shared: Vec<_> = (0..groups.len())
            .filter(|&group| users[group] > 1)
            .collect();
        shared.sort_by(|&a, &b| groups[b].setup_cost.total_cmp(&groups[a].setup_cost));
        for group in shared {
            let element = with_enclosing_groups(unit, group);
            let wider = with_and_without(&branches, &element);
            if wider.len() <= MOST_BOOKINGS {
                branches = wider;
            } else {
                shares.setups[group] = equal_shares.setups[group];
                is_relaxed = true;
            }
            if !elements.contains(&element) {
                elements.push(element);
            }
        }
        Self {
            elements,
            branches,
            shares: is_relaxed.then_some(shares),
            equal_shares,
        }
    }

    /// The same for a unit that may stand by in a fleet's campaign.
    pub(crate) fn with_standby(mut self) -> Self {
        self.branches.push(Booking::standby());
        self
    }

    /// Everything at once.
    pub(crate) fn all(&self) -> Booking {
        self.elements
            .iter()
            .fold(Booking::default(), |all, element| all.union(element))
    }
}

/// What each kind of work that the `part` can have needs booked.
fn each_need(unit: &Unit, part: usize) -> impl Iterator<Item = Booking> {
    let description = &unit.parts()[part];
    let operations = description.operations();
    let possible = operations
        .filter(|&operation| operation != Operation::Inspect || description.is_inspectable());
    possible.map(move |operation| unit.booking_of(part, operation))
}

/// All that any work on the `part` needs booked.
pub(crate) fn all_needs(unit: &Unit, part: usize) -> Booking {
    each_need(unit, part).fold(Booking::default(), |all, need| all.union(&need))
}

/// A `group`, with those that all work in it needs too. These have at least its users, so if it is
/// worth booking then they are.
fn with_enclosing_groups(unit: &Unit, group: usize) -> Booking {
    let mut groups = Vec::from_iter(0..unit.site().groups.len());
    for need in (0..unit.parts().len()).flat_map(|part| each_need(unit, part)) {
        if need.groups().contains(&group) {
            groups.retain(|other| need.groups().contains(other));
        }
    }
    Booking::new(groups, [])
}

/// For each part that requires others, those parts and the set-ups that they need themselves.
fn required_sets(needs: &[Booking]) -> Vec<Booking> {
    let mut sets = Vec::new();
    for need in needs.iter().filter(|need| !need.parts().is_empty()) {
        let groups = need
            .parts()
            .iter()
            .flat_map(|&part| needs[part].groups())
            .copied();
        sets.push(Booking::new(groups, need.parts().iter().copied()));
    }
    sets.sort();
    sets.dedup();
    sets
}

fn with_and_without(bookings: &[Booking], element: &Booking) -> Vec<Booking> {
    let mut wider = bookings.to_vec();
    wider.extend(bookings.iter().map(|booking| booking.union(element)));
    wider.sort();
    wider.dedup();
    wider
}
