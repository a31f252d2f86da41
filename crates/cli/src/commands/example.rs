use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};
use opportune::adapters::find;
use opportune::tables::{case_workbook, printable, write_files};
use opportune_report::Detail;

use crate::arguments::output::Format;
use crate::failure::Failure;
use crate::terminal::console;

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../data");

/// List the built-in examples, or write one out to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    opportune example wind-turbine my-turbine\n  \
    opportune example wind-turbine my-turbine.xlsx")]
pub(crate) struct Arguments {
    /// The example to write
    name: Option<String>,
    /// The folder to write it to, or a FILE.xlsx for one workbook [default: its name]
    dir: Option<PathBuf>,
    /// How to show the list
    #[arg(long, default_value = "table")]
    format: Format,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let examples: Vec<_> = EXAMPLES.dirs().collect();
    let names: Vec<_> = examples
        .iter()
        .map(|example| example.path().to_str().unwrap_or_default())
        .collect();
    let Some(name) = &arguments.name else {
        let list: Vec<_> = names
            .into_iter()
            .zip(examples.into_iter().map(title))
            .collect();
        return arguments
            .format
            .print(&opportune_report::examples(&list), Detail::Full);
    };
    let example = examples[find("example", name, &names)?];
    let folder = arguments.dir.as_deref().unwrap_or(Path::new(name));
    let is_case = example.contains(example.path().join("components.csv"));
    if folder
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx"))
    {
        if !is_case {
            return Err(Failure::Usage(format!(
                "{name} is not a case, so it has no workbook; name a folder"
            )));
        }
        return write_workbook(example, folder);
    }
    let files: Vec<_> = files(example)
        .into_iter()
        .map(|file| (folder.join(within(example, file)), file.contents().to_vec()))
        .collect();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        return Err(Failure::Usage(format!(
            "{} exists already; name a new folder",
            path.display()
        )));
    }
    write_files(&files, &[])?;
    let next = if is_case {
        "plan {}"
    } else {
        "study {}/FILE.toml"
    }
    .replace("{}", &folder.display().to_string());
    console::tell(&printable(&format!(
        "Wrote {}. Next: opportune {next}",
        folder.display()
    )));
    Ok(())
}

fn write_workbook(example: &Dir, path: &Path) -> Result<(), Failure> {
    if path.symlink_metadata().is_ok() {
        return Err(Failure::Usage(format!(
            "{} exists already; name a new file",
            path.display()
        )));
    }
    let texts = (files(example).into_iter())
        .filter_map(|file| Some((within(example, file).to_str()?, file.contents_utf8()?)));
    let bytes =
        case_workbook(&Vec::from_iter(texts)).map_err(|error| Failure::Usage(error.to_string()))?;
    write_files(&[(path.to_owned(), bytes)], &[])?;
    console::tell(&printable(&format!(
        "Wrote {0}. Next: opportune plan {0}",
        path.display()
    )));
    Ok(())
}

/// The heading of the example's README.
fn title(example: &'static Dir) -> &'static str {
    let readme = example
        .get_file(example.path().join("README.md"))
        .and_then(File::contents_utf8);
    readme
        .and_then(|text| text.lines().next())
        .unwrap_or_default()
        .trim_start_matches("# ")
}

fn files<'a>(folder: &Dir<'a>) -> Vec<&'a File<'a>> {
    folder
        .files()
        .chain(folder.dirs().flat_map(files))
        .collect()
}

/// The path of a `file` within its `example`.
fn within<'a>(example: &Dir, file: &File<'a>) -> &'a Path {
    file.path()
        .strip_prefix(example.path())
        .unwrap_or(file.path())
}
