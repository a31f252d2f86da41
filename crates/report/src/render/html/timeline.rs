//! Parts down and time across.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use crate::base::document::{Mark, Timeline};
use crate::render::html::svg::{self, LETTER_WIDTH, WIDTH};

/// Each figure repeats the dates, and fits on a printed page.
const ROWS_PER_FIGURE: usize = 40;
const NAME_LETTERS: usize = 26;
const HEAD: f64 = 34.0;

/// The history has a band of its own, on a scale of its own, since it may reach far back.
const HISTORY_WIDTH: f64 = 70.0;

fn meaning(mark: Mark) -> &'static str {
    match mark {
        Mark::Closed => "closed",
        Mark::Failure => "failed",
        Mark::Inspection => "inspect",
        Mark::Repair => "repair",
        Mark::Provisional => "replace (provisional)",
        Mark::Replacement => "replace",
    }
}

fn symbol(mark: Mark, (x, y): (f64, f64), colour: &str) -> String {
    let square = |fill: &str| {
        svg::rectangle(
            (x - 4.0, y - 4.0),
            (8.0, 8.0),
            &format!("fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.6\""),
        )
    };
    match mark {
        Mark::Closed => svg::rectangle((x - 10.0, y - 6.0), (20.0, 12.0), "fill=\"url(#closed)\""),
        Mark::Failure => {
            format!(
                "<path d=\"M{:.1} {:.1}l8 8m0-8l-8 8\" stroke=\"{colour}\" stroke-width=\"2\"/>",
                x - 4.0,
                y - 4.0
            )
        }
        Mark::Inspection => {
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.2\" fill=\"{colour}\"/>")
        }
        Mark::Repair => {
            format!(
                "<path d=\"M{x:.1} {:.1}l5 5-5 5-5-5z\" fill=\"{colour}\"/>",
                y - 5.0
            )
        }
        Mark::Provisional => square("#fff"),
        Mark::Replacement => square(colour),
    }
}

fn colour(mark: Mark) -> &'static str {
    if mark == Mark::Inspection {
        svg::COLOURS[1]
    } else {
        svg::COLOURS[0]
    }
}

const FADED: &str = "#9aa2ac";

struct Layout<'a> {
    timeline: &'a Timeline,
    /// Where the names end, and where the first step begins.
    names_end: f64,
    left: f64,
    step_width: f64,
    furthest_back: Option<usize>,
}

pub(super) fn draw(timeline: &Timeline) -> String {
    let longest = timeline
        .rows
        .iter()
        .map(|(name, _)| name.width())
        .max()
        .unwrap_or(0)
        .min(NAME_LETTERS);
    let furthest_back = timeline
        .past
        .iter()
        .flatten()
        .map(|(steps_ago, ..)| *steps_ago)
        .max();
    let names_end = longest as f64 * LETTER_WIDTH + 8.0;
    let left = names_end + 8.0 + furthest_back.map_or(0.0, |_| HISTORY_WIDTH);
    let has_previous = timeline.previous.iter().any(|marks| !marks.is_empty());
    let step_width = (WIDTH - 8.0 - left) / timeline.steps.len() as f64;
    let row_height = if has_previous { 28.0 } else { 20.0 };
    let layout = Layout {
        timeline,
        names_end,
        left,
        step_width,
        furthest_back,
    };

    let planned: BTreeSet<_> = timeline
        .rows
        .iter()
        .flat_map(|(_, marks)| marks)
        .map(|&(_, mark)| mark)
        .collect();
    let entry =
        |mark: Mark, colour: &str, name: &str| (symbol(mark, (13.0, 6.0), colour), name.to_owned());
    let mut key: Vec<_> = planned
        .into_iter()
        .rev()
        .map(|mark| entry(mark, colour(mark), meaning(mark)))
        .collect();
    key.extend(has_previous.then(|| {
        entry(
            Mark::Replacement,
            FADED,
            "the previous plan, below the line",
        )
    }));
    key.extend(furthest_back.map(|_| entry(Mark::Replacement, FADED, "history")));
    for (mark, name) in [(Mark::Repair, "repaired"), (Mark::Failure, "failed")] {
        let is_past = timeline.past.iter().flatten().any(|past| past.1 == mark);
        key.extend(is_past.then(|| entry(mark, FADED, name)));
    }

    let figure = |first: usize| {
        let rows = first..timeline.rows.len().min(first + ROWS_PER_FIGURE);
        let height = HEAD + rows.len() as f64 * row_height;
        let drawing = layout.background(height)
            + &rows
                .map(|row| layout.row(row, HEAD + (row - first) as f64 * row_height))
                .collect::<String>();
        svg::figure("", height + 4.0, &drawing, &key)
    };
    (0..timeline.rows.len())
        .step_by(ROWS_PER_FIGURE)
        .map(figure)
        .collect()
}

