//! A law for each kind of part in a log.

use std::collections::BTreeMap;
use std::path::Path;

use opportune_deterioration::fit::{FitError, GroupFits, LifetimeFit, ShapePrior};
use opportune_tables::{EventLog, LogOptions, Message, RecordUnit, read_log};
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::names::find;
use crate::workflows::fit::lifetimes::{no_weibull, weibull_at_step};
use crate::workflows::fit::log::case::CaseWriter;
use crate::workflows::fit::log::costs::found_cost;
use crate::workflows::fit::log::lives::{Kind, groups_of_units, kinds};
use crate::workflows::fit::log::outcome::{GroupFit, KindFit, LogFit};
use crate::workflows::fit::log::request::LogRequest;
use crate::workflows::fit::log::settings::default_step;
use crate::workflows::fit::outcome::NoFit;

/// If the laws expect so many failures before the first on record, chance would hide them all less
/// than once in a thousand logs.
const MOST_UNSEEN_FAILURES: f64 = 7.0;

/// The law of all a kind's lives, in the log's unit of time.
type Pooled = Result<LifetimeFit, FitError>;

/// A log's kinds of part, with what is believed of their shapes.
struct Fitter<'a> {
    log: &'a EventLog,
    kinds: &'a [Kind<'a>],
    priors: Vec<Option<ShapePrior>>,
}

/// Fits a Weibull law to each kind of part in a `table` of dated work, and makes a case of them.
///
/// # Errors
/// Every problem in the tables; or if the request does not suit them.
pub fn fit_log(
    table: impl AsRef<Path>,
    options: &LogOptions,
    request: &LogRequest,
) -> Result<LogFit, Error> {
    check(request)?;
    let log = read_log(table.as_ref(), &request.reading, options)?;
    let groups_of_units = groups_of_units(&log);
    let kinds = kinds(&log, &groups_of_units);
    let fitter = Fitter::new(&log, &kinds, request)?;
    let mut warnings = Vec::new();
    let (since, pooled) = fitter.watch(&mut warnings);
    warnings.extend(fitter.unknown_ages());

    let lives = pooled.iter().flatten().map(|fit| fit.mean_life(1.0).value);
    let shortest = lives.fold(f64::INFINITY, f64::min);
    let step = (request.step).or_else(|| log.is_dated.then(|| default_step(shortest)));
    let time_unit = log.is_dated.then(RecordUnit::day).or(step);
    let step_length = step.filter(|_| log.is_dated).map_or(1.0, RecordUnit::days);
    let fits = kinds.par_iter().zip(pooled);
    let fits = fits.map(|(kind, pooled)| kind_fit(&log, kind, pooled, since, step_length, request));
    let others = options.failures.iter().chain(&options.costs).cloned();
    let mut result = LogFit {
        kinds: fits.collect(),
        units: log.units.len(),
        since: log.label(since),
        until: log.label(log.until),
        time_unit,
        step,
        step_length,
        currency: log.currency.clone(),
        tables: log.tables.clone(),
        case: None,
        notes: log.notes.clone(),
        warnings: Vec::new(),
        inputs: others.chain([table.as_ref().to_owned()]).collect(),
    };
    if let Some(writer) = CaseWriter::new(&log, &kinds, &groups_of_units, &result, request) {
        warnings.extend(writer.warning());
        result.case = Some(writer.case());
    }
    result.warnings = warnings;
    Ok(result)
}

fn check(request: &LogRequest) -> Result<(), Error> {
    let refuse = |name, problem| {
        Err(Error::Request(
            Message::default().option(name).text(problem),
        ))
    };
    if (request.step).is_some_and(|step| !RecordUnit::of_steps().contains(&step)) {
        return refuse("step", " must be day, week, month, quarter or year");
    }
    let costs = [
        ("replace_cost", request.replace_cost),
        ("failure_cost", request.failure_cost),
        ("occasion_cost", request.occasion_cost),
    ];
    for (name, cost) in costs {
        if cost.is_some_and(|cost| !(0.0..=1e15).contains(&cost)) {
            return refuse(name, " must be from 0 to 1e15");
        }
    }
    Ok(())
}

