//! A whole fleet as one mixed-integer program: each unit's own, and the rows that tie them.
//!
//! With z a unit's planned stop, e a part's chance of an extra stop, and y a campaign that costs C:
//!
//! ```text
//! needs_campaign    z_ut ≤ y_t
//! has_stop          y_t ≤ Σ_u z_ut
//! pays_alone        a ≥ e − y_t,  where a costs C_t too
//! fleet_budget      Σ over the period of (Σ_u spending_ut + C_t·(y_t + Σ a)) ≤ limit
//! fleet_stops       Σ_u (z_ut + Σ e) ≤ limit
//! fleet_hours       Σ_u hours_ut ≤ limit
//! ```
//!
//! An adaptive unit may mix rules here, and its firm work has no row. So with any such unit the
//! optimum is only a bound.

use std::ops::Range;

use good_lp::{Constraint, Expression, ProblemVariables, Variable, VariableDefinition, variable};
use opportune_model::{Budget, Model, Plan, Resource, SharedLimit, SharedRules, Step};

use crate::adaptive::AdaptiveModel;
use crate::mip::export::{self, ModelFormat};
use crate::mip::formulation::columns::Columns;
use crate::mip::formulation::names::safe_name;
use crate::mip::formulation::spec::MipSpec;
use crate::mip::formulation::{self, MAX_COLUMNS};
use crate::mip::highs::program::{Legend, Program};
use crate::mip::highs::scaling::{CostScale, RowScale};
use crate::mip::unit_program::{StepUsage, UnitProgram};
use crate::network::Network;
use crate::options::Options;
use crate::solution::SolveError;

/// One unit of the program.
#[derive(Debug, Clone)]
pub struct ProgramUnit {
    /// Its position in the fleet.
    pub position: usize,
    /// What the names of its variables and rows begin with.
    pub name: String,
    /// Its model.
    pub model: Model,
    /// As if it were planned alone.
    pub options: Options,
    /// Whether it is written as an adaptive plan.
    pub is_adaptive: bool,
}

/// The program of some `units` under these `rules`, as a file with readable names.
///
/// # Errors
/// If it would be too large, or a unit cannot be written in the way that is asked for.
pub fn export_fleet(
    units: &[ProgramUnit],
    rules: &SharedRules,
    format: ModelFormat,
) -> Result<Vec<u8>, SolveError> {
    export::write(build(units, rules, CostScale::UNSCALED, true)?, format)
}

/// What the variables stand for.
#[derive(Default)]
pub(super) struct FleetColumns {
    /// Empty unless the program is named.
    names: Vec<String>,
    /// Each unit, with the positions of its variables.
    units: Vec<(UnitColumns, Range<usize>)>,
}

enum UnitColumns {
    Dated(Box<(Columns, Network)>),
    Adaptive(AdaptiveModel),
}

/// What a solution settles for one unit.
pub(super) enum Decided {
    Dates(Plan),
    Stops(Vec<Step>),
}

impl Legend for FleetColumns {
    fn names(&self) -> impl Iterator<Item = String> {
        self.names.iter().cloned()
    }

    fn start_from(&self, _: &Plan) -> Option<Vec<f64>> {
        None
    }
}

impl FleetColumns {
    /// By unit, from the `values` of a solution.
    pub(super) fn decided(&self, values: &[f64]) -> Vec<Decided> {
        let by_unit = self.units.iter().map(|(columns, range)| {
            let values = &values[range.clone()];
            match columns {
                UnitColumns::Dated(dated) => Decided::Dates(dated.0.plan(&dated.1, values)),
                UnitColumns::Adaptive(adaptive) => Decided::Stops(adaptive.stops_of(values)),
            }
        });
        by_unit.collect()
    }
}

pub(super) fn build(
    units: &[ProgramUnit],
    rules: &SharedRules,
    scale: CostScale,
    is_named: bool,
) -> Result<Program<FleetColumns>, SolveError> {
    let mut builder = Builder {
        rules,
        is_named,
        variables: ProblemVariables::new(),
        objective: Expression::default(),
        rows: Vec::new(),
        columns: FleetColumns::default(),
        usage: Vec::new(),
        campaigns: Vec::new(),
    };
    for unit in units {
        builder.add_unit(unit)?;
        if builder.variables.len() > MAX_COLUMNS {
            return Err(SolveError::Unsuitable(format!(
                "the fleet's model would have over {MAX_COLUMNS} variables; lower the horizon or \
                 the number of units"
            )));
        }
    }
    let model = &units[0].model;
    for step in (0..model.unit().horizon()).filter(|&step| rules.campaign_cost(step) > 0.0) {
        builder.add_campaign(step, model.weight(Step(step)));
    }
    for (position, limit) in rules.limits.iter().enumerate() {
        if limit.limit.is_finite() {
            builder.add_limit(position, limit, units);
        }
    }
    Ok(Program {
        problem: builder
            .variables
            .minimise(scale.objective(&builder.objective)?),
        rows: builder.rows,
        columns: builder.columns,
    })
}