impl Layout<'_> {
    fn at(&self, step: usize) -> f64 {
        self.left + (step as f64 + 0.5) * self.step_width
    }

    /// The dates, the history's band, closed steps, and a bar down each stop.
    fn background(&self, height: f64) -> String {
        let timeline = self.timeline;
        let mut drawing = svg::text(
            (self.left, 10.0),
            "start",
            &format!("Time, in {}s", timeline.step_name),
        );
        if self.furthest_back.is_some() {
            drawing += &svg::rectangle(
                (self.names_end + 4.0, HEAD),
                (HISTORY_WIDTH, height - HEAD),
                "fill=\"#f1f3f5\"",
            );
            drawing += &svg::text((self.names_end + 4.0, 10.0), "start", "History");
        }
        let label_width =
            timeline.steps.iter().map(String::len).max().unwrap_or(0) as f64 * LETTER_WIDTH + 12.0;
        let strides: &[usize] = if ["month", "quarter"].contains(&timeline.step_name) {
            &[1, 2, 4, 12, 24, 60, 120, 240, 600]
        } else {
            &[1, 2, 5, 10, 20, 50, 100, 200, 500]
        };
        let stride = strides
            .iter()
            .copied()
            .find(|&stride| stride as f64 * self.step_width >= label_width)
            .unwrap_or(1000);
        for step in (0..timeline.steps.len()).step_by(stride) {
            let x = self.at(step);
            drawing += &svg::line((x, HEAD), (x, height), "class=\"grid\"");
            drawing += &svg::line((x, HEAD - 5.0), (x, HEAD), "class=\"axis\"");
            if x + label_width / 2.0 - 6.0 < WIDTH {
                drawing += &svg::text((x, HEAD - 8.0), "middle", &timeline.steps[step]);
            }
        }
        let marks = timeline
            .rows
            .iter()
            .flat_map(|(_, marks)| marks)
            .filter(|(_, mark)| *mark != Mark::Inspection);
        for (step, is_closed) in marks
            .map(|&(step, mark)| (step, mark == Mark::Closed))
            .collect::<BTreeSet<_>>()
        {
            let (width, fill) = if is_closed {
                (self.step_width, "fill=\"url(#closed)\"")
            } else {
                (self.step_width.clamp(3.0, 14.0), "fill=\"#d6e8f5\"")
            };
            let band = svg::rectangle(
                (self.at(step) - width / 2.0, HEAD),
                (width, height - HEAD),
                fill,
            );
            drawing += &svg::with_tooltip(
                &band,
                &format!(
                    "{}: {}",
                    timeline.steps[step],
                    if is_closed { "closed" } else { "stop" }
                ),
            );
        }
        drawing
    }

    fn row(&self, row: usize, top: f64) -> String {
        let timeline = self.timeline;
        let y = top + 10.0;
        let (name, marks) = &timeline.rows[row];
        let mut drawing = svg::with_tooltip(
            &svg::text(
                (self.names_end, y + 4.0),
                "end",
                &svg::shortened(name, NAME_LETTERS),
            ),
            name,
        );
        drawing += &svg::line((self.left, y), (WIDTH - 8.0, y), "stroke=\"#c9ced6\"");
        for (steps_ago, mark, words) in timeline.past.get(row).into_iter().flatten() {
            let x = self.left
                - 12.0
                - (HISTORY_WIDTH - 16.0) * *steps_ago as f64
                    / self.furthest_back.unwrap_or(1).max(1) as f64;
            drawing +=
                &svg::with_tooltip(&symbol(*mark, (x, y), FADED), &format!("{name}: {words}"));
        }
        let previous = timeline
            .previous
            .get(row)
            .into_iter()
            .flatten()
            .map(|mark| (mark, true));
        for (&(step, mark), is_old) in previous.chain(marks.iter().map(|mark| (mark, false))) {
            let Some(when) = timeline.steps.get(step).filter(|_| mark != Mark::Closed) else {
                continue;
            };
            let (y, colour, plan) = if is_old {
                (y + 11.0, FADED, " in the previous plan")
            } else {
                (y, colour(mark), "")
            };
            drawing += &svg::with_tooltip(
                &symbol(mark, (self.at(step), y), colour),
                &format!("{name}: {}, {when}{plan}", meaning(mark)),
            );
        }
        drawing
    }
}
