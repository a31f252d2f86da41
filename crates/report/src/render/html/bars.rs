//! Stacked bars.

use crate::base::document::Bars;
use crate::base::words::Money;
use crate::render::html::axis::{self, Axis, BOTTOM, HEIGHT, LEFT, RIGHT, TOP};
use crate::render::html::svg::{self, LETTER_WIDTH};

const LAYER_FILLS: usize = 6;
const TICK: &str = "stroke=\"#1b1f24\" stroke-width=\"2.5\"";

pub(super) fn draw(bars: &Bars) -> String {
    let count = bars.categories.len();
    let tick = |category: usize| {
        bars.ticks
            .as_ref()
            .and_then(|(_, ticks)| *ticks.get(category)?)
    };
    let mut low = 0.0_f64;
    let mut high = 0.0_f64;
    for category in 0..count {
        low = low.min(amounts(bars, category).map(|amount| amount.min(0.0)).sum());
        high = high
            .max(amounts(bars, category).map(|amount| amount.max(0.0)).sum())
            .max(tick(category).unwrap_or(0.0));
    }
    if low == high {
        return String::new();
    }
    let upright = Axis::linear(low, high, (BOTTOM, TOP), false);
    let money = Money::new(high.max(-low), None);
    let mut drawing = axis::frame(&upright, &bars.category_label, &bars.value_label);
    let fill = |layer: usize| format!("fill=\"url(#layer{})\"", layer % LAYER_FILLS);
    let slot = (RIGHT - LEFT) / count as f64;
    let width = if count > 14 {
        0.92 * slot
    } else {
        (0.68 * slot).min(90.0)
    };
    // With few bars every name is shown, cut to fit; with many, every so many are shown whole.
    let longest = bars
        .categories
        .iter()
        .flat_map(|name| halves(name))
        .map(|line| line.chars().count())
        .max()
        .unwrap_or(0);
    let every = if count > 9 {
        ((longest + 1) as f64 * LETTER_WIDTH / slot).ceil() as usize
    } else {
        1
    };
    for (category, name) in bars.categories.iter().enumerate() {
        let middle = LEFT + slot * (category as f64 + 0.5);
        let mut above = 0.0;
        let mut below = 0.0;
        for (layer, amount) in amounts(bars, category)
            .enumerate()
            .filter(|&(_, amount)| amount != 0.0)
        {
            let end = if amount > 0.0 { &mut above } else { &mut below };
            let from = upright.at(*end);
            let to = upright.at(*end + amount);
            *end += amount;
            let bar = svg::rectangle(
                (middle - width / 2.0, from.min(to)),
                (width, (from - to).abs()),
                &fill(layer),
            );
            drawing += &svg::with_tooltip(
                &bar,
                &format!("{name}, {}: {}", bars.layers[layer].0, money.bare(amount)),
            );
        }
        if let (Some(amount), Some((meaning, _))) = (tick(category), &bars.ticks) {
            let y = upright.at(amount);
            let reach = width / 2.0 + 0.08 * slot;
            drawing += &svg::with_tooltip(
                &svg::line((middle - reach, y), (middle + reach, y), TICK),
                &format!("{name}, {meaning}: {}", money.bare(amount)),
            );
        }
        if category % every.max(1) == 0 {
            drawing += &svg::with_tooltip(
                &label(middle, name, (every as f64 * slot / LETTER_WIDTH) as usize),
                name,
            );
        }
    }
    let layers = bars
        .layers
        .iter()
        .enumerate()
        .filter(|(_, (_, amounts))| amounts.iter().any(|&amount| amount != 0.0));
    let mut key: Vec<_> = layers
        .map(|(layer, (name, _))| {
            (
                svg::rectangle((0.0, 0.0), (26.0, 12.0), &fill(layer)),
                name.clone(),
            )
        })
        .collect();
    key.extend(
        bars.ticks
            .iter()
            .map(|(name, _)| (svg::line((0.0, 6.0), (26.0, 6.0), TICK), name.clone())),
    );
    svg::figure(&bars.title, HEIGHT, &drawing, &key)
}

fn halves(name: &str) -> [&str; 2] {
    let split = name
        .match_indices(' ')
        .map(|(at, _)| at)
        .min_by_key(|at| at.abs_diff(name.len() / 2));
    split.map_or([name, ""], |at| [&name[..at], &name[at + 1..]])
}

/// A bar's name, on two lines if it needs them.
fn label(middle: f64, name: &str, letters: usize) -> String {
    let letters = letters.max(4);
    let lines = if name.chars().count() > letters {
        halves(name)
    } else {
        [name, ""]
    };
    [14.0, 25.0]
        .into_iter()
        .zip(lines)
        .map(|(drop, line)| {
            svg::text(
                (middle, BOTTOM + drop),
                "middle",
                &svg::shortened(line, letters),
            )
        })
        .collect()
}

/// The amount of each layer in a `category`.
fn amounts(bars: &Bars, category: usize) -> impl Iterator<Item = f64> {
    bars.layers.iter().map(move |(_, amounts)| {
        let amount = amounts.get(category).copied();
        amount.filter(|amount| amount.is_finite()).unwrap_or(0.0)
    })
}
