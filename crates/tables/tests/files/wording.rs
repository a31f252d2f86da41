//! Messages that refer to the caller's options, in the library's terms and in a front end's.

use std::fs;

use opportune_tables::{
    Diagnostic, Diagnostics, LifetimeColumns, Message, Overrides, Scale, SeriesColumns, Update,
    read_case, read_lifetimes, read_measurements, read_ratings,
};
use tempfile::NamedTempFile;

use crate::support::*;

fn only(diagnostics: &Diagnostics) -> &Diagnostic {
    assert_eq!(diagnostics.iter().len(), 1, "{diagnostics}");
    diagnostics.iter().next().unwrap()
}

fn table(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    file
}

#[test]
fn a_message_keeps_its_pieces_in_order() {
    let remedy = Message::new("give ")
        .option_with("step_day", 31)
        .text(" or ")
        .option("start");
    let message = Message::default()
        .phrase("recording")
        .text(" failed; ")
        .append(remedy)
        .text(".");
    assert_eq!(
        message.to_string(),
        "recording failed; give option `step_day` = 31 or option `start`."
    );
    assert_eq!(
        message.worded(&CommandLine),
        "recording failed; give --step-day 31 or --start."
    );
}

#[test]
fn an_option_can_be_the_place_of_an_error() {
    let mut overrides = Overrides::default();
    overrides.occasion_cost = Some("-1".into());
    let errors = read_with(&[], &overrides).unwrap_err();
    let problem = "value \"-1\": this cannot be negative; write 0 or more";
    assert_eq!(only(&errors).column.as_deref(), Some("occasion_cost"));
    assert_eq!(
        only(&errors).line(),
        format!("option occasion_cost, {problem}")
    );

    let worded = errors.worded(&CommandLine);
    assert_eq!(worded.error_count(), 1);
    assert_eq!(only(&worded).column.as_deref(), Some("--occasion-cost"));
    assert_eq!(only(&worded).line(), format!("--occasion-cost, {problem}"));
    assert_eq!(&only(&worded).worded(&CommandLine), only(&worded));
}

#[test]
fn a_setting_in_a_file_is_no_option() {
    let errors = read(&[(SETTINGS, "horizon = 9\noccasion_cost = -1")]).unwrap_err();
    assert_eq!(&only(&errors).worded(&CommandLine), only(&errors));
}

#[test]
fn a_remedy_names_the_option_and_its_values() {
    let parts = "component,model,life,replace_cost\nseal,fixed,9,\"1,500\"";
    let errors = read(&[(COMPONENTS, parts)]).unwrap_err();
    let error = only(&errors);
    assert!(
        error
            .message
            .ends_with("give option `decimal` = point or option `decimal` = comma"),
        "{error}"
    );
    assert!(
        printed(error).ends_with("give --decimal point or --decimal comma"),
        "{error}"
    );
}

#[test]
fn users_text_is_the_same_in_every_wording() {
    let mut columns = SeriesColumns::default();
    columns.id = "id".into();
    columns.time = Some("time".into());
    for text in ["--missing", "option `missing`", "recording", "{step_day}"] {
        let file = table(&format!("id,time,value\na,1,{text}"));
        let errors = read_measurements(file.path(), &Default::default(), &columns).unwrap_err();
        let error = only(&errors);
        assert!(
            error
                .message
                .ends_with(&format!("give option `missing` = \"{text}\"")),
            "{error}"
        );
        let worded = error.worded(&CommandLine);
        assert!(
            worded
                .message
                .ends_with(&format!("give --missing \"{text}\"")),
            "{worded}"
        );
        assert_eq!(worded.value.as_deref(), Some(text));
    }
}

#[test]
fn lifetimes_name_the_fields_of_their_columns() {
    let mut columns = LifetimeColumns::default();
    for (text, expected) in [
        ("span,event\n5,1", "with --time, name one of span, event"),
        ("age,evnt\n5,1", "Name it with --event"),
    ] {
        let file = table(text);
        let errors = read_lifetimes(file.path(), &Default::default(), &columns).unwrap_err();
        assert_says(&errors, &[expected]);
    }

    let file = table("time,event,entry age\n5,1,0");
    let lives = read_lifetimes(file.path(), &Default::default(), &columns).unwrap();
    assert_says(&lives.notes, &["name it with --entry"]);

    columns.event = Some("time".into());
    let errors = read_lifetimes(file.path(), &Default::default(), &columns).unwrap_err();
    assert_says(&errors, &["give each option its own"]);
}

#[test]
fn ratings_name_their_columns_and_scales() {
    let labels =
        |labels: &[&str]| Scale::Labels(labels.iter().map(|&label| label.into()).collect());
    let mut columns = SeriesColumns::default();
    columns.id = "id".into();
    for (text, scale, expected) in [
        (
            "id,a,b\nx,1,2",
            Scale::Numbers,
            "give option `time` and option `value`",
        ),
        (
            "id,a2020,a2021,b2020,b2021\nx,1,2,1,2",
            Scale::Numbers,
            "give option `value` with",
        ),
        (
            "id,2020,2021\nx,1,2.5",
            Scale::Numbers,
            "as in option `Scale::Bands` = 80,70,60",
        ),
        (
            "id,2020,2021\nx,1,bad",
            Scale::Numbers,
            "option `Scale::Labels` = good,worn,failed",
        ),
        (
            "id,2020,2021\nx,1,999",
            Scale::Numbers,
            "with option `missing`",
        ),
        (
            "id,2020,2021\nx,1,2\ny,2,1",
            Scale::Numbers,
            "list the ratings with option `Scale::Labels`",
        ),
        (
            "id,2020,2021\nx,a,c",
            labels(&["a", "b"]),
            "add it to option `Scale::Labels`",
        ),
        (
            "id,2020,2021\nx,a,a",
            labels(&["a"]),
            "option Scale::Labels: give from 2",
        ),
    ] {
        let file = table(text);
        let errors = read_ratings(file.path(), &Default::default(), &columns, &scale).unwrap_err();
        assert!(only(&errors).line().contains(expected), "{errors}");
        assert!(printed(only(&errors)).contains("--"), "{errors}");
    }
}

#[test]
fn operations_have_the_names_of_the_library() {
    let folder = sound_folder();
    let mut overrides = Overrides::default();
    let errors = read_case(&folder.path().join(SETTINGS), &overrides).unwrap_err();
    assert_says(&errors, &["give a study to `read_study`"]);

    overrides.start = Some("0".into());
    let previous = table("step,component,action");
    let results = table("component,step,event\nseal,2,replaced");
    let update = Update::read(
        folder.path(),
        &overrides,
        previous.path(),
        results.path(),
        None,
    );
    assert_says(
        &update.unwrap().recording().unwrap_err(),
        &["recording moves the case on in time … in case.toml, not as an option"],
    );

    fs::write(folder.path().join("unfinished-record.toml"), "?").unwrap();
    let errors = read_case(folder.path(), &overrides).unwrap_err();
    assert_says(&errors, &["a recording was cut short"]);
}
