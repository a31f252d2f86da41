//! HiGHS, behind a safe interface. This is the only module with `unsafe` code.
//!
//! good_lp hands over the matrix alone: names, options, the starting solution and callbacks are
//! set here.

pub(crate) mod simplex;

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::time::Duration;

use good_lp::SolverModel;
use highs::{HighsModelStatus, HighsOptionValue, HighsSolutionStatus, SolvedModel};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use super::program::{Legend, Program};
use crate::solution::SolveError;

// The kinds of callback, as HiGHS numbers them.
const SIMPLEX_INTERRUPT: c_int = 1;
const INTERIOR_POINT_INTERRUPT: c_int = 2;
const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;
const USER_SOLUTION: c_int = 9;

/// By default, 0.999999 of a replacement would fit a budget that a whole one does not.
const FEASIBILITY_TOLERANCE: f64 = 1e-8;

/// Hears from HiGHS while it runs, perhaps on several threads.
pub(super) trait Listener: Sync {
    /// A solution to start from, the first time that HiGHS asks.
    ///
    /// `Highs_setSolution` would be simpler, but HiGHS 1.16 prices such a start in the presolved
    /// model without checking it there. A price that is too low then cuts off the optimum.
    fn start(&self) -> Option<Vec<f64>>;
    fn solution(&self, values: &[f64], objective: f64);
    fn bound(&self, bound: f64);
    fn must_stop(&self) -> bool;
}

pub(crate) struct HighsSettings {
    pub(crate) time_limit: Duration,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    /// Whether to skip presolve and the feasibility jump heuristic, which take seconds on a model
    /// of many arcs and remove almost nothing.
    pub(crate) skips_preprocessing: bool,
}

/// How a run ended. The listener has heard its best solution and its bound.
#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    Solved,
    Stopped,
    Infeasible,
}

pub(crate) struct Highs(highs::Model);

fn failure(doing: &str, cause: impl std::fmt::Debug) -> SolveError {
    SolveError::Internal(format!("HiGHS failed to {doing}: {cause:?}"))
}

fn check(status: HighsInt, doing: &str) -> Result<(), SolveError> {
    if status == highs_sys::STATUS_ERROR {
        Err(failure(doing, status))
    } else {
        Ok(())
    }
}

fn c_string(text: impl Into<Vec<u8>>) -> Result<CString, SolveError> {
    CString::new(text).map_err(|error| failure("take a name", error))
}

impl Highs {
    /// Loads a program. If its rows have names, so do its variables.
    pub(crate) fn load<L: Legend>(mip: Program<L>) -> Result<(Self, L), SolveError> {
        let row_names: Vec<_> = mip
            .rows
            .iter()
            .filter_map(|row| row.name().map(str::to_owned))
            .collect();
        let problem = mip.problem.using(good_lp::highs).with_all(mip.rows);
        let model = problem
            .try_into_inner()
            .map_err(|error| failure("load the model", error))?;
        let mut highs = Self(model);
        if !row_names.is_empty() {
            highs.set_names(&mip.columns, row_names)?;
        }
        Ok((highs, mip.columns))
    }

    fn set_names(
        &mut self,
        columns: &impl Legend,
        row_names: Vec<String>,
    ) -> Result<(), SolveError> {
        let model = self.0.as_mut_ptr();
        for (index, name) in (0..).zip(columns.names()) {
            let name = c_string(name)?;
            // SAFETY: the model is live, and HiGHS checks the index and copies the name.
            let status = unsafe { highs_sys::Highs_passColName(model, index, name.as_ptr()) };
            check(status, "name a variable")?;
        }
        for (index, name) in (0..).zip(row_names) {
            let name = c_string(name)?;
            // SAFETY: as above.
            let status = unsafe { highs_sys::Highs_passRowName(model, index, name.as_ptr()) };
            check(status, "name a row")?;
        }
        Ok(())
    }

