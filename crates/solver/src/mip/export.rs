//! The program as a file for any solver.

use std::io;

use opportune_model::Model;

use super::formulation;
use super::formulation::spec::MipSpec;
use super::highs::ffi::Highs;
use super::highs::program::{Legend, Program};
use crate::network::Network;
use crate::options::Options;
use crate::solution::SolveError;

/// A file format for mixed-integer programs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// The CPLEX LP format.
    Lp,
    /// Free MPS.
    Mps,
}

/// The program that `options` ask for, with readable names. Its optimum is the best plan's cost.
pub fn export(
    model: &Model,
    options: &Options,
    format: ModelFormat,
) -> Result<Vec<u8>, SolveError> {
    let network = Network::for_options(model, options)?;
    let mip = formulation::build(MipSpec {
        is_named: true,
        ..MipSpec::new(&network, options.formulation)
    })?;
    write(mip, format)
}

/// The text of any named `program`.
pub(crate) fn write(
    program: Program<impl Legend>,
    format: ModelFormat,
) -> Result<Vec<u8>, SolveError> {
    // HiGHS writes only to a named file, and does not notice a full disk.
    let folder = tempfile::tempdir().map_err(scratch_error)?;
    let path = folder.path().join(format.file_name());
    let (mut highs, _) = Highs::load(program)?;
    highs.write(&path)?;
    let text = std::fs::read(&path).map_err(scratch_error)?;
    if !text.trim_ascii_end().ends_with(format.ending()) {
        return Err(scratch_error(io::ErrorKind::StorageFull.into()));
    }
    Ok(match format {
        ModelFormat::Lp => with_standard_headings(&text),
        ModelFormat::Mps => text,
    })
}

/// HiGHS heads the lists of integer variables with short words, which CBC takes for names of
/// variables, and writes a heading even for an empty list. Only a heading is not indented.
fn with_standard_headings(lp: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(lp.len());
    let mut lines = lp.split_inclusive(|&byte| byte == b'\n').peekable();
    while let Some(line) = lines.next() {
        let heading: &[u8] = match line.trim_ascii_end() {
            b"bin" => b"binary\n",
            b"gen" => b"general\n",
            b"semi" => b"semi-continuous\n",
            _ => {
                text.extend(line);
                continue;
            }
        };
        if lines.peek().is_some_and(|next| next.starts_with(b" ")) {
            text.extend(heading);
        }
    }
    text
}

impl ModelFormat {
    /// HiGHS tells the format by the extension.
    fn file_name(self) -> &'static str {
        match self {
            Self::Lp => "model.lp",
            Self::Mps => "model.mps",
        }
    }

    /// How a file ends, if it is complete.
    fn ending(self) -> &'static [u8] {
        match self {
            Self::Lp => b"\nend",
            Self::Mps => b"\nENDATA",
        }
    }
}

fn scratch_error(error: io::Error) -> SolveError {
    SolveError::Internal(format!("could not write a temporary file: {error}"))
}

#[cfg(test)]
mod tests {
    use opportune_deterioration::WearLaw;
    use opportune_model::{Formulation, Part, Settings, Unit};

    use super::*;

    #[test]
    fn a_separate_run_on_each_file_finds_the_same_cost() {
        let mut seal = Part::new("seal: \"A\" + 1 <= x\nend", WearLaw::fixed(3).unwrap(), 7.0);
        seal.operating_cost = 2.0;
        let mut gear = Part::new("växel", WearLaw::stages(4, 6.0).unwrap(), 10.0);
        gear.failure_cost = 200.0;
        gear.inspect_cost = Some(0.5);
        gear.age = Some(2);
        let mut settings = Settings::new(7, 12.0);
        settings.discount_rate = 0.02;
        let model = Model::new(Unit::new(vec![seal, gear], settings).unwrap());
        let mut options = Options {
            gap: 0.0,
            ..Options::default()
        };
        let cost = crate::solve::solve(&model, &options).unwrap().cost.total();

        let folder = tempfile::tempdir().unwrap();
        for formulation in [Formulation::Interval, Formulation::Bohlin] {
            options.formulation = formulation;
            for (format, name) in [(ModelFormat::Lp, "unit.lp"), (ModelFormat::Mps, "unit.mps")] {
                let text = export(&model, &options, format).unwrap();
                assert!(String::from_utf8_lossy(&text).contains("needs_stop_2_v_xel_3"));
                std::fs::write(folder.path().join(name), text).unwrap();
                let optimum = Highs::optimum_of_file(&folder.path().join(name));
                assert!(
                    (optimum - cost).abs() < 1e-6 * cost,
                    "{formulation:?} {name}: {optimum} against {cost}"
                );
            }
        }
    }
}
