//! HiGHS, behind a safe interface. This is the only module with `unsafe` code.
//!
//! good_lp hands over the matrix alone: names, options, the starting solution and callbacks are
//! set here.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::time::Duration;

use crate::mip::formulation::{Columns, Mip};
use good_lp::SolverModel;
use highs::{HighsModelStatus, HighsOptionValue, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use crate::SolveError;

const SIMPLEX_INTERRUPT: c_int = 1;
const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;
const USER_SOLUTION: c_int = 9;

/// Hears from HiGHS while it runs, perhaps on several threads.
pub(crate) trait Listener: Sync {
    /// A solution to start from, the first time that HiGHS asks.
    ///
    /// `Highs_setSolution` would be simpler, but HiGHS 1.16 prices such a start in the presolved
    /// model without checking it there. A price that is too low then cuts off the optimum.
    fn start(&self) -> Option<Vec<f64>>;
    fn solution(&self, values: &[f64], objective: f64);
    fn bound(&self, bound: f64);
    fn must_stop(&self) -> bool;
}

pub(crate) struct Limits {
    pub(crate) time: Duration,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    /// Whether to skip presolve and the opening heuristic, which take seconds on a model of many arcs
    /// and remove almost nothing.
    pub(crate) is_direct: bool,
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
    pub(crate) fn load(mip: Mip) -> Result<(Self, Columns), SolveError> {
        let row_names: Vec<_> = mip
            .rows
            .iter()
            .filter_map(|row| row.name().map(str::to_owned))
            .collect();
        let problem = mip.problem.using(good_lp::highs).with_all(mip.rows);
        let mut model = problem
            .try_into_inner()
            .map_err(|error| failure("load the model", error))?;
        if !row_names.is_empty() {
            for (index, name) in (0..).zip(mip.columns.names()) {
                // SAFETY: the model is live, and HiGHS checks the index and copies the name.
                let status = unsafe {
                    highs_sys::Highs_passColName(
                        model.as_mut_ptr(),
                        index,
                        c_string(name)?.as_ptr(),
                    )
                };
                check(status, "name a variable")?;
            }
            for (index, name) in (0..).zip(row_names) {
                // SAFETY: as above.
                let status = unsafe {
                    highs_sys::Highs_passRowName(
                        model.as_mut_ptr(),
                        index,
                        c_string(name)?.as_ptr(),
                    )
                };
                check(status, "name a row")?;
            }
        }
        Ok((Self(model), mip.columns))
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

    pub(crate) fn run<L: Listener>(
        mut self,
        limits: &Limits,
        presolve: bool,
        listener: &L,
    ) -> Result<Verdict, SolveError> {
        self.set("time_limit", limits.time.as_secs_f64())?;
        self.set("mip_rel_gap", limits.gap)?;
        // By default, 0.999999 of a replacement would fit a budget that a whole one does not.
        self.set("mip_feasibility_tolerance", 1e-8)?;
        self.set("threads", i32::try_from(limits.threads.max(1)).unwrap_or(1))?;

        self.set("mip_heuristic_run_feasibility_jump", !limits.is_direct)?;
        self.set(
            "presolve",
            if presolve && !limits.is_direct {
                "choose"
            } else {
                "off"
            },
        )?;
        let user_data = std::ptr::from_ref(listener).cast_mut().cast();
        // SAFETY: `callback::<L>` only reads through `user_data`, and HiGHS calls it only during
        // the solve below, which `listener` outlives.
        let status = unsafe {
            highs_sys::Highs_setCallback(self.0.as_mut_ptr(), Some(callback::<L>), user_data)
        };
        check(status, "take a callback")?;
        for kind in [
            SIMPLEX_INTERRUPT,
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
        listener.bound(
            solved
                .double_info_value(c"mip_dual_bound")
                .map_err(|error| failure("give its bound", error))?,
        );
        Ok(Verdict::Solved)
    }
}

unsafe extern "C" fn callback<L: Listener>(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    user_data: *mut c_void,
) {
    // SAFETY: `user_data` is the `&L` of `run`. HiGHS passes its own structs, or null.
    let (listener, output, input) =
        unsafe { (&*user_data.cast::<L>(), output.as_ref(), input.as_mut()) };
    match (kind, output, input) {
        (IMPROVING_SOLUTION, Some(output), _) if !output.mip_solution.is_null() => {
            let length = usize::try_from(output.mip_solution_size).unwrap_or(0);
            // SAFETY: HiGHS keeps a solution of this length alive during the call.
            let values = unsafe { std::slice::from_raw_parts(output.mip_solution, length) };
            listener.solution(values, output.objective_function_value);
        }
        (MIP_INTERRUPT | SIMPLEX_INTERRUPT, Some(output), Some(input)) => {
            if kind == MIP_INTERRUPT {
                listener.bound(output.mip_dual_bound);
            }
            input.user_interrupt = c_int::from(listener.must_stop());
        }
        (USER_SOLUTION, _, Some(input)) => {
            if let Some(values) = listener.start() {
                let length = HighsInt::try_from(values.len()).unwrap_or(0);
                // SAFETY: `input` is the struct that HiGHS passed. It checks the length and copies the values.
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

    use crate::mip::formulation::Recipe;
    use crate::network::Network;
    use opportune_deterioration::WearLaw;
    use opportune_model::{Formulation, Model, Part, Plan, Settings, Unit};

    use super::*;

    /// A start, and how many solutions were heard of.
    struct Starter(Mutex<Option<Vec<f64>>>, Mutex<usize>);

    impl Listener for Starter {
        fn start(&self) -> Option<Vec<f64>> {
            self.0.lock().unwrap().take()
        }

        fn solution(&self, _: &[f64], _: f64) {
            *self.1.lock().unwrap() += 1;
        }

        fn bound(&self, _: f64) {}

        fn must_stop(&self) -> bool {
            false
        }
    }

    #[test]
    fn highs_takes_the_plan_that_it_is_given_to_start_from() {
        let mut gear = Part::new("gear", WearLaw::stages(4, 6.0).unwrap(), 10.0);
        (
            gear.failure_cost,
            gear.inspect_cost,
            gear.inspection_needs_stop,
        ) = (200.0, Some(0.5), true);
        gear.strategy = Some(vec![3, 1, 0, 0]);
        let model = Model::new(Unit::new(vec![gear], Settings::new(9, 12.0)).unwrap());
        let best = crate::solve(&model, &crate::Options::default())
            .unwrap()
            .plan;
        let network = Network::new(&model, true, None);
        let solutions_heard = |start: Option<&Plan>| {
            let (highs, columns) = Highs::load(
                Recipe::new(&network, Formulation::Interval)
                    .build()
                    .unwrap(),
            )
            .unwrap();
            let starter = Starter(
                Mutex::new(start.map(|plan| columns.values(plan))),
                Mutex::new(0),
            );
            let limits = Limits {
                time: Duration::MAX,
                gap: 0.0,
                threads: 1,
                is_direct: true,
            };
            assert_eq!(highs.run(&limits, false, &starter), Ok(Verdict::Solved));
            starter.1.into_inner().unwrap()
        };
        // From the optimum it has no poorer solutions to work through.
        assert!(solutions_heard(Some(&best)) < solutions_heard(None));
    }
}
