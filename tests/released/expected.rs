//! What the stored cases mean, written out without the reader.

use std::sync::Arc;

use opportune_deterioration::{FailureMode, State, WearLaw, WearProcess};
use opportune_model::{
    Budget, CalendarEntry, End, Event, Group, Part, Record, Settings, Site, Step, Unit,
};

use crate::desk::assert_close;

pub(crate) fn record(steps_ago: usize, event: Event) -> Record {
    Record { steps_ago, event }
}

pub(crate) fn found_in(state: usize) -> Event {
    Event::Inspected(State::from_number(state).unwrap())
}

/// The parts of `stored/case`.
pub(crate) fn case_parts() -> Vec<Part> {
    let mut seal = Part::new("seal", WearLaw::fixed(6).unwrap(), 81.0);
    seal.age = Some(2);
    seal.hours = 2.0;

    let mut gasket = Part::new("gasket", WearLaw::fixed(10).unwrap(), 12.0);
    gasket.hours = 1.0;

    let mut bearing = Part::new("bearing", WearLaw::weibull(3.0, 22.0).unwrap(), 39.0);
    bearing.failure_cost = 429.0;
    bearing.operating_cost = 1.5;
    bearing.age = Some(4);
    bearing.max_life = Some(12);
    bearing.min_life = 2;
    bearing.hours = 6.0;
    bearing.group = Some(0);
    bearing.requires = vec![0, 1];

    let mut gearbox = Part::new("gearbox", WearLaw::stages(5, 26.0).unwrap(), 490.0);
    gearbox.failure_cost = 4900.0;
    gearbox.inspect_cost = Some(20.0);
    gearbox.strategy = Some(vec![9, 6, 2, 1, 0]);
    gearbox.delay_gain = Some(15.0);
    gearbox.hours = 12.0;
    gearbox.group = Some(0);
    gearbox.history = vec![record(20, Event::Replaced), record(3, found_in(3))];

    let matrix = [
        vec![0.875, 0.125, 0.0],
        vec![0.0, 0.75, 0.25],
        vec![0.0, 0.0, 1.0],
    ];
    let mut valve = Part::new("valve", WearLaw::markov(&matrix).unwrap(), 60.0);
    valve.state_labels = ["good", "worn", "failed"].map(String::from).into();
    valve.failure_cost = 300.0;
    valve.failure = FailureMode::Hidden;
    valve.inspect_cost = Some(3.0);
    valve.downtime_cost = 45.0;
    valve.hours = 3.0;
    valve.inspection_needs_stop = true;
    valve.history = vec![
        record(10, Event::Failed),
        record(9, Event::Replaced),
        record(1, found_in(2)),
    ];

    let abrasion = WearProcess {
        states: 6,
        rate: 0.5,
        sigma: 0.4,
        failure_level: 10.0,
        exponent: 1.2,
    };
    let mut liner = Part::new("liner", WearLaw::gamma(abrasion).unwrap(), 150.0);
    liner.failure_cost = 1200.0;
    liner.inspect_cost = Some(8.0);
    liner.age = Some(5);
    liner.hours = 4.0;

    let weathering = WearProcess {
        states: 4,
        rate: 0.3,
        sigma: 0.2,
        failure_level: 6.0,
        exponent: 1.0,
    };
    let mut coating = Part::new("coating", WearLaw::normal(weathering).unwrap(), 70.0);
    coating.failure_cost = 350.0;
    coating.failure = FailureMode::Hidden;
    coating.inspect_cost = Some(5.0);
    coating.downtime_cost = 10.0;
    coating.history = vec![record(12, Event::Replaced)];

    vec![seal, gasket, bearing, gearbox, valve, liner, coating]
}

/// The parts of `stored/recorded`: a month on, with `stored/inputs/case-results.csv`.
pub(crate) fn recorded_parts() -> Vec<Part> {
    let mut parts = one_step_on(case_parts());
    parts[0].history.push(record(0, Event::Replaced));
    parts[3].history.push(record(0, found_in(4)));
    parts
}

/// Ages grow and records recede. A part with neither was new, and gets an age.
pub(crate) fn one_step_on(mut parts: Vec<Part>) -> Vec<Part> {
    for part in &mut parts {
        if part.age.is_some() || part.history.is_empty() {
            part.age = Some(part.age.unwrap_or(0) + 1);
        }
        for record in &mut part.history {
            record.steps_ago += 1;
        }
    }
    parts
}

