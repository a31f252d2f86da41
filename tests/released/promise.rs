//! Reads what one run of the release gave, and finds what the program no longer gives.
//!
//! `README.md` describes the lines of `commands/*.txt`.

use std::fs;

use serde_json::Value;

use crate::desk::Desk;

/// What one command line must go on giving.
#[derive(Default)]
pub(crate) struct Promise<'a> {
    pub(crate) arguments: &'a str,
    exit_code: Option<i32>,
    /// The header of `--format csv`.
    columns: Option<&'a str>,
    files: Vec<WrittenFile<'a>>,
    objects: Vec<Objects<'a>>,
}

struct WrittenFile<'a> {
    path: &'a str,
    columns: Option<&'a str>,
}

/// The JSON objects at one path, such as `$.stops[]`.
struct Objects<'a> {
    path: &'a str,
    may_be_none: bool,
    keys: Vec<Key<'a>>,
}

struct Key<'a> {
    /// With `[]` at its end, this stands for the items of an array.
    name: &'a str,
    in_every_object: bool,
    types: Vec<&'a str>,
}

impl<'a> Promise<'a> {
    pub(crate) fn parse(block: &'a str) -> Self {
        let mut promise = Self::default();
        for line in block.lines() {
            let (keyword, rest) = line.split_once(' ').unwrap();
            match keyword {
                "run" => promise.arguments = rest,
                "exit" => promise.exit_code = Some(rest.parse().unwrap()),
                "csv" => promise.columns = Some(rest),
                "file" => promise.files.push(WrittenFile::parse(rest)),
                "keys" => promise.objects.push(Objects::parse(rest, false)),
                "keys-if-any" => promise.objects.push(Objects::parse(rest, true)),
                _ => panic!("unknown line: {line}"),
            }
        }
        assert!(promise.exit_code.is_some(), "no exit code in: {block}");
        promise
    }

    /// Runs the command in each format that was recorded, and lists all that is amiss.
    pub(crate) fn breaches(&self) -> Vec<String> {
        let desk = Desk::new();
        let mut breaches = Vec::new();
        if self.objects.is_empty() {
            self.run(&desk, "", &mut breaches);
        } else {
            let has_summary = self.files.iter().any(|file| file.path == SUMMARY);
            let out = if has_summary { "--out out" } else { "" };
            let printed = self.run(&desk, &format!("--format json {out}"), &mut breaches);
            self.check_json(&printed, &mut breaches);
            if has_summary {
                let written = fs::read_to_string(desk.path(SUMMARY)).unwrap_or_default();
                self.check_json(&written, &mut breaches);
            }
        }
        for file in &self.files {
            file.check(&desk, &mut breaches);
        }
        if let Some(columns) = self.columns {
            let printed = self.run(&Desk::new(), "--format csv", &mut breaches);
            check_columns("--format csv", &printed, columns, &mut breaches);
        }
        breaches
    }

    /// Checks the exit code, and gives standard output.
    fn run(&self, desk: &Desk, flags: &str, breaches: &mut Vec<String>) -> String {
        let run = desk.run(&format!("{} {flags}", self.arguments));
        if run.code != self.exit_code {
            breaches.push(format!("the exit code is {:?}: {}", run.code, run.err));
        }
        run.out
    }

    fn check_json(&self, text: &str, breaches: &mut Vec<String>) {
        let document: Value = serde_json::from_str(text).unwrap_or_default();
        if document["format"] != 1 {
            breaches.push("there is no JSON of format 1".to_owned());
        }
        for objects in &self.objects {
            objects.check(&document, breaches);
        }
    }
}

const SUMMARY: &str = "out/summary.json";

impl<'a> WrittenFile<'a> {
    fn parse(text: &'a str) -> Self {
        let mut pieces = text.splitn(2, ' ');
        Self {
            path: pieces.next().unwrap(),
            columns: pieces.next(),
        }
    }

