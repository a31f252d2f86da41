//! The keys of an `inspection` study.

use opportune_policy::inspection::{Costs, Detection, Durations, Forecast, Part, Practice, Study};

use crate::base::diagnostic::Checked;
use crate::study::section::{Entry, Section};
use crate::study::wear::read_wear;

pub(super) fn read(file: &Section) -> Checked<Study> {
    let discount_rate = file.number(
        "discount_rate",
        "give the interest for each step, or 0 for the long-run average",
    );
    let wear = file
        .require("wear", "add a [wear] section with the model")
        .and_then(|wear| read_wear(&wear, None));
    let costs = file
        .require("costs", "add a [costs] section")
        .and_then(|entry| entry.section(costs));
    let failure = file.optional("failure", |entry| entry.section(detection));
    let durations = file.optional("durations", |entry| entry.section(durations));
    let search = file.optional("search", |entry| entry.section(search));
    let practices = file.optional("practice", practices);
    let forecast = file.optional("forecast", |entry| entry.section(forecast));

    let mut study = Study::new(Part::new(wear?, discount_rate?, costs?));
    study.part.failure = failure?.unwrap_or_default();
    study.part.durations = durations?.unwrap_or_default();
    if let Some(search) = search? {
        study.longest_interval = search.longest_interval;
        study.widen = search.widen;
    }
    study.practices = practices?.unwrap_or_default();
    study.forecast = forecast?.unwrap_or_default();
    study
        .check()
        .map_err(|problems| file.entry.refuse(problems))?;
    Ok(study)
}

/// One value for all states, or a list.
fn by_state<'a, 'b, T>(
    entry: &Entry<'a, 'b>,
    read: fn(&Entry<'a, 'b>) -> Checked<T>,
) -> Checked<Vec<T>> {
    if entry.is_list() {
        entry.list(read)
    } else {
        Ok(vec![read(entry)?])
    }
}

fn costs(section: &Section) -> Checked<Costs> {
    let inspect = section.number("inspect", "give the cost of one inspection");
    let replace = section.require("replace", "give the cost of one replacement");
    let replace = replace.and_then(|entry| by_state(&entry, Entry::number));
    let damage = section.number_or("damage", 0.0);
    let operating = section.optional("operating", |entry| by_state(entry, Entry::number));
    let downtime = section.number_or("downtime", 0.0);
    let mut costs = Costs::new(inspect?, 0.0, damage?, 0.0, downtime?);
    costs.replace = replace?;
    costs.operating = operating?.unwrap_or(costs.operating);
    Ok(costs)
}

fn detection(section: &Section) -> Checked<Detection> {
    let usual = Detection::default();
    let evident = section.number_or("evident", usual.evident);
    let reveal = section.number_or("reveal", usual.reveal);
    Ok(Detection::new(evident?, reveal?))
}

fn durations(section: &Section) -> Checked<Durations> {
    let inspect = section.optional("inspect", Entry::count);
    let [delay, replace] = ["delay", "replace"]
        .map(|key| section.optional(key, |entry| by_state(entry, Entry::count)));
    let [inspection_wears, delay_wears] = ["wear_during_inspection", "wear_during_delay"]
        .map(|key| section.optional(key, Entry::boolean));
    let mut durations = Durations::default();
    durations.inspect = inspect?.unwrap_or(durations.inspect);
    durations.delay = delay?.unwrap_or(durations.delay);
    durations.replace = replace?.unwrap_or(durations.replace);
    durations.wear_during_inspection =
        inspection_wears?.unwrap_or(durations.wear_during_inspection);
    durations.wear_during_delay = delay_wears?.unwrap_or(durations.wear_during_delay);
    Ok(durations)
}

/// The `[search]` section.
struct Search {
    longest_interval: Option<usize>,
    widen: bool,
}

fn search(section: &Section) -> Checked<Search> {
    let longest = section.optional("longest_interval", Entry::count);
    let widen = section.optional("widen", Entry::boolean);
    Ok(Search {
        longest_interval: longest?,
        widen: widen?.unwrap_or(true),
    })
}

fn practices(entry: &Entry) -> Checked<Vec<(String, Practice)>> {
    let read = entry
        .named()?
        .into_iter()
        .map(|(name, entry)| Ok((name, entry.section(practice)?)));
    read.collect::<Vec<_>>().into_iter().collect()
}

fn practice(section: &Section) -> Checked<Practice> {
    let intervals = section.optional("intervals", |entry| entry.list(Entry::count));
    let [interval, repair_limit, age] =
        ["interval", "repair_limit", "age"].map(|key| section.optional(key, Entry::count));
    match (intervals?, interval?, repair_limit?, age?) {
        (Some(intervals), None, limit, None)
            if limit.is_none_or(|limit| limit == intervals.len() + 1) =>
        {
            Ok(Practice::Intervals(intervals))
        }
        (Some(intervals), None, Some(_), None) => {
            let entry = section
                .get("repair_limit")
                .unwrap_or_else(|| section.entry.clone());
            Err(entry.error(format!(
                "this must be {}, the first state with no interval",
                intervals.len() + 1
            )))
        }
        (None, Some(interval), Some(repair_limit), None) => Ok(Practice::Periodic {
            interval,
            repair_limit,
        }),
        (None, None, None, Some(age)) => Ok(Practice::Age(age)),
        _ => Err(section
            .entry
            .error("give a list of intervals, or one interval with a repair_limit, or an age")),
    }
}

fn forecast(section: &Section) -> Checked<Forecast> {
    let policy = section.optional("policy", Entry::text);
    let [steps, from] = ["steps", "from"].map(|key| section.optional(key, Entry::count));
    let mut forecast = Forecast::default();
    forecast.policy = policy?.unwrap_or(forecast.policy);
    forecast.steps = steps?.unwrap_or(forecast.steps);
    forecast.from = from?.unwrap_or(forecast.from);
    Ok(forecast)
}
