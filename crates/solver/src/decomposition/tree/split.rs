//! Where to split a branch: "some stop in this window" against "none".
//!
//! The relaxation is too low because it smears each stop over many steps, so that every part can
//! keep a rhythm of its own. Ruling out one step only moves the smear to its neighbours. A window
//! pins the rhythm down, and does most where the nearest window is far away.

use std::ops::Range;

use crate::decomposition::lagrangian::Branch;

/// A new window is best when it holds this much of a stop, since "none" is the weaker side.
const NEW_WINDOW_MASS: f64 = 0.7;

/// A window that lies inside one of the branch's, or outside them all. `stops` says how much the
/// relaxation stops at each position. `None` if the branch has only one calendar.
pub(super) fn split(branch: &Branch, stops: &[f32], weights: &[f64]) -> Option<Range<usize>> {
    let middle = |window: &Range<usize>| {
        (branch.steps[window.start] + branch.steps[window.end - 1]) as f64 / 2.0
    };
    let mut best = (f64::NEG_INFINITY, None);
    for (stretch, is_window) in branch.stretches() {
        let before = branch
            .windows
            .iter()
            .rfind(|window| window.end <= stretch.start)
            .map_or(0.0, middle);
        let after = branch
            .windows
            .iter()
            .find(|window| window.start >= stretch.end)
            .map_or(weights.len() as f64, middle);
        // A window is halved; between windows, a new one may begin anywhere.
        let (starts, last, aim) = match is_window {
            true => (stretch.start..stretch.start + 1, stretch.end - 1, 0.5),
            false => (stretch.clone(), stretch.end, NEW_WINDOW_MASS),
        };
        for start in starts {
            let (mut mass, mut moment, mut squares) = (0.0, 0.0, 0.0);
            for (position, stop) in (start..).zip(&stops[start..last]) {
                let (stop, step) = (f64::from(stop.max(1e-6)), branch.steps[position] as f64);
                (mass, moment, squares) = (
                    mass + stop,
                    moment + stop * step,
                    squares + stop * step * step,
                );
                let centre = moment / mass;
                let spread = (squares / mass - centre * centre).max(0.0).sqrt();
                let balance = (mass / aim).min((1.0 - mass) / (1.0 - aim)).max(1e-6);
                let distance = (centre - before).min(after - centre);
                let score = balance
                    * (0.3 + spread).sqrt()
                    * (1.0 + distance).powi(2)
                    * weights[branch.steps[start]];
                if score > best.0 {
                    best = (score, Some(start..position + 1));
                }
                if mass > 0.9 {
                    break;
                }
            }
        }
    }
    best.1
}