    /// Writes the program in the format that the extension of `path` names.
    pub(crate) fn write(&mut self, path: &Path) -> Result<(), SolveError> {
        let path = c_string(path.as_os_str().as_encoded_bytes())?;
        // SAFETY: the model is live and the path outlives the call.
        let status = unsafe { highs_sys::Highs_writeModel(self.0.as_mut_ptr(), path.as_ptr()) };
        check(status, "write the model")
    }

    /// The optimum of a model file, from a fresh HiGHS that knows nothing but the file.
    #[cfg(test)]
    pub(crate) fn optimum_of_file(path: &Path) -> f64 {
        let mut model = highs::Model::new(highs::ColProblem::new());
        let path = c_string(path.as_os_str().as_encoded_bytes()).unwrap();
        // SAFETY: the model is live and the path outlives the call.
        let status = unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), path.as_ptr()) };
        check(status, "read").unwrap();
        model.set_option("mip_rel_gap", 0.0);
        let solved = model.solve();
        assert_eq!(solved.status(), HighsModelStatus::Optimal);
        solved.objective_value()
    }

    fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<(), SolveError> {
        self.0
            .try_set_option(option, value)
            .map_err(|error| failure(&format!("set {option}"), error))
    }

    fn configure(&mut self, settings: &HighsSettings, presolve: bool) -> Result<(), SolveError> {
        let threads = i32::try_from(settings.threads.max(1)).unwrap_or(1);
        let preprocesses = !settings.skips_preprocessing;
        let presolve = if presolve && preprocesses {
            "choose"
        } else {
            "off"
        };
        self.set("time_limit", settings.time_limit.as_secs_f64())?;
        self.set("mip_rel_gap", settings.gap)?;
        self.set("mip_feasibility_tolerance", FEASIBILITY_TOLERANCE)?;
        self.set("threads", threads)?;
        self.set("mip_heuristic_run_feasibility_jump", preprocesses)?;
        self.set("presolve", presolve)
    }

    /// Solves the program, and tells `listener` of each solution and bound.
    pub(super) fn run<L: Listener>(
        mut self,
        settings: &HighsSettings,
        presolve: bool,
        listener: &L,
    ) -> Result<Verdict, SolveError> {
        self.configure(settings, presolve)?;
        let user_data = std::ptr::from_ref(listener).cast_mut().cast();
        // SAFETY: `callback::<L>` only reads through `user_data`, and HiGHS calls it only during
        // the solve below, which `listener` outlives.
        let status = unsafe {
            highs_sys::Highs_setCallback(self.0.as_mut_ptr(), Some(callback::<L>), user_data)
        };
        check(status, "take a callback")?;
        for kind in [
            SIMPLEX_INTERRUPT,
            INTERIOR_POINT_INTERRUPT,
            IMPROVING_SOLUTION,
            MIP_INTERRUPT,
            USER_SOLUTION,
        ] {
            // SAFETY: the model is live.
            let status = unsafe { highs_sys::Highs_startCallback(self.0.as_mut_ptr(), kind) };
            check(status, "start a callback")?;
        }

        let solved = self
            .0
            .try_solve()
            .map_err(|error| failure("solve", error))?;
        conclude(&solved, listener)
    }
}

/// Tells `listener` the last solution and bound.
fn conclude(solved: &SolvedModel, listener: &impl Listener) -> Result<Verdict, SolveError> {
    match solved.status() {
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => {
            return Ok(Verdict::Infeasible);
        }
        HighsModelStatus::Optimal
        | HighsModelStatus::ReachedTimeLimit
        | HighsModelStatus::ReachedInterrupt => {}
        status => return Err(failure("solve", status)),
    }
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        listener.solution(solved.get_solution().columns(), solved.objective_value());
    }
    // A run that stops before its tree search starts leaves the bound unset, at 0.
    if solved.status() != HighsModelStatus::Optimal {
        return Ok(Verdict::Stopped);
    }
    let bound = solved.double_info_value(c"mip_dual_bound");
    listener.bound(bound.map_err(|error| failure("give its bound", error))?);
    Ok(Verdict::Solved)
}

