//! Strategies for units with every law, failure mode, limit and kind of history.

use std::ops::RangeInclusive;

use opportune_deterioration::{FailureMode, State, WearLaw, WearProcess};
use opportune_model::{
    Action, CalendarEntry, End, Event, Part, Plan, Record, Settings, Site, Step, Unit,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::{bool, option};

const MOST_STATES: usize = 5;

/// A chain that moves on to its next state with this `chance` in each step.
fn one_state_at_a_time(states: usize, chance: f64) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; states]; states];
    for (state, row) in rows.iter_mut().enumerate().take(states - 1) {
        row[state] = 1.0 - chance;
        row[state + 1] = chance;
    }
    rows[states - 1][states - 1] = 1.0;
    rows
}

prop_compose! {
    /// A law whose life is short enough to matter within the `horizon`.
    fn any_law(horizon: usize)(
        kind in 0..6,
        life in 2.0..3.0 + 1.2 * horizon as f64,
        states in 3..=MOST_STATES,
        shape in 0.8..4.0,
        exponent in select(vec![1.0, 1.0, 0.5, 1.5]),
        variation in 0.3..1.5,
    ) -> WearLaw {
        let failure_level = 100.0;
        let rate = failure_level / life.powf(exponent);
        let sigma = rate * variation;
        let process = WearProcess { states, rate, sigma, failure_level, exponent };
        let onward = ((states - 1) as f64 / life).min(0.9);
        let law = match kind {
            0 => WearLaw::fixed(life.ceil() as usize),
            1 => WearLaw::weibull(shape, life),
            2 => WearLaw::stages(states, life),
            3 => WearLaw::markov(&one_state_at_a_time(states, onward)),
            4 => WearLaw::gamma(process),
            _ => WearLaw::normal(process),
        };
        law.unwrap()
    }
}

prop_compose! {
    /// A new part with no limits, whose costs are in units of `money`.
    fn priced_part(horizon: usize, money: BoxedStrategy<f64>)(
        law in any_law(horizon),
        money in money,
        replace in 2.0..40.0,
        failure in 50.0..1000.0,
        downtime in option::weighted(0.4, 0.0..60.0),
        operating in option::weighted(0.3, 0.0..3.0),
        inspect in option::weighted(0.8, 0.0..2.0),
        delay_gain in option::weighted(0.3, 0.0..15.0),
    ) -> Part {
        let mut part = Part::new("part", law, money * replace);
        part.failure_cost = money * failure;
        if let Some(downtime) = downtime {
            part.failure = FailureMode::Hidden;
            part.downtime_cost = money * downtime;
        }
        part.operating_cost = money * operating.unwrap_or(0.0);
        part.inspect_cost = inspect.map(|cost| money * cost);
        part.delay_gain = delay_gain.map(|gain| money * gain);
        part
    }
}

prop_compose! {
    fn any_part(horizon: usize, money: BoxedStrategy<f64>)(
        mut part in priced_part(horizon, money),
        waits in option::weighted(0.3, vec(0..6_usize, MOST_STATES)),
        max_life in option::weighted(0.4, 2..=horizon),
        min_life in option::weighted(0.3, 1..=4_usize),
        age in option::weighted(0.7, 0..5_usize),
        finding in option::of(any::<(Index, Index)>()),
    ) -> Part {
        let states = part.law.states();
        part.strategy = waits.map(|waits| (0..states).map(|at| waits[at] / (at + 1)).collect());
        part.max_life = max_life;
        part.min_life = min_life.unwrap_or(0).min(part.life_limit().unwrap_or(usize::MAX));
        if let Some(age) = age {
            part.history.push(Record { steps_ago: age, event: Event::Replaced });
            if let Some((when, state)) = finding.filter(|_| age > 0) {
                let event = Event::Inspected(State::from_index(state.index(states)));
                part.history.push(Record { steps_ago: when.index(age), event });
            }
        }
        part
    }
}

fn any_money() -> BoxedStrategy<f64> {
    (-3..=6).prop_map(|power| 10_f64.powi(power)).boxed()
}

prop_compose! {
    /// A unit with no site rules. In one of five, the parts' costs are far apart.
    pub(crate) fn any_unit(most_parts: usize, horizons: RangeInclusive<usize>)(
        horizon in horizons,
        money in any_money(),
        is_mixed in bool::weighted(0.2),
    )(
        mut parts in vec(
            any_part(horizon, if is_mixed { any_money() } else { Just(money).boxed() }),
            1..=most_parts,
        ),
        mut settings in (0.0..60.0).prop_map(move |stop| Settings::new(horizon, money * stop)),
        discount_rate in option::of(0.0..0.1),
        end in select(vec![End::Stop, End::Continue]),
    ) -> Unit {
        for (index, part) in parts.iter_mut().enumerate() {
            part.name = format!("part {index}");
        }
        settings.discount_rate = discount_rate.unwrap_or(0.0);
        settings.end = end;
        Unit::new(parts, settings).unwrap()
    }
}

const MOST_PARTS_ON_SITE: usize = 4;
const LONGEST_ON_SITE: usize = 18;
const FIXED_STEP: usize = 3;
const FORBIDDEN_STEP: usize = 5;

fn first_part_replaced(step: usize, applies: bool) -> Plan {
    Plan::new(applies.then_some(Action::replace(Step(step), 0)))
}

prop_compose! {
    /// A unit with closed steps, varying stop costs, inspections in stops, and some fixed work.
    pub(crate) fn any_unit_on_site()(
        free in any_unit(MOST_PARTS_ON_SITE, FORBIDDEN_STEP + 1..=LONGEST_ON_SITE),
        closed in vec(bool::weighted(0.1), LONGEST_ON_SITE),
        stop_factors in vec(option::weighted(0.2, 0..3_u8), LONGEST_ON_SITE),
        needs_stop in vec(bool::weighted(0.3), MOST_PARTS_ON_SITE),
        has_fixed in bool::weighted(0.15),
        has_forbidden in bool::weighted(0.2),
    ) -> Unit {
        let settings = free.settings().clone();
        let mut site = Site::default();
        for step in 0..free.horizon() {
            let mut entry = CalendarEntry::new(step..step + 1);
            entry.is_closed = closed[step] && step != FIXED_STEP;
            entry.occasion_cost =
                stop_factors[step].map(|factor| settings.occasion_cost * f64::from(factor));
            site.calendar.push(entry);
        }
        let mut parts = free.parts().to_vec();
        for (part, needs_stop) in parts.iter_mut().zip(needs_stop) {
            part.inspection_needs_stop = needs_stop;
        }
        Unit::on_site(parts, settings, site.into()).unwrap().with_commitments(
            first_part_replaced(FIXED_STEP, has_fixed),
            first_part_replaced(FORBIDDEN_STEP, has_forbidden),
        )
    }
}
