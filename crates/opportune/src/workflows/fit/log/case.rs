//! The files of a case that is made from a log.

use opportune_tables::{EventLog, Field, Message, Renewal, csv_text};

use crate::workflows::fit::lifetimes::WeibullFit;
use crate::workflows::fit::log::layout::{Build, Fitting, Layout};
use crate::workflows::fit::log::lives::Kind;
use crate::workflows::fit::log::outcome::{Blank, FittedCase, KindFit, LogFit};
use crate::workflows::fit::log::request::LogRequest;
use crate::workflows::fit::log::settings::{SETTINGS, horizon, settings_file};

const COMPONENTS: &str = "components.csv";
const ONLY_TYPE: &str = "standard";
const COSTS: [&str; 2] = ["replace_cost", "failure_cost"];

/// The most rows that a case's table may have.
const MOST_ROWS: usize = 1_000_000;

/// A kind of part that has a law.
struct Fitted<'a> {
    kind: &'a Kind<'a>,
    fit: &'a KindFit,
    law: &'a WeibullFit,
}

pub(super) struct CaseWriter<'a> {
    log: &'a EventLog,
    result: &'a LogFit,
    request: &'a LogRequest,
    fitted: Vec<Fitted<'a>>,
    layout: Layout,
}

impl Fitted<'_> {
    /// Where the law of a `group` is among the kind's, if it is to have its own.
    fn position_of(&self, log: &EventLog, group: Option<usize>) -> Option<usize> {
        let name = group.map_or("", |group| &log.groups[group]);
        let mut groups = self.fit.groups.iter();
        let position = groups.position(|own| own.name == name && own.law.is_some());
        position.filter(|_| self.fit.groups_differ)
    }

    fn law_of(&self, position: Option<usize>) -> &WeibullFit {
        let own = position.and_then(|position| self.fit.groups[position].law.as_ref());
        own.unwrap_or(self.law)
    }
}

