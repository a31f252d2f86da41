//! Life curves: the asset condition against time.

use super::inputs::{Inputs, Scenario};
use super::results::Curve;

/// The most failures drawn on one stretch of a composite curve.
const MAX_FAILURES: usize = 200;

/// The index of the stage that a condition lies in, and the state progress SP through it.
pub(super) fn locate(conditions: &[f64], condition: f64) -> (usize, f64) {
    let stage = conditions[1..conditions.len() - 1].partition_point(|&start| start >= condition);
    (
        stage,
        (conditions[stage] - condition) / (conditions[stage] - conditions[stage + 1]),
    )
}

pub(super) fn life_curve(conditions: &[f64], stage_times: &[f64]) -> Curve {
    let ends = stage_times.iter().scan(0.0, |age, time| {
        *age += time;
        Some(*age)
    });
    std::iter::once(0.0)
        .chain(ends)
        .zip(conditions.iter().copied())
        .collect()
}

/// The age at which a life curve has this condition.
pub(super) fn age_at(curve: &Curve, condition: f64) -> f64 {
    let conditions: Vec<_> = curve.iter().map(|&(_, condition)| condition).collect();
    let (stage, progress) = locate(&conditions, condition);
    curve[stage].0 + progress * (curve[stage + 1].0 - curve[stage].0)
}

/// The condition over the horizon on one life curve, and whether it stops short.
pub(super) fn continued(inputs: &Inputs, curve: &Curve) -> (Curve, bool) {
    let mut pen = Pen::new(inputs);
    pen.follow(curve, inputs.conditions[0], inputs.horizon);
    (pen.points, pen.is_cut)
}

/// A scenario's curve, whether it stops short, and the condition just before the action.
pub(super) fn composite(
    inputs: &Inputs,
    scenario: &Scenario,
    before: &Curve,
    after: &Curve,
) -> (Curve, bool, f64) {
    let new = inputs.conditions[0];
    let mut pen = Pen::new(inputs);
    pen.follow(before, new, scenario.delay.min(inputs.horizon));
    let reached = pen.condition;
    if scenario.delay < inputs.horizon && !pen.is_cut {
        if let Some(condition) = scenario.action.condition(inputs) {
            pen.go(scenario.delay, condition);
        }
        pen.follow(after, scenario.after_failure.unwrap_or(new), inputs.horizon);
    }
    (pen.points, pen.is_cut, reached)
}

/// Draws a composite curve from today's condition.
struct Pen<'a> {
    inputs: &'a Inputs,
    time: f64,
    condition: f64,
    /// When the latest failure is put right.
    back_at: f64,
    points: Curve,
    is_cut: bool,
}

impl<'a> Pen<'a> {
    fn new(inputs: &'a Inputs) -> Self {
        let condition = inputs.condition;
        Self {
            inputs,
            time: 0.0,
            condition,
            back_at: 0.0,
            points: vec![(0.0, condition)],
            is_cut: false,
        }
    }

    fn go(&mut self, time: f64, condition: f64) {
        (self.time, self.condition) = (time, condition);
        if self.points.last() != Some(&(time, condition)) {
            self.points.push((time, condition));
        }
    }

    /// Runs down a life curve until `end`, returning in the condition `restored` after each
    /// failure.
    fn follow(&mut self, curve: &Curve, restored: f64, end: f64) {
        let failed = self.inputs.conditions[self.inputs.stages()];
        for _ in 0..MAX_FAILURES {
            if self.condition <= failed {
                self.go(self.back_at.min(end), failed);
                if self.back_at >= end {
                    return;
                }
                self.go(self.back_at, restored);
            }
            let (first, _) = locate(&self.inputs.conditions, self.condition);
            for pair in curve[first..].windows(2) {
                let ((young, upper), (old, lower)) = (pair[0], pair[1]);
                let left = (old - young) * (self.condition - lower) / (upper - lower);
                if self.time + left > end {
                    return self.go(
                        end,
                        self.condition - (self.condition - lower) * (end - self.time) / left,
                    );
                }
                self.go(self.time + left, lower);
            }
            self.back_at = self.time + self.inputs.failure_duration;
        }
        self.is_cut = true;
    }
}
