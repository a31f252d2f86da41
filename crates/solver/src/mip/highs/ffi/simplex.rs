//! A linear program that grows between solves, each of which starts from the last basis.

use highs_sys::HighsInt;

use super::{Highs, check, failure};
use crate::solution::SolveError;

/// HiGHS then takes the primal simplex method after new columns, and the dual one otherwise.
const CHOOSE_STRATEGY: i32 = 0;

/// Some rows or some columns of a sparse matrix, with their ranges.
#[derive(Default)]
pub(crate) struct Vectors {
    /// Only columns have any.
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

/// An optimum.
pub(crate) struct Vertex {
    pub(crate) objective: f64,
    /// By column.
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    /// By row. That of an upper limit which binds is negative.
    pub(crate) duals: Vec<f64>,
}

/// It runs on the caller's thread, so it is for small programs.
pub(crate) struct Simplex(Highs);

impl Vectors {
    pub(crate) fn len(&self) -> usize {
        self.starts.len()
    }

    /// Begins a row, to which entries are then added.
    pub(crate) fn begin_row(&mut self, lower: f64, upper: f64) {
        self.lower.push(lower);
        self.upper.push(upper);
        self.starts.push(self.indices.len() as HighsInt);
    }

    pub(crate) fn begin_column(&mut self, cost: f64, lower: f64, upper: f64) {
        self.costs.push(cost);
        self.begin_row(lower, upper);
    }

    /// No `index` may be given twice.
    pub(crate) fn add_entry(&mut self, index: usize, value: f64) {
        self.indices.push(index as HighsInt);
        self.values.push(value);
    }
}

impl Simplex {
    pub(crate) fn new() -> Result<Self, SolveError> {
        let model = highs::Model::try_new(highs::ColProblem::new());
        let mut highs = Highs(model.map_err(|error| failure("make a model", error))?);
        highs.set("presolve", "off")?;
        highs.set("threads", 1)?;
        // The master is scaled already.
        highs.set("simplex_scale_strategy", 0)?;
        highs.set("simplex_strategy", CHOOSE_STRATEGY)?;
        Ok(Self(highs))
    }

    pub(crate) fn rows(&self) -> usize {
        self.0.0.num_rows()
    }

    pub(crate) fn columns(&self) -> usize {
        self.0.0.num_cols()
    }

    pub(crate) fn add_rows(&mut self, rows: &Vectors) -> Result<(), SolveError> {
        // SAFETY: the model is live, `Vectors` keeps its lists at these lengths, and HiGHS checks
        // the indices.
        let status = unsafe {
            highs_sys::Highs_addRows(
                self.0.0.as_mut_ptr(),
                rows.len() as HighsInt,
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.indices.len() as HighsInt,
                rows.starts.as_ptr(),
                rows.indices.as_ptr(),
                rows.values.as_ptr(),
            )
        };
        check(status, "add rows")
    }

    pub(crate) fn add_columns(&mut self, columns: &Vectors) -> Result<(), SolveError> {
        assert_eq!(columns.costs.len(), columns.len(), "a column has a cost");
        // SAFETY: as above.
        let status = unsafe {
            highs_sys::Highs_addCols(
                self.0.0.as_mut_ptr(),
                columns.len() as HighsInt,
                columns.costs.as_ptr(),
                columns.lower.as_ptr(),
                columns.upper.as_ptr(),
                columns.indices.len() as HighsInt,
                columns.starts.as_ptr(),
                columns.indices.as_ptr(),
                columns.values.as_ptr(),
            )
        };
        check(status, "add columns")
    }

    pub(crate) fn set_cost(&mut self, column: usize, cost: f64) -> Result<(), SolveError> {
        // SAFETY: the model is live, and HiGHS checks the index.
        let status = unsafe {
            highs_sys::Highs_changeColCost(self.0.0.as_mut_ptr(), column as HighsInt, cost)
        };
        check(status, "change a cost")
    }

    /// `None` if HiGHS reaches no optimum within these `seconds`, counted over all its solves.
    pub(crate) fn solve(&mut self, seconds: f64) -> Result<Option<Vertex>, SolveError> {
        self.0.set("time_limit", seconds)?;
        let mut vertex = Vertex {
            objective: 0.0,
            values: vec![0.0; self.columns()],
            reduced_costs: vec![0.0; self.columns()],
            duals: vec![0.0; self.rows()],
        };
        let model = self.0.0.as_mut_ptr();
        // SAFETY: the model is live. With an optimum, HiGHS fills lists of its own numbers of
        // columns and rows, and skips a null one.
        unsafe {
            highs_sys::Highs_run(model);
            if highs_sys::Highs_getModelStatus(model) != highs_sys::MODEL_STATUS_OPTIMAL {
                return Ok(None);
            }
            highs_sys::Highs_getSolution(
                model,
                vertex.values.as_mut_ptr(),
                vertex.reduced_costs.as_mut_ptr(),
                std::ptr::null_mut(),
                vertex.duals.as_mut_ptr(),
            );
            vertex.objective = highs_sys::Highs_getObjectiveValue(model);
        }
        Ok(Some(vertex))
    }
}
