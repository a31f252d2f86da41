//! Curves on a pair of axes.

use crate::base::document::{Chart, Paper};
use crate::base::words;
use crate::render::html::axis::{self, Axis, BOTTOM, HEIGHT, LEFT, RIGHT, TOP};
use crate::render::html::svg::{self, COLOURS};

const DASHES: [&str; 8] = [
    "none",
    "7 3",
    "2 3",
    "10 3 2 3",
    "4 4",
    "12 4",
    "1 5",
    "8 3 2 3 2 3",
];

/// The most points of a chart that have a tooltip of their own.
const TOOLTIPS: usize = 800;

/// A curve with no more points than this shows each of them.
const FEW_POINTS: usize = 25;

pub(super) fn draw(chart: &Chart) -> String {
    let has_place = |&(x, y): &(f64, f64)| match chart.paper {
        Paper::Plain => x.is_finite() && y.is_finite(),
        Paper::Weibull => x > 0.0 && x.is_finite() && y > 0.0 && y < 1.0,
    };
    let curves: Vec<(_, Vec<_>)> = chart
        .curves
        .iter()
        .map(|(name, points)| (name, points.iter().copied().filter(has_place).collect()))
        .collect();
    let sorted = |pick: fn(&(f64, f64)) -> f64| {
        let mut values: Vec<_> = curves
            .iter()
            .flat_map(|(_, points)| points)
            .map(pick)
            .collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let xs = sorted(|point| point.0);
    let ys = sorted(|point| point.1);
    if xs.is_empty() {
        return String::new();
    }
    let ((across, is_logarithmic), (upright, is_cut)) = match chart.paper {
        Paper::Plain => (across(&xs), upright(&ys, &curves[0].1)),
        Paper::Weibull => (
            (Axis::of_ages(xs[0], xs[xs.len() - 1], (LEFT, RIGHT)), true),
            (Axis::weibull(ys[0], ys[ys.len() - 1], (BOTTOM, TOP)), false),
        ),
    };
    let x_label = format!(
        "{}{}",
        chart.x_label,
        if is_logarithmic {
            ", on a logarithmic scale"
        } else {
            ""
        }
    );
    let mut drawing = axis::frame(&upright, &x_label, &chart.y_label);
    for (value, label) in &across.ticks {
        let x = across.at(*value);
        drawing += &(svg::line((x, BOTTOM), (x, BOTTOM + 4.0), "class=\"axis\"")
            + &svg::text((x, BOTTOM + 16.0), "middle", label));
    }

    // A drawing within the drawing cuts off what leaves the frame.
    let frame_height = BOTTOM + 5.0 - (TOP - 5.0);
    drawing += &format!(
        "<svg y=\"{0}\" height=\"{frame_height}\" viewBox=\"0 {0} {1} {frame_height}\">",
        TOP - 5.0,
        svg::WIDTH
    );
    let is_crowded = curves.len() > DASHES.len();
    let mut key = Vec::new();
    for (position, (name, points)) in curves.iter().enumerate() {
        let (colour, dashes) = if is_crowded {
            ("#0b4f8a66", "none")
        } else {
            (COLOURS[position], DASHES[position])
        };
        let style = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.8\" stroke-dasharray=\"{dashes}\""
        );

        let place = |&(x, y): &(f64, f64)| (across.at(x), upright.at(y).clamp(-1e4, 1e4));
        let is_observed = name.to_lowercase().contains("observed") || points.len() == 1;
        // A ring stays in sight when a fitted point falls on it.
        let dot = match is_observed {
            true => {
                format!("r=\"5\" fill=\"transparent\" stroke=\"{colour}\" stroke-width=\"1.6\"")
            }
            false => format!("r=\"2.5\" fill=\"{colour}\""),
        };
        if !is_observed {
            let path: Vec<_> = points
                .iter()
                .map(place)
                .map(|(x, y)| format!("{x:.1},{y:.1}"))
                .collect();
            drawing += &svg::with_tooltip(
                &format!("<polyline points=\"{}\" {style}/>", path.join(" ")),
                name,
            );
        }
        let is_dotted = is_observed || (points.len() <= FEW_POINTS && !is_crowded);
        for point in points.iter().step_by(if is_dotted {
            1 + points.len() / TOOLTIPS
        } else {
            1 + xs.len() / TOOLTIPS
        }) {
            let ((x, y), look) = (
                place(point),
                if is_dotted {
                    &dot
                } else {
                    "r=\"3\" class=\"hover\""
                },
            );
            let tooltip = format!("{name}: {} at {}", figure(point.1), figure(point.0));
            drawing += &svg::with_tooltip(
                &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" {look}/>"),
                &tooltip,
            );
        }
        let sample = if is_observed {
            format!("<circle cx=\"13\" cy=\"6\" {dot}/>")
        } else {
            svg::line((0.0, 6.0), (26.0, 6.0), &style)
        };
        if curves.len() > 1 && (!is_crowded || position == 0) {
            key.push((
                sample,
                if is_crowded {
                    format!("each of {} curves; point at one for its name", curves.len())
                } else {
                    (*name).clone()
                },
            ));
        }
    }
    key.extend(is_cut.then(|| {
        (
            String::new(),
            "The highest values are off the chart.".to_owned(),
        )
    }));
    svg::figure(&chart.title, HEIGHT, &(drawing + "</svg>"), &key)
}

fn figure(value: f64) -> String {
    if value.fract() == 0.0 {
        words::grouped(value, 0)
    } else {
        words::number(value)
    }
}

fn are_whole(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0)
}

/// Logarithmic if most of the `sorted` values would otherwise crowd at the left.
fn across(sorted: &[f64]) -> (Axis, bool) {
    let low = sorted[0];
    let middle = sorted[sorted.len() / 2];
    let high = sorted[sorted.len() - 1];
    let is_logarithmic = low > 0.0 && high > 50.0 * low && high > 8.0 * middle;
    (
        if is_logarithmic {
            Axis::logarithmic(low, high, (LEFT, RIGHT))
        } else {
            Axis::linear(low, high, (LEFT, RIGHT), are_whole(sorted))
        },
        is_logarithmic,
    )
}

/// A cost curve that falls from a great height is cut short, so that its minimum can be seen.
fn upright(sorted: &[f64], first_curve: &[(f64, f64)]) -> (Axis, bool) {
    let low = sorted[0];
    let usual = sorted[sorted.len() * 3 / 4];
    let high = sorted[sorted.len() - 1];
    let falls = first_curve
        .first()
        .is_some_and(|start| start.1 > 3.0 * usual);
    let is_cut = falls && low > 0.0 && sorted.len() > FEW_POINTS;
    let top = if is_cut { 2.0 * usual } else { high };
    let bottom = if low > 0.0 && low < 0.3 * top {
        0.0
    } else {
        low
    };
    (
        Axis::linear(bottom, top, (BOTTOM, TOP), are_whole(sorted)),
        is_cut,
    )
}
