//! The settings' values, whether they came from the overrides or from `case.toml`.

use std::sync::Arc;

use opportune_model::{End, MAX_AGE, Settings};

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::message::Message;
use crate::base::text::{about_this, printable};
use crate::case::purpose::Purpose;
use crate::case::settings::texts::{AS_OF, NAME, SettingTexts};
use crate::case::site::sharing::FleetValues;
use crate::value::cell::{self, Cell};
use crate::value::clock::{Clock, Moment};
use crate::value::duration::Rounding;
use crate::value::parsed::{Parsed, wrong};
use crate::value::time_unit::{StepLength, TimeUnit};
use crate::value::timebase::Timebase;
use crate::value::usage::Usage;

const LONGEST_CURRENCY: usize = 12;
const LONGEST_NAME: usize = 200;

/// Each piece stands alone, so that the tables can be checked as far as a bad setting allows.
pub(crate) struct CaseSettings<'a> {
    pub(crate) purpose: Purpose,
    pub(crate) model: Checked<Settings>,
    pub(crate) step: StepLength,
    pub(crate) clock: Checked<Clock>,
    pub(crate) currency: Checked<Option<String>>,
    pub(crate) hours: Checked<Option<f64>>,
    pub(crate) fleet: Checked<FleetValues>,
    pub(crate) name: Checked<Option<String>>,
    pub(crate) usage: Checked<Arc<Usage>>,
    /// Each unit reads it by its own usage.
    pub(crate) life_left: Option<Cell<'a>>,
    /// How many steps before the start the case's ages were read, if it says.
    pub(crate) as_of: Option<usize>,
}

impl<'a> CaseSettings<'a> {
    pub(crate) fn parse(texts: &'a SettingTexts<'_>, diagnostics: &mut Diagnostics) -> Self {
        let units = TimeUnit::ALL.map(|unit| (unit.name(), unit));
        let step = optional(
            texts,
            "step",
            |text| cell::keyword(text, &units),
            diagnostics,
        );
        let clock = |text: &str| Clock::new(cell::moment(text)?, step?);
        let clock = optional(texts, "start", clock, diagnostics).and_then(|clock| match clock {
            Some(clock) => Ok(clock),
            None => step.map(Clock::from_zero),
        });
        let clock = clock.and_then(|clock| on_step_day(clock, texts, diagnostics));
        let usage = optional(texts, "usage", |text| Usage::parse(text, step), diagnostics);
        let usage = usage.map(|usage| Arc::new(usage.unwrap_or_default()));
        let timebase = Timebase::new(step, usage.as_deref().map_err(|_| Reported));
        let model = model_settings(texts, &timebase, diagnostics);
        let as_of = optional(texts, AS_OF, |text| steps_since(text, &clock), diagnostics);
        if let (Ok(clock), Ok(model), Ok(Some(start))) = (&clock, &model, texts.get("start"))
            && clock.is_dated()
            && clock.date(model.horizon as i64).is_none()
        {
            let message = "the plan would run past the year 9999; start earlier or lower horizon";
            diagnostics.error(start.place, message);
        }
        let hours = match texts.purpose {
            Purpose::Plan => optional(texts, "hours", cell::amount, diagnostics),
            Purpose::StandAlone => Ok(None),
        };
        Self {
            purpose: texts.purpose,
            usage,
            life_left: texts.get("life_left").ok().flatten(),
            as_of: as_of.ok().flatten(),
            model,
            step,
            clock,
            hours,
            fleet: FleetValues::read(|name| texts.get(name), diagnostics),
            name: optional(texts, NAME, name, diagnostics).map(Option::flatten),
            currency: optional(texts, "currency", currency, diagnostics).map(Option::flatten),
        }
    }
}

fn steps_since(text: &str, clock: &Checked<Clock>) -> Parsed<usize> {
    let clock = clock.as_ref().map_err(|_| Reported)?;
    let moment = cell::moment(text)?;
    if clock.is_dated() && matches!(moment, Moment::Number(_)) {
        return wrong("the start is a date, so write a date here too");
    }
    match usize::try_from(-clock.offset_of(moment)?) {
        Ok(steps @ ..=MAX_AGE) => Ok(steps),
        Ok(_) => wrong(format!(
            "this is more than {MAX_AGE} steps before the start; correct it"
        )),
        Err(_) => wrong("this is after the start; give the time at which the ages were read"),
    }
}

