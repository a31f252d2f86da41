//! `study` and `policy`.

mod age;
mod inspection;
mod policy;
mod whatif;

mod stages;

use serde_json::Value;

use crate::program::{Desk, number, root};

/// Asserts that `found` has everything in `expected`, with numbers within a relative `tolerance`.
fn assert_includes(found: &Value, expected: &Value, tolerance: f64, path: &str) {
    match expected {
        Value::Object(keys) => {
            for (key, value) in keys {
                let own = found
                    .get(key)
                    .unwrap_or_else(|| panic!("{path} has no {key}"));
                assert_includes(own, value, tolerance, &format!("{path}.{key}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(
                found.as_array().map(Vec::len),
                Some(items.len()),
                "{path}: {found}"
            );
            items.iter().enumerate().for_each(|(index, item)| {
                assert_includes(&found[index], item, tolerance, &format!("{path}[{index}]"))
            });
        }
        Value::Number(_) => assert!(
            (number(found) - number(expected)).abs() <= tolerance * number(expected).abs(),
            "{path}: {found} against {expected}"
        ),
        _ => assert_eq!(found, expected, "{path}"),
    }
}

/// Runs `tests/cases/studies/NAME.toml`, and checks it against the JSON beside it.
fn assert_reference(name: &str) {
    let reference =
        std::fs::read_to_string(root().join(format!("tests/cases/studies/{name}.expected.json")))
            .unwrap();
    let reference: Value = serde_json::from_str(&reference).unwrap();
    let found = Desk::new().json(&format!("study @tests/cases/studies/{name}.toml"));
    assert_includes(
        &found,
        &reference["expected"],
        number(&reference["tolerance"]),
        name,
    );
}
