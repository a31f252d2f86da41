//! A law that was fitted to condition ratings.

use opportune::{FittedPart, MarkovFit};
use opportune_deterioration::fit::{Estimate, Moves, StateFit};
use opportune_tables::{Field, csv_text};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::words::{self, count};
use crate::render::output::Output;
use crate::results::fit::report::{Report, life_cells, thin_warning};
use crate::results::fit::tables::{chart, show_estimates, whole};

/// A fitted Markov chain.
pub fn markov_fit(part: &FittedPart, markov: &MarkovFit) -> Output {
    let MarkovFit {
        labels,
        rates,
        matrix,
        ..
    } = markov;
    let fit = &markov.details;
    let counts = fit.counts;

    let mut document = Document::default();
    document.text(headline(markov));
    let estimates = Vec::from_iter(labels.iter().map(String::as_str).zip(rates.iter().copied()));
    show_estimates(
        &mut document,
        "Rate of leaving",
        &estimates,
        part,
        fit.log_likelihood,
    );
    document.text(format!(
        "A case takes the last state, \"{}\", as failed. A part gets there from \"{}\" in {} steps \
         on average.",
        labels[rates.len()],
        labels[0],
        words::time(markov.life)
    ));
    document.text(stays_in_words(markov));
    show_matrix(&mut document, matrix, labels);
    show_moves(&mut document, &fit.moves, labels);

    let each = |part: fn(&Estimate) -> Value| Value::from_iter(rates.iter().map(part));
    let summary = json!({
        "parameters": {
            "rates": each(|rate| json!(rate.value)),
            "matrix": matrix,
            "stays": markov.stays,
        },
        "standard_errors": { "rates": each(|rate| json!(rate.standard_error)) },
        "intervals": { "rates": each(|rate| json!(rate.interval)) },
        "states": labels,
        "from_new": markov.is_from_new,
        "counts": {
            "assets": counts.assets,
            "pairs": counts.used,
            "worsening": counts.worsening,
            "improving": counts.improving,
            "conflicting": counts.conflicting,
        },
    });
    let comparison = fit.moves.iter().map(|moves| {
        json!({
            "from": labels[moves.from],
            "to": labels[moves.to],
            "observed": moves.observed,
            "fitted": moves.fitted,
        })
    });
    // The rate that rests on the fewest moves is the least sure.
    let fewest = (0..rates.len())
        .map(|state| departures(&fit.moves, state))
        .min();
    let mut warnings = warnings(fit, labels);
    warnings.extend(thin_warning(fewest.unwrap_or(0), "move"));
    let stays = Vec::from_iter(markov.stays.iter().map(f64::to_string)).join(" ");
    let report = Report {
        model: markov.law.name(),
        document,
        summary,
        log_likelihood: fit.log_likelihood,
        law: match markov.is_from_new {
            true => json!({ "stays": stays }),
            false => json!({ "matrix": part.name }),
        },
        matrix: (!markov.is_from_new).then(|| matrix_csv(matrix, labels)),
        comparison: comparison.collect(),
        intervals: life_cells(&markov.law, fit.life(part.step_length)),
        life: markov.life,
        warnings,
    };
    report.output(part)
}

fn headline(markov: &MarkovFit) -> String {
    let counts = markov.details.counts;
    let states = markov.labels.len();
    let assets = count(counts.assets, "asset");
    let improved = count(counts.improving, "pair");
    match markov.is_from_new {
        true if counts.improving == 0 => {
            format!("A chain of {states} states from the ratings of {assets}, each new at age 0.")
        }
        _ => format!(
            "A chain of {states} states from {} of ratings of {assets}. Left out: {improved} that \
             improved.",
            count(counts.used, "pair")
        ),
    }
}

fn stays_in_words(markov: &MarkovFit) -> String {
    let stays = markov.labels.iter().zip(&markov.stays);
    let stays = stays.map(|(label, &stay)| format!("{} in \"{label}\"", words::time(stay)));
    let mut text = format!(
        "Its mean stays, in steps, are {}.",
        Vec::from_iter(stays).join(", ")
    );
    let mut numbered = (1..).zip(&markov.labels);
    if markov.is_from_new && numbered.any(|(number, label): (u32, _)| *label != number.to_string())
    {
        let last = markov.labels.len();
        text += &format!(" In the case's history, give these states as 1 (the best) to {last}.");
    }
    text
}

/// The observed `moves` that left a `state`, or passed through it.
fn departures(moves: &[Moves], state: usize) -> usize {
    let leaving = moves.iter().filter(|at| (at.from..at.to).contains(&state));
    leaving.map(|at| at.observed).sum()
}

fn show_matrix(document: &mut Document, matrix: &[Vec<f64>], labels: &[String]) {
    document.heading("Chances after one step");
    let mut table = Table::new(
        ["From".to_owned()]
            .into_iter()
            .chain(labels.iter().map(|label| format!(">{label}"))),
    );
    let cell = |&chance: &f64| match chance {
        0.0 | 1.0 => chance.to_string(),
        ..0.00005 => "<0.0001".into(),
        0.99995.. => ">0.9999".into(),
        _ => words::grouped(chance, 4),
    };
    for (label, row) in labels.iter().zip(matrix) {
        table.row([label.clone()].into_iter().chain(row.iter().map(cell)));
    }
    document.table(table);
}

fn show_moves(document: &mut Document, moves: &[Moves], labels: &[String]) {
    document.heading("Pairs of ratings");
    let mut table = Table::new(["From", "To", ">Observed", ">Fitted"]);
    for at in moves
        .iter()
        .filter(|at| at.observed > 0 || at.fitted >= 0.05)
    {
        table.row([
            labels[at.from].clone(),
            labels[at.to].clone(),
            whole(at.observed),
            words::grouped(at.fitted, 1),
        ]);
    }
    document.table(table);
    let curves = moves.chunk_by(|a, b| a.from == b.from).flat_map(|row| {
        let curve = |name: &str, value: fn(&Moves) -> f64| {
            let points = row.iter().map(|at| ((at.to + 1) as f64, value(at)));
            (
                format!("{name} from {}", labels[row[0].from]),
                points.collect(),
            )
        };
        [
            curve("observed", |at| at.observed as f64),
            curve("fitted", |at| at.fitted),
        ]
    });
    document.chart(chart(
        ["later state (1 is the best)", "pairs of ratings"],
        curves.collect(),
    ));
}

fn matrix_csv(matrix: &[Vec<f64>], labels: &[String]) -> String {
    let header = Vec::from_iter(
        ["state"]
            .into_iter()
            .chain(labels.iter().map(String::as_str)),
    );
    let row = |(label, chances): (&String, &Vec<f64>)| {
        [Field::Text(label.clone())]
            .into_iter()
            .chain(chances.iter().copied().map(Field::Number))
            .collect()
    };
    csv_text(&header, labels.iter().zip(matrix).map(row))
}

fn warnings(fit: &StateFit, labels: &[String]) -> Vec<String> {
    let counts = fit.counts;
    let mut warnings = Vec::new();
    if counts.improving > counts.worsening {
        warnings.push(format!(
            "more pairs improve ({}) than worsen ({}); check that \"{}\" is the best state, since \
             --bands and --states go from best to worst",
            whole(counts.improving),
            whole(counts.worsening),
            labels[0]
        ));
    }
    if counts.conflicting > 0 {
        let times = count(counts.conflicting, "case");
        warnings.push(format!(
            "in {times} an asset has different ratings at the same time; the worst was used"
        ));
    }
    warnings
}