impl<'a> Fitter<'a> {
    fn new(log: &'a EventLog, kinds: &'a [Kind<'a>], request: &LogRequest) -> Result<Self, Error> {
        let for_all = request.shapes.iter().rfind(|shape| shape.part.is_none());
        let mut priors = vec![for_all.map(|shape| shape.prior); kinds.len()];
        let names = Vec::from_iter(kinds.iter().map(|kind| log.parts[kind.part].as_str()));
        for shape in &request.shapes {
            if let Some(name) = &shape.part {
                priors[find("part", name, &names)?] = Some(shape.prior);
            }
        }
        Ok(Self { log, kinds, priors })
    }

    fn pooled(&self, since: i64) -> Vec<Pooled> {
        let kinds = self.kinds.par_iter().zip(&self.priors);
        kinds
            .map(|(kind, &prior)| LifetimeFit::of_records(&kind.records(since), prior))
            .collect()
    }

    /// When failures began to be recorded, and the laws from then on. Unless the caller says, that
    /// is where the log begins; or at its first failure, if the time before is too quiet.
    fn watch(&self, warnings: &mut Vec<Message>) -> (i64, Vec<Pooled>) {
        let log = self.log;
        let times = log.renewals.iter().map(|renewal| renewal.time);
        let first = times.min().unwrap_or(log.until);
        let failures = log.renewals.iter().filter(|renewal| renewal.has_failed);
        let failures = failures.map(|renewal| renewal.time);
        if let Some(since) = log.since {
            if let early @ 1.. = failures.filter(|&time| time < since).count() {
                let message = Message::new("failures before ").option("since");
                warnings.push(message.text(format!(" count only as renewals; there are {early}")));
            }
            return (since.max(first), self.pooled(since));
        }
        let pooled = self.pooled(first);
        let first_failure = failures.min().unwrap_or(first);
        let unseen = self.expected_failures(&pooled, first_failure);
        if unseen < MOST_UNSEEN_FAILURES {
            return (first, pooled);
        }
        let finding = format!(
            "the log begins at {}, but has no failure until {}, though over {} would be expected. \
             So failures were taken to be recorded only from then; if you know the day, give ",
            log.label(first),
            log.label(first_failure),
            unseen.floor()
        );
        warnings.push(Message::new(finding).option("since"));
        (first_failure, self.pooled(first_failure))
    }

    /// Those that the `pooled` laws expect before this `time`.
    fn expected_failures(&self, pooled: &[Pooled], time: i64) -> f64 {
        let mut sum = 0.0;
        for (kind, fit) in self.kinds.iter().zip(pooled) {
            let Ok(fit) = fit else {
                continue;
            };
            for service in kind.services.iter().filter(|own| own.start < time) {
                sum += fit.hazard_between(0.0, service.age_by(time));
            }
        }
        sum
    }

    fn unknown_ages(&self) -> Option<Message> {
        let count: usize = self.kinds.iter().map(|kind| kind.unknown_ages).sum();
        let finding = match count {
            0 => return None,
            1 => "1 failure is the first event of its part".to_owned(),
            _ => format!("{count} failures are the first events of their parts"),
        };
        Some(Message::new(finding).text(
            ", so the age is not known, and the life was left out; a row for the day on which the \
             part was fitted would bring it in",
        ))
    }
}

fn kind_fit(
    log: &EventLog,
    kind: &Kind<'_>,
    pooled: Pooled,
    since: i64,
    step_length: f64,
    request: &LogRequest,
) -> KindFit {
    let name = &log.parts[kind.part];
    let given = log.costs[kind.part];
    let replace_cost = given.replace_cost.or(request.replace_cost);
    let failure_cost = given.failure_cost.or(request.failure_cost);
    let mut fit = KindFit {
        name: name.clone(),
        units: kind.fitted.len(),
        law: pooled
            .map_err(|error| no_weibull(error, Some(name)))
            .and_then(|own| weibull_at_step(own, step_length).map_err(NoFit::of_step)),
        groups: Vec::new(),
        p_value: None,
        groups_differ: false,
        replace_cost: found_cost(replace_cost, kind.renewals, false),
        failure_cost: found_cost(failure_cost, kind.renewals, true),
    };
    if let Ok(law) = &fit.law
        && !log.groups.is_empty()
    {
        let mut by_name = BTreeMap::<&str, Vec<_>>::new();
        for service in &kind.services {
            let name = service.group.map_or("", |group| &log.groups[group]);
            if let Some(record) = service.record(since) {
                by_name.entry(name).or_default().push(record);
            }
        }
        let (names, records): (Vec<_>, Vec<_>) = by_name.into_iter().unzip();
        let groups = GroupFits::new(&records, &law.details);
        fit.p_value = groups.p_value;
        fit.groups_differ = groups.differ();
        for ((name, records), own) in names.into_iter().zip(records).zip(groups.fits) {
            fit.groups.push(GroupFit {
                name: name.to_owned(),
                lives: records.len(),
                law: own.and_then(|own| weibull_at_step(own, step_length).ok()),
            });
        }
    }
    fit
}