unsafe extern "C" fn callback<L: Listener>(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    user_data: *mut c_void,
) {
    // SAFETY: `user_data` is the `&L` of `run`.
    let listener = unsafe { &*user_data.cast::<L>() };
    // SAFETY: HiGHS passes its own struct, or null.
    let output = unsafe { output.as_ref() };
    // SAFETY: as above.
    let input = unsafe { input.as_mut() };
    match (kind, output, input) {
        (IMPROVING_SOLUTION, Some(output), _) if !output.mip_solution.is_null() => {
            let length = usize::try_from(output.mip_solution_size).unwrap_or(0);
            // SAFETY: HiGHS keeps a solution of this length alive during the call.
            let values = unsafe { std::slice::from_raw_parts(output.mip_solution, length) };
            listener.solution(values, output.objective_function_value);
        }
        (
            MIP_INTERRUPT | SIMPLEX_INTERRUPT | INTERIOR_POINT_INTERRUPT,
            Some(output),
            Some(input),
        ) => {
            if kind == MIP_INTERRUPT {
                listener.bound(output.mip_dual_bound);
            }
            input.user_interrupt = c_int::from(listener.must_stop());
        }
        (USER_SOLUTION, _, Some(input)) => {
            if let Some(values) = listener.start() {
                let length = HighsInt::try_from(values.len()).unwrap_or(0);
                // SAFETY: `input` is the struct that HiGHS passed. It checks the length and
                // copies the values.
                let status =
                    unsafe { highs_sys::Highs_setCallbackSolution(input, length, values.as_ptr()) };
                // HiGHS sets this too, and then overwrites it from `input`.
                input.user_has_solution = c_int::from(status == highs_sys::STATUS_OK);
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use opportune_deterioration::WearLaw;
    use opportune_model::{Formulation, Model, Part, Plan, Settings, Unit};

    use super::*;
    use crate::mip::formulation;
    use crate::mip::formulation::spec::MipSpec;
    use crate::network::Network;
    use crate::options::Options;
    use crate::solve::solve;

    struct Starter {
        start: Mutex<Option<Vec<f64>>>,
        solutions_heard: Mutex<usize>,
    }

    impl Listener for Starter {
        fn start(&self) -> Option<Vec<f64>> {
            self.start.lock().unwrap().take()
        }

        fn solution(&self, _: &[f64], _: f64) {
            *self.solutions_heard.lock().unwrap() += 1;
        }

        fn bound(&self, _: f64) {}

        fn must_stop(&self) -> bool {
            false
        }
    }

    fn solutions_heard(network: &Network, start: Option<&Plan>) -> usize {
        let mip = formulation::build(MipSpec::new(network, Formulation::Interval)).unwrap();
        let (highs, columns) = Highs::load(mip).unwrap();
        let starter = Starter {
            start: Mutex::new(start.map(|plan| columns.values(plan))),
            solutions_heard: Mutex::new(0),
        };
        let settings = HighsSettings {
            time_limit: Duration::MAX,
            gap: 0.0,
            threads: 1,
            skips_preprocessing: true,
        };
        assert_eq!(highs.run(&settings, false, &starter), Ok(Verdict::Solved));
        starter.solutions_heard.into_inner().unwrap()
    }

    #[test]
    fn highs_takes_the_plan_that_it_is_given_to_start_from() {
        let mut gear = Part::new("gear", WearLaw::stages(4, 6.0).unwrap(), 10.0);
        gear.failure_cost = 200.0;
        gear.inspect_cost = Some(0.5);
        gear.inspection_needs_stop = true;
        gear.strategy = Some(vec![3, 1, 0, 0]);
        let model = Model::new(Unit::new(vec![gear], Settings::new(9, 12.0)).unwrap());
        let best = solve(&model, &Options::default()).unwrap().plan;
        let network = Network::new(&model, true, None);
        // From the optimum it has no poorer solutions to work through.
        assert!(solutions_heard(&network, Some(&best)) < solutions_heard(&network, None));
    }
}