/// `parts` under the settings and site rules of `stored/case`, once `elapsed` months have passed.
pub(crate) fn case_unit(parts: Vec<Part>, elapsed: usize) -> Unit {
    let mut settings = Settings::new(12 - elapsed, 200.0);
    settings.discount_rate = 1.05_f64.powf(1.0 / 12.0) - 1.0;
    settings.end = End::Stop;

    let mut closed = CalendarEntry::new(5 - elapsed..7 - elapsed);
    closed.is_closed = true;
    let mut shutdown = CalendarEntry::new(8 - elapsed..9 - elapsed);
    shutdown.occasion_cost = Some(0.0);
    shutdown.hours = Some(60.0);

    let mut site = Site::default();
    site.hours = Some(40.0);
    site.calendar = vec![closed, shutdown];
    site.groups = vec![Group::new("crane", 350.0)];
    site.budgets = vec![
        Budget::new(0..6 - elapsed, 9000.0),
        Budget::new(6 - elapsed..12 - elapsed, 8000.0),
    ];
    Unit::on_site(parts, settings, Arc::new(site)).unwrap()
}

/// The parts of `north` in `stored/fleet`.
pub(crate) fn north_parts() -> Vec<Part> {
    let mut seal = Part::new("seal", WearLaw::fixed(9).unwrap(), 81.0);
    seal.history = vec![record(3, Event::Replaced)];
    let mut impeller = Part::new("impeller", WearLaw::stages(4, 16.0).unwrap(), 100.0);
    impeller.failure_cost = 1000.0;
    impeller.inspect_cost = Some(1.0);
    vec![seal, impeller]
}

/// The parts of `south` in `stored/fleet`.
pub(crate) fn south_parts() -> Vec<Part> {
    let seal = Part::new("seal", WearLaw::fixed(12).unwrap(), 82.0);
    let mut impeller = Part::new("impeller", WearLaw::stages(5, 14.0).unwrap(), 110.0);
    impeller.failure_cost = 1100.0;
    impeller.inspect_cost = Some(2.0);
    impeller.history = vec![record(6, Event::Failed), record(1, found_in(2))];
    vec![seal, impeller]
}

/// `parts` under the settings and calendar of `stored/fleet`, once `elapsed` steps have passed.
pub(crate) fn fleet_unit(parts: Vec<Part>, elapsed: usize) -> Unit {
    let mut settings = Settings::new(20, 20.0);
    settings.discount_rate = 0.01;
    settings.end = End::Continue;
    let mut closed = CalendarEntry::new(4 - elapsed..6 - elapsed);
    closed.is_closed = true;
    let mut site = Site::default();
    site.calendar = vec![closed];
    Unit::on_site(parts, settings, Arc::new(site)).unwrap()
}

/// Compares all that a unit held in the release, and nothing that it may have gained since.
#[track_caller]
pub(crate) fn assert_same_unit(found: &Unit, expected: &Unit) {
    assert_same_parts(found.parts(), expected.parts());

    let settings = found.settings();
    assert_eq!(settings.horizon, expected.settings().horizon);
    assert_eq!(settings.occasion_cost, expected.settings().occasion_cost);
    assert_eq!(settings.end, expected.settings().end);
    let rate = expected.settings().discount_rate;
    assert_close(settings.discount_rate, rate, 1e-12);

    for step in (0..expected.horizon()).map(Step) {
        assert_eq!(found.is_closed(step), expected.is_closed(step), "{step:?}");
        assert_eq!(found.hours(step), expected.hours(step), "{step:?}");
        let cost = expected.occasion_cost(step);
        assert_eq!(found.occasion_cost(step), cost, "{step:?}");
    }

    assert_eq!(found.site().groups.len(), expected.site().groups.len());
    for (found, expected) in found.site().groups.iter().zip(&expected.site().groups) {
        assert_eq!(found.name, expected.name);
        assert_eq!(found.setup_cost, expected.setup_cost);
    }
    assert_eq!(found.site().budgets.len(), expected.site().budgets.len());
    for (found, expected) in found.site().budgets.iter().zip(&expected.site().budgets) {
        assert_eq!(found.steps, expected.steps);
        assert_eq!(found.limit, expected.limit);
    }
}

#[track_caller]
pub(crate) fn assert_same_parts(found: &[Part], expected: &[Part]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let name = &expected.name;
        macro_rules! assert_same {
            ($($field:ident)*) => {$(
                assert_eq!(found.$field, expected.$field, "{name}: {}", stringify!($field));
            )*};
        }
        assert_same! {
            name law state_labels failure replace_cost failure_cost inspect_cost downtime_cost
            operating_cost min_life max_life delay_gain strategy age hours group requires
            inspection_needs_stop
        }
        assert_eq!(latest_first(found), latest_first(expected), "{name}");
    }
}

fn latest_first(part: &Part) -> Vec<Record> {
    let mut history = part.history.clone();
    history.sort_by_key(|record| record.steps_ago);
    history
}
