//! Scales with round ticks, and the frame of a chart.

use crate::base::words;
use crate::render::html::escape::escaped;
use crate::render::html::svg::{self, WIDTH};

pub(super) const HEIGHT: f64 = 270.0;
pub(super) const LEFT: f64 = 84.0;
pub(super) const RIGHT: f64 = WIDTH - 28.0;
pub(super) const TOP: f64 = 12.0;
pub(super) const BOTTOM: f64 = HEIGHT - 46.0;

const MOST_TICKS: usize = 11;

pub(super) struct Axis {
    /// The scaled values at the two `ends` on the page.
    range: (f64, f64),
    ends: (f64, f64),
    scale: fn(f64) -> f64,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// One that covers `low` to `high`, and ends on round numbers. `is_whole` keeps ticks whole.
    pub(super) fn linear(low: f64, high: f64, ends: (f64, f64), is_whole: bool) -> Self {
        let size = low.abs().max(high.abs());
        let span = if high - low > 1e-9 * size {
            high - low
        } else {
            size.max(f64::from(size == 0.0))
        };
        let power = 10_f64.powf((span / 6.0).log10().floor());
        let stride = power
            * [1.0, 2.0, 5.0, 10.0]
                .into_iter()
                .find(|factor| span / (factor * power) <= 6.5)
                .unwrap_or(10.0);
        let stride = if is_whole { stride.max(1.0) } else { stride };
        let first = (low / stride + 1e-9).floor();
        let count = ((high / stride - 1e-9).ceil() - first).clamp(1.0, 20.0);
        let decimals = (-stride.log10() - 1e-9).ceil().max(0.0) as usize;
        let label = |value: f64| {
            if decimals > 7 || size >= 1e10 {
                format!("{value:.2e}")
            } else {
                words::grouped(value, decimals)
            }
        };
        let ticks = (0..=count as usize)
            .map(|tick| (first + tick as f64) * stride)
            .map(|value| (value, label(value)))
            .collect();
        Self {
            range: (first * stride, (first + count) * stride),
            ends,
            scale: std::convert::identity,
            ticks,
        }
    }

    pub(super) fn logarithmic(low: f64, high: f64, ends: (f64, f64)) -> Self {
        let first = low.log10().floor() as i32;
        let last = high.log10().ceil() as i32;
        let label = |power: i32| {
            if power.abs() > 5 {
                format!("1e{power}")
            } else {
                words::grouped(10_f64.powi(power), (-power).max(0) as usize)
            }
        };
        let powers = (first..=last).step_by(1 + (last - first) as usize / 9);
        Self {
            range: (first.into(), last.into()),
            ends,
            scale: f64::log10,
            ticks: powers
                .map(|power| (10_f64.powi(power), label(power)))
                .collect(),
        }
    }

    /// A logarithmic one that ends on 1, 2 or 5 times a power of ten, if it spans few of those.
    pub(super) fn of_ages(low: f64, high: f64, ends: (f64, f64)) -> Self {
        let powers = low.log10().floor() as i32 - 1..=high.log10().ceil() as i32;
        let round =
            powers.flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        let ticks = covering(&Vec::from_iter(round), low, high);
        if ticks.len() > MOST_TICKS {
            return Self::logarithmic(low, high, ends);
        }
        Self::through(&ticks, f64::log10, words::time, ends)
    }

    /// For shares that have failed, on which ln(−ln(1 − share)) is even.
    pub(super) fn weibull(low: f64, high: f64, ends: (f64, f64)) -> Self {
        let small = (2..=12).rev().map(|power| 10_f64.powi(-power));
        let shares = Vec::from_iter(small.chain([0.03, 0.1, 0.2, 0.5, 0.9, 0.999]));
        let scale = |share: f64| (-(-share).ln_1p()).ln();
        let label = |share: f64| format!("{}%", words::time(100.0 * share));
        Self::through(&covering(&shares, low, high), scale, label, ends)
    }

    fn through(
        ticks: &[f64],
        scale: fn(f64) -> f64,
        label: fn(f64) -> String,
        ends: (f64, f64),
    ) -> Self {
        Self {
            range: (scale(ticks[0]), scale(ticks[ticks.len() - 1])),
            ends,
            scale,
            ticks: ticks.iter().map(|&value| (value, label(value))).collect(),
        }
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        let value = (self.scale)(value);
        self.ends.0
            + (self.ends.1 - self.ends.0) * (value - self.range.0) / (self.range.1 - self.range.0)
    }
}

/// The fewest of the `sorted` values, but at least two, that reach from `low` to `high`.
fn covering(sorted: &[f64], low: f64, high: f64) -> Vec<f64> {
    let above = sorted.partition_point(|&value| value <= low);
    let first = above.saturating_sub(1).min(sorted.len() - 2);
    let last = sorted.partition_point(|&value| value < high);
    sorted[first..=last.clamp(first + 1, sorted.len() - 1)].to_vec()
}

/// The grid, the ticks of the upright axis, and both labels.
pub(super) fn frame(upright: &Axis, x_label: &str, y_label: &str) -> String {
    let mut drawing = String::new();
    for (value, label) in &upright.ticks {
        let y = upright.at(*value);
        drawing += &svg::line(
            (LEFT, y),
            (RIGHT, y),
            if *value == 0.0 {
                "class=\"axis\""
            } else {
                "class=\"grid\""
            },
        );
        drawing += &svg::text((LEFT - 6.0, y + 4.0), "end", label);
    }
    drawing += &svg::text(
        (f64::midpoint(LEFT, RIGHT), HEIGHT - 5.0),
        "middle",
        x_label,
    );
    let middle = f64::midpoint(TOP, BOTTOM);
    let y_label = escaped(&svg::shortened(y_label, 44));
    drawing
        + &format!(
            "<text transform=\"translate(11 {middle}) rotate(-90)\" \
             text-anchor=\"middle\">{y_label}</text>"
        )
}
