//! The program as a file for any solver.

use crate::mip::formulation::Recipe;
use opportune_model::Model;

use crate::mip::highs::ffi::Highs;
use crate::{Options, SolveError};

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
    let network = crate::network(model, options)?;
    let mip = Recipe {
        named: true,
        ..Recipe::new(&network, options.formulation)
    }
    .build()
    .map_err(SolveError::refused)?;
    let (name, last_word) = match format {
        ModelFormat::Lp => ("model.lp", "end"),
        ModelFormat::Mps => ("model.mps", "ENDATA"),
    };
    // HiGHS writes only to a named file, and does not notice a full disk.
    let scratch_error =
        |error| SolveError::Internal(format!("could not write a temporary file: {error}"));
    let folder = tempfile::tempdir().map_err(scratch_error)?;
    let path = folder.path().join(name);
    Highs::load(mip)?.0.write(&path)?;
    let text = std::fs::read(&path).map_err(scratch_error)?;
    if !text
        .trim_ascii_end()
        .ends_with(format!("\n{last_word}").as_bytes())
    {
        return Err(scratch_error(std::io::ErrorKind::StorageFull.into()));
    }
    Ok(text)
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
        (gear.failure_cost, gear.inspect_cost, gear.age) = (200.0, Some(0.5), Some(2));
        let mut settings = Settings::new(7, 12.0);
        settings.discount_rate = 0.02;
        let model = Model::new(Unit::new(vec![seal, gear], settings).unwrap());
        let mut options = Options {
            gap: 0.0,
            ..Options::default()
        };
        let cost = crate::solve(&model, &options).unwrap().cost.total();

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