fn on_step_day(
    clock: Clock,
    texts: &SettingTexts<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Clock> {
    let Some(cell) = texts.get("step_day")? else {
        return Ok(clock);
    };
    let day = |text| match cell::whole(text)? {
        day @ 1..=31 => Ok(day as i8),
        _ => wrong("write a day of the month, from 1 to 31"),
    };
    Ok(clock.on_day(cell.parse(day, diagnostics)?).unwrap_or_else(|| {
        let message = "this was ignored: it needs steps of whole months, and a start on that day \
                       or at the end of a shorter month";
        diagnostics.note(cell.place, message);
        clock
    }))
}

fn model_settings(
    texts: &SettingTexts<'_>,
    timebase: &Timebase<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Settings> {
    let horizon = match texts.purpose {
        Purpose::Plan => required(texts, "horizon", "how many steps to plan", 60, diagnostics)
            .and_then(|cell| timebase.whole_steps(cell, Rounding::Up, diagnostics)),
        Purpose::StandAlone => Ok(1),
    };
    let occasion_cost = if texts.purpose == Purpose::StandAlone
        && matches!(texts.get("occasion_cost"), Ok(None))
    {
        let message =
            Message::new("occasion_cost is not given, so a stop is taken to cost 0; set it with ")
                .option("occasion_cost");
        diagnostics.note(Place::default(), message);
        Ok(0.0)
    } else {
        required(
            texts,
            "occasion_cost",
            "the cost of one stop",
            20,
            diagnostics,
        )
        .and_then(|cell| cell.parse(cell::non_negative, diagnostics))
    };
    let rate = optional(
        texts,
        "discount_rate",
        |text| discount_rate(text, timebase.step),
        diagnostics,
    );
    let ends = [("continue", End::Continue), ("stop", End::Stop)];
    let end = optional(texts, "end", |text| cell::keyword(text, &ends), diagnostics);

    // Harmless stand-ins for bad values let the model check the others in the same run.
    let mut settings = Settings::new(horizon.unwrap_or(1), occasion_cost.unwrap_or(0.0));
    settings.discount_rate = rate.ok().flatten().unwrap_or(0.0);
    settings.end = end.ok().flatten().unwrap_or_default();
    let mut verdict = horizon.and(occasion_cost).and(rate).and(end).map(drop);
    for problem in settings.problems() {
        let cell = texts.get(problem.field).ok().flatten();
        let place = cell.map_or(Place::default().column(problem.field), |cell| cell.place);
        verdict = Err(diagnostics.error(place, about_this(&problem.reason)));
    }
    verdict.map(|()| settings)
}

fn optional<T>(
    texts: &SettingTexts<'_>,
    name: &'static str,
    parse: impl FnOnce(&str) -> Parsed<T>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<T>> {
    let cell = texts.get(name)?;
    cell.map(|cell| cell.parse(parse, diagnostics)).transpose()
}

fn required<'a>(
    texts: &'a SettingTexts<'_>,
    name: &'static str,
    meaning: &str,
    example: u32,
    diagnostics: &mut Diagnostics,
) -> Checked<Cell<'a>> {
    texts.get(name)?.ok_or_else(|| {
        let in_file = format!(
            "write {name} = {example} in the case.toml of a case folder (in a workbook, use the \
             sheet \"case\")"
        );
        let message = Message::new(format!("{name} ({meaning}) is missing; give "))
            .option_with(name, example)
            .text(format!(", or {in_file}"));
        diagnostics.error(Place::default(), message)
    })
}

/// Once steps have a length, the rate is given per year and is compounded down to a step.
fn discount_rate(text: &str, step: StepLength) -> Parsed<f64> {
    let rate = match text.strip_suffix('%') {
        Some(percentage) => cell::non_negative(percentage.trim_end())? / 100.0,
        None => match cell::non_negative(text)? {
            1.0.. => return wrong("this would be 100% or more; write 0.05 for 5%"),
            fraction => fraction,
        },
    };
    Ok(Clock::from_zero(step?).rate_per_step(rate))
}

fn name(text: &str) -> Parsed<Option<String>> {
    if text.chars().count() > LONGEST_NAME || printable(text) != text {
        return wrong(format!(
            "write a name of at most {LONGEST_NAME} characters, on one line"
        ));
    }
    Ok((!text.is_empty()).then(|| text.to_owned()))
}

fn currency(text: &str) -> Parsed<Option<String>> {
    if text.chars().count() > LONGEST_CURRENCY || printable(text) != text {
        return wrong(format!(
            "write a name or sign of at most {LONGEST_CURRENCY} characters, such as EUR"
        ));
    }
    Ok((!text.is_empty()).then(|| text.to_owned()))
}
