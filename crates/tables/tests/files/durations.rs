//! Durations with a unit, in whole steps.

use crate::support::*;

/// A longest life and a shortest life of this `duration`, in steps, and the number of notes.
fn rounded(duration: &str, step: &str) -> (usize, usize, usize) {
    let settings = format!("horizon = 9\noccasion_cost = 1\nstep = '{step}'");
    let components = format!(
        "component,model,life,min_life,replace_cost\na,fixed,{duration},,1\nb,fixed,1999,{duration},1"
    );
    let case = read(&[(SETTINGS, &settings), (COMPONENTS, &components)]).unwrap();
    let [longest, shortest] = parts(&case) else {
        panic!("two parts were given")
    };
    let notes = case
        .notes()
        .iter()
        .filter(|note| note.to_string().contains(duration));
    (
        longest.life_limit().unwrap(),
        shortest.min_life,
        notes.count(),
    )
}

#[test]
fn a_usual_way_to_say_whole_steps_is_those_steps() {
    for (duration, step, steps) in [
        ("365 days", "month", 12),
        ("366 days", "month", 12),
        ("365 days", "year", 1),
        ("730 days", "year", 2),
        ("3650 days", "year", 10),
        ("52 weeks", "month", 12),
        ("104 weeks", "quarter", 8),
        ("90 days", "quarter", 1),
        ("30 days", "month", 1),
        ("1 year", "day", 365),
        ("1 year", "week", 52),
    ] {
        assert_eq!(
            rounded(duration, step),
            (steps, steps, 0),
            "{duration} by {step}"
        );
    }
}

#[test]
fn any_other_is_rounded_to_the_safe_side_with_a_note() {
    assert_eq!(rounded("350 days", "month"), (11, 12, 2));
    assert_eq!(rounded("13 days", "week"), (1, 2, 2));
    assert_eq!(rounded("23 months", "year"), (1, 2, 2));
}