    fn check(&self, desk: &Desk, breaches: &mut Vec<String>) {
        let bytes = fs::read(desk.path(self.path)).unwrap_or_default();
        if bytes.is_empty() {
            breaches.push(format!("{} is missing", self.path));
        } else if let Some(columns) = self.columns {
            let text = String::from_utf8_lossy(&bytes);
            check_columns(self.path, &text, columns, breaches);
        }
    }
}

/// The released columns must come first and in order. New ones may follow.
fn check_columns(name: &str, csv: &str, released: &str, breaches: &mut Vec<String>) {
    let header = csv.lines().next().unwrap_or_default();
    if !format!("{header},").starts_with(&format!("{released},")) {
        breaches.push(format!("{name} begins with {header}, not {released}"));
    }
}

impl<'a> Objects<'a> {
    fn parse(text: &'a str, may_be_none: bool) -> Self {
        let mut words = text.split(' ');
        Self {
            path: words.next().unwrap(),
            may_be_none,
            keys: words.map(Key::parse).collect(),
        }
    }

    fn check(&self, document: &Value, breaches: &mut Vec<String>) {
        let mut objects = vec![document];
        for name in self.path.split('.').skip(1) {
            objects = children(&objects, name);
        }
        objects.retain(|value| value.is_object());
        if objects.is_empty() {
            if !self.may_be_none {
                breaches.push(format!("there is no object at {}", self.path));
            }
            return;
        }
        for key in &self.keys {
            if let Some(fault) = key.fault(&objects) {
                breaches.push(format!("{}.{} {fault}", self.path, key.name));
            }
        }
    }
}

impl<'a> Key<'a> {
    fn parse(text: &'a str) -> Self {
        let (name, types) = text.split_once(':').unwrap();
        Self {
            name: name.trim_end_matches('?'),
            in_every_object: !name.ends_with('?'),
            types: types.split('|').collect(),
        }
    }

    fn fault(&self, objects: &[&Value]) -> Option<String> {
        let values = children(objects, self.name);
        let needed = if self.name.ends_with("[]") {
            0
        } else if self.in_every_object {
            objects.len()
        } else {
            1
        };
        if values.len() < needed {
            return Some("is missing".to_owned());
        }
        let mut types = values.into_iter().map(type_name);
        let wrong = types.find(|name| !self.types.contains(name))?;
        Some(format!("has the type {wrong}"))
    }
}

/// The values under the key `name` in `parents`. Each `[]` after the name goes into an array.
fn children<'v>(parents: &[&'v Value], name: &str) -> Vec<&'v Value> {
    let Some(array_name) = name.strip_suffix("[]") else {
        let values = parents.iter().filter_map(|parent| parent.get(name));
        return values.collect();
    };
    let arrays = children(parents, array_name).into_iter();
    arrays.filter_map(Value::as_array).flatten().collect()
}

fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

#[test]
fn each_kind_of_breach_is_found() {
    let kept = "run check fleet\nexit 0\ncsv severity,file\nfile out/summary.json\n\
                file out/problems.csv severity\nkeys $ valid:boolean site_rules[]:string\n\
                keys $.components[] unit:string model?:string\nkeys-if-any $.problems[] gone:null";
    assert_eq!(Promise::parse(kept).breaches(), [""; 0]);
    for line in [
        "exit 3",
        "csv file,severity",
        "csv severity,fil",
        "file out/gone.csv",
        "file out/problems.csv file",
        "keys $ gone:number",
        "keys $ valid:string",
        "keys $ site_rules[]:number",
        "keys $.components[] gone?:number",
        "keys $.problems[] message:string",
        "keys-if-any $.components[] gone:number",
    ] {
        let broken = format!("{kept}\n{line}");
        assert!(!Promise::parse(&broken).breaches().is_empty(), "{line}");
    }

    let has_key = serde_json::json!({ "step": 1 });
    let lacks_key = serde_json::json!({});
    let mixed = [&has_key, &lacks_key];
    assert!(Key::parse("step:number").fault(&mixed).is_some());
    assert!(Key::parse("step?:number").fault(&mixed).is_none());
}