struct Builder<'a> {
    rules: &'a SharedRules,
    is_named: bool,
    variables: ProblemVariables,
    objective: Expression,
    rows: Vec<Constraint>,
    columns: FleetColumns,
    /// By unit and step.
    usage: Vec<Vec<StepUsage>>,
    /// y_t, with its step.
    campaigns: Vec<(usize, Variable)>,
}

impl Builder<'_> {
    fn add_unit(&mut self, unit: &ProgramUnit) -> Result<(), SolveError> {
        let variables = std::mem::take(&mut self.variables);
        let first = variables.len();
        let columns = if unit.is_adaptive {
            let adaptive = AdaptiveModel::new(&unit.model)?;
            self.join(
                unit,
                adaptive.add_unit(&unit.options, variables, self.is_named)?,
            );
            UnitColumns::Adaptive(adaptive)
        } else {
            // No unit can spend more than all may. Saying so gives each period its own inspections.
            let budgets = self.rules.limits.iter().filter(|limit| {
                limit.resource == Resource::Money
                    && limit.limit.is_finite()
                    && limit.covers(unit.position)
            });
            let budgets = budgets.map(|limit| Budget::new(limit.steps.clone(), limit.limit));
            let network = Network::for_options(&unit.model.with_budgets(budgets), &unit.options)?;
            let spec = MipSpec {
                is_named: self.is_named,
                is_in_fleet: true,
                ..MipSpec::new(&network, unit.options.formulation)
            };
            let columns = self.join(unit, formulation::add_unit(spec, variables)?);
            UnitColumns::Dated(Box::new((columns, network)))
        };
        self.columns
            .units
            .push((columns, first..self.variables.len()));
        Ok(())
    }

    /// Takes in the `program` of a `unit`, and gives back its legend.
    fn join<L: Legend>(&mut self, unit: &ProgramUnit, program: UnitProgram<L>) -> L {
        let prefix = format!("unit_{}", safe_name(unit.position, &unit.name));
        if self.is_named {
            let names = program.columns.names();
            self.columns
                .names
                .extend(names.map(|name| format!("{prefix}_{name}")));
        }
        for row in program.rows {
            let name = format!("{prefix}_{}", row.name().unwrap_or_default());
            self.row(name, row);
        }
        self.variables = program.variables;
        self.objective += program.objective;
        self.usage.push(program.usage);
        program.columns
    }

    fn add_campaign(&mut self, step: usize, weight: f64) {
        let cost = self.rules.campaign_cost(step);
        let campaign = self.add(
            format!("campaign_{step}"),
            weight * cost,
            variable().binary(),
        );
        self.campaigns.push((step, campaign));
        let mut stops = Expression::default();
        for unit in 0..self.usage.len() {
            let StepUsage {
                stop, extra_stops, ..
            } = &self.usage[unit][step];
            let (stop, extra_stops) = (*stop, extra_stops.clone());
            stops += stop;
            let row = Expression::from(stop).leq(campaign);
            self.row(format!("needs_campaign_{}_{step}", unit + 1), row);
            for (number, extra) in extra_stops.into_iter().enumerate() {
                let place = format!("{}_{step}_{}", unit + 1, number + 1);
                let alone = self.add(
                    format!("alone_{place}"),
                    weight * cost,
                    variable().clamp(0, 1),
                );
                self.row(format!("pays_alone_{place}"), (alone + campaign).geq(extra));
                self.usage[unit][step].money.add_mul(cost, alone);
            }
        }
        self.row(format!("has_stop_{step}"), stops.geq(campaign));
    }

    fn add_limit(&mut self, position: usize, limit: &SharedLimit, units: &[ProgramUnit]) {
        let mut used = Expression::default();
        let covered = units
            .iter()
            .zip(&self.usage)
            .filter(|(unit, _)| limit.covers(unit.position));
        for (_, by_step) in covered {
            for usage in by_step.iter().take(limit.steps.end).skip(limit.steps.start) {
                match limit.resource {
                    Resource::Money => used += &usage.money,
                    Resource::Hours => used += &usage.hours,
                    _ => {
                        used += usage
                            .extra_stops
                            .iter()
                            .chain([&usage.stop])
                            .sum::<Expression>()
                    }
                }
            }
        }
        for &(step, campaign) in &self.campaigns {
            if limit.pays_for_campaign(step) {
                used.add_mul(self.rules.campaign_cost(step), campaign);
            }
        }
        let name = match limit.resource {
            Resource::Money => format!("fleet_budget_{}", position + 1),
            Resource::Hours => format!("fleet_hours_{}", limit.steps.start),
            _ => format!("fleet_stops_{}", limit.steps.start),
        };
        let scale = RowScale::new(&used, limit.limit);
        let used = scale.terms(&used, RowScale::CHANCE_WORK);
        self.row(name, used.leq(scale.scaled(limit.limit)));
    }

    fn add(&mut self, name: String, cost: f64, range: VariableDefinition) -> Variable {
        let variable = self.variables.add(range);
        self.objective.add_mul(cost, variable);
        self.columns.names.extend(self.is_named.then_some(name));
        variable
    }

    fn row(&mut self, name: String, row: Constraint) {
        self.rows.push(if self.is_named {
            row.set_name(name)
        } else {
            row
        });
    }
}