impl<'a> CaseWriter<'a> {
    /// `None` if none of the `kinds` has a law in the `result`.
    pub(super) fn new(
        log: &'a EventLog,
        kinds: &'a [Kind<'a>],
        groups_of_units: &[Option<usize>],
        result: &'a LogFit,
        request: &'a LogRequest,
    ) -> Option<Self> {
        let mut fitted = Vec::new();
        for (kind, fit) in kinds.iter().zip(&result.kinds) {
            fitted.extend(fit.law.as_ref().map(|law| Fitted { kind, fit, law }));
        }
        if fitted.is_empty() {
            return None;
        }
        let builds = builds(log, &fitted, groups_of_units, request.same_parts);
        Some(Self {
            log,
            result,
            request,
            fitted,
            layout: Layout::new(builds),
        })
    }

    pub(super) fn case(&self) -> FittedCase {
        let laws = self.layout.rows.iter();
        let laws = laws.map(|(_, own)| self.fitted[own.kind].law_of(own.group));
        let longest = laws.map(|law| law.mean_life.value).fold(0.0, f64::max);
        let step = self.result.step;
        let horizon = horizon(longest, step);
        let (settings, blank) = settings_file(self.log, step, &horizon, self.request.occasion_cost);
        let (components, mut blanks) = self.components();
        blanks.extend(blank);
        let mut files = vec![(COMPONENTS.to_owned(), components)];
        files.extend(
            self.has_units()
                .then(|| ("fleet.csv".to_owned(), self.fleet())),
        );
        files.push(("history.csv".to_owned(), self.history()));
        files.push((SETTINGS.to_owned(), settings));
        FittedCase {
            files,
            horizon,
            blanks,
        }
    }

    /// Says so if the log names a kind for only some of its units.
    pub(super) fn warning(&self) -> Option<Message> {
        let units = self.log.units.len();
        let rarest = self.fitted.iter().min_by_key(|own| own.fit.units)?;
        let lacking = units - rarest.fit.units;
        if lacking == 0 {
            return None;
        }
        let finding = format!(
            "the log does not name every part for every unit: {lacking} of {units} have no record \
             of \"{}\". ",
            rarest.fit.name
        );
        Some(match self.request.same_parts {
            true => Message::new(finding).text("Such a part was taken to be as old as the log"),
            false => Message::new(finding)
                .text("In the case, a unit has only the parts named for it; if all have all, give ")
                .option("same_parts"),
        })
    }

    fn has_units(&self) -> bool {
        !self.log.units[0].is_empty()
    }

    fn has_types(&self) -> bool {
        !self.layout.type_names.is_empty()
    }

    fn type_field(&self, position: Option<usize>) -> Option<Field> {
        self.has_types().then(|| match position {
            Some(position) => Field::Text(self.layout.type_names[position].clone()),
            None => Field::Empty,
        })
    }

    fn components(&self) -> (String, Vec<Blank>) {
        let mut header = Vec::from_iter(self.has_types().then_some("type"));
        header.extend(["component", "model", "shape", "scale"]);
        header.extend(COSTS);
        header.extend(WeibullFit::INTERVAL_COLUMNS);
        let mut rows = Vec::new();
        let mut blanks = Vec::new();
        for (number, &(of_type, fitting)) in (2..).zip(&self.layout.rows) {
            let fit = self.fitted[fitting.kind].fit;
            let law = self.fitted[fitting.kind].law_of(fitting.group);
            let mut row = Vec::from_iter(self.type_field(of_type));
            row.extend([fit.name.clone(), "weibull".to_owned()].map(Field::Text));
            row.extend([law.shape.value, law.scale.value].map(rounded));
            for (column, cost) in COSTS.into_iter().zip([fit.replace_cost, fit.failure_cost]) {
                row.push(match cost {
                    Some(cost) if cost.jobs.is_some() => rounded(cost.amount),
                    Some(cost) => Field::Number(cost.amount),
                    None => Field::Empty,
                });
                blanks.extend(cost.is_none().then(|| Blank {
                    file: COMPONENTS,
                    row: number,
                    column,
                    component: Some(fit.name.clone()),
                }));
            }
            row.extend(law.interval_cells().map(rounded));
            rows.push(row);
        }
        (csv_text(&header, rows), blanks)
    }

    fn fleet(&self) -> String {
        // A table of nothing but names is not taken for the fleet, so each unit gets a type.
        let mut header = vec!["unit", "type"];
        header.extend(self.request.same_parts.then_some("age"));
        let times = self.log.renewals.iter().map(|renewal| renewal.time);
        let length = self.log.until - times.min().unwrap_or(self.log.until);
        let age = Field::Integer((length as f64 / self.result.step_length).ceil() as i64);
        let mut rows = Vec::new();
        for (name, &of_type) in self.log.units.iter().zip(&self.layout.type_of_unit) {
            if of_type.is_some() {
                let of_type = self
                    .type_field(of_type)
                    .unwrap_or(Field::Text(ONLY_TYPE.into()));
                let mut row = vec![Field::Text(name.clone()), of_type];
                row.extend(self.request.same_parts.then(|| age.clone()));
                rows.push(row);
            }
        }
        csv_text(&header, rows)
    }

    /// Every renewal; or, if a table could not hold them, each part's last.
    fn history(&self) -> String {
        let mut renewals = Vec::from_iter(self.fitted.iter().flat_map(|own| own.kind.renewals));
        if renewals.len() > MOST_ROWS {
            renewals.reverse();
            renewals.dedup_by_key(|renewal| (renewal.part, renewal.unit));
        }
        renewals.sort_by_key(|renewal| (renewal.unit, renewal.time));
        let mut header = Vec::from_iter(self.has_units().then_some("unit"));
        let when = if self.log.is_dated { "date" } else { "step" };
        header.extend(["component", when, "event"]);
        csv_text(
            &header,
            renewals.into_iter().map(|own| self.history_row(own)),
        )
    }

    fn history_row(&self, renewal: &Renewal) -> Vec<Field> {
        let log = self.log;
        let mut row = Vec::with_capacity(4);
        row.extend(
            self.has_units()
                .then(|| Field::Text(log.units[renewal.unit].clone())),
        );
        row.push(Field::Text(log.parts[renewal.part].clone()));
        row.push(match log.is_dated {
            true => Field::Date(log.label(renewal.time)),
            false => Field::Integer(renewal.time),
        });
        let event = match renewal.has_failed {
            true => "failed",
            false => "replaced",
        };
        row.push(Field::Text(event.to_owned()));
        row
    }
}

/// The parts of each unit. With `same_parts`, also those that the log never names for it.
fn builds(
    log: &EventLog,
    fitted: &[Fitted<'_>],
    groups_of_units: &[Option<usize>],
    same_parts: bool,
) -> Vec<Build> {
    let mut builds = Vec::from_iter(groups_of_units.iter().map(|group| Build {
        group: group.map(|group| log.groups[group].clone()),
        parts: Vec::new(),
    }));
    for (kind, own) in fitted.iter().enumerate() {
        let mut in_units = own.kind.fitted.clone();
        if same_parts {
            in_units.extend(groups_of_units.iter().copied().enumerate());
            in_units.sort_by_key(|&(unit, _)| unit);
            in_units.dedup_by_key(|&mut (unit, _)| unit);
        }
        for (unit, group) in in_units {
            let group = own.position_of(log, group);
            builds[unit].parts.push(Fitting { kind, group });
        }
    }
    builds
}

/// Seven digits are far more than any estimate has, and still fit a spreadsheet's cell.
fn rounded(number: f64) -> Field {
    Field::Number(format!("{number:.6e}").parse().unwrap_or(number))
}
