//! The files of a case that a fit writes, and how a later fit knows them for its own.

use serde_json::Value;

pub(super) const COMPONENTS: &str = "components.csv";

/// The files of a case that a fit writes, for the part of this `name` and a law of this `model`.
pub fn fit_case_files(name: &str, model: &str) -> Vec<String> {
    let mut files = vec![COMPONENTS.to_owned()];
    if model == "markov" {
        files.push(format!("matrices/{name}.csv"));
    }
    files
}

/// Whether an earlier fit for the part of this `name`, which left this `summary.json`, wrote
/// exactly this `content` to `file`.
pub fn fit_wrote(name: &str, summary: &str, file: &str, content: &str) -> bool {
    serde_json::from_str::<Value>(summary)
        .is_ok_and(|summary| summary["component"] == name && summary["files"][file] == content)
}

/// The same for an earlier fit of a log.
pub fn log_fit_wrote(summary: &str, file: &str, content: &str) -> bool {
    serde_json::from_str::<Value>(summary)
        .is_ok_and(|summary| summary["checksums"][file] == checksum(content))
}

/// A history is too long to repeat in the summary.
pub(super) fn checksum(content: &str) -> String {
    format!(
        "{}:{:08x}",
        content.len(),
        crc32fast::hash(content.as_bytes())
    )
}
