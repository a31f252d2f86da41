//! The units that have a plan, as the blocks of the master.

use opportune_model::Plan;
use rayon::prelude::*;

use super::planners::{DatedPlanner, Planner, Stored};
use super::rows::Rows;
use super::unit::{FleetUnit, Given};
use crate::adaptive::{Outline, Respondent};
use crate::deadline::Deadline;
use crate::master::{Column, Offer, Problem, Request, StopRule, Subproblems, Terms};
use crate::solution::{SolveError, Status};

/// One unit that has a plan alone.
pub(super) struct Block {
    /// Its position in the fleet.
    pub(super) position: usize,
    /// That of its planner.
    pub(super) class: usize,
    /// What was proven of it alone. Only a reward can lower its cost below this bound.
    pub(super) bound: f64,
    pub(super) status: Status,
    /// The listed course of that plan.
    pub(super) course: Plan,
}

pub(super) struct Blocks {
    pub(super) units: Vec<FleetUnit>,
    /// In order of position.
    pub(super) blocks: Vec<Block>,
    pub(super) planners: Vec<Planner>,
    pub(super) rows: Rows,
}

/// The blocks, for as long as a search lasts.
pub(super) struct Asked<'a> {
    pub(super) blocks: &'a Blocks,
    pub(super) problem: &'a Problem,
    pub(super) deadline: Deadline<'a>,
}

/// Blocks of one class that have the same terms, and so are planned together.
struct Batch<'a> {
    terms: &'a Terms,
    blocks: Vec<usize>,
    /// For each, the request that it is in, and its place there.
    origins: Vec<(usize, usize)>,
}

impl Subproblems for Asked<'_> {
    type Plan = Stored;

    fn respond(
        &self,
        requests: &[Request],
        gap: f64,
    ) -> Result<Vec<Vec<Offer<Stored>>>, SolveError> {
        let batches = self.batches(requests);
        let answered = batches
            .par_iter()
            .with_max_len(1)
            .map(|batch| self.answer(batch, gap));
        let answered = answered.collect::<Result<Vec<_>, _>>()?;

        let mut placed = Vec::new();
        for (batch, offers) in batches.iter().zip(answered) {
            let rewards = self.blocks.rows.rewards(batch.terms);
            for ((&block, &origin), mut offer) in
                batch.blocks.iter().zip(&batch.origins).zip(offers)
            {
                offer.bound = offer.bound.max(self.blocks.blocks[block].bound - rewards);
                placed.push((origin, offer));
            }
        }
        placed.sort_by_key(|&(origin, _)| origin);
        let mut offers = placed.into_iter().map(|(_, offer)| offer);
        let by_request = requests
            .iter()
            .map(|own| offers.by_ref().take(own.blocks.len()).collect());
        Ok(by_request.collect())
    }
}

impl Asked<'_> {
    fn batches<'a>(&self, requests: &'a [Request]) -> Vec<Batch<'a>> {
        let mut by_class = Vec::from_iter(self.blocks.planners.iter().map(|_| Vec::<Batch>::new()));
        for (number, Request { blocks, terms }) in requests.iter().enumerate() {
            for (place, &block) in blocks.iter().enumerate() {
                let batches = &mut by_class[self.blocks.blocks[block].class];
                let is_of_request =
                    |own: &Batch| own.origins.last().is_some_and(|last| last.0 == number);
                let known = batches
                    .iter()
                    .rposition(|own| is_of_request(own) || own.terms == terms);
                let position = known.unwrap_or_else(|| {
                    batches.push(Batch {
                        terms,
                        blocks: Vec::new(),
                        origins: Vec::new(),
                    });
                    batches.len() - 1
                });
                batches[position].blocks.push(block);
                batches[position].origins.push((number, place));
            }
        }
        by_class.into_iter().flatten().collect()
    }

    fn answer(&self, batch: &Batch, gap: f64) -> Result<Vec<Offer<Stored>>, SolveError> {
        let Block {
            position, class, ..
        } = self.blocks.blocks[batch.blocks[0]];
        match &self.blocks.planners[class] {
            Planner::Dated(planner) => Ok(vec![self.dated(planner, position, batch.terms, gap)?]),
            Planner::Adaptive(respondent) => Ok(self.adaptive(respondent, batch, gap)),
        }
    }

    fn dated(
        &self,
        planner: &DatedPlanner,
        position: usize,
        terms: &Terms,
        gap: f64,
    ) -> Result<Offer<Stored>, SolveError> {
        let Blocks { units, rows, .. } = self.blocks;
        if let Some(Given::Dates(plan)) = &units[position].given {
            let column = self.blocks.dated_column(planner, position, plan, &[]);
            let bound = column.priced(&terms.prices, &terms.joining);
            return Ok(Offer {
                bound,
                best: Some((column, Stored::Dates(plan.clone()))),
            });
        }
        let mut tolls = rows.tolls(position, terms);
        rows.bar_oversized_work(position, &self.problem.rows, &mut tolls);
        let response = planner.respond(tolls, &terms.decisions, gap, self.deadline)?;
        let best = response
            .best
            .filter(|plan| planner.allows(plan))
            .map(|plan| {
                let column = self
                    .blocks
                    .dated_column(planner, position, &plan, &terms.stops);
                (column, Stored::Dates(plan))
            });
        Ok(Offer {
            bound: response.bound,
            best,
        })
    }

    fn adaptive(&self, respondent: &Respondent, batch: &Batch, gap: f64) -> Vec<Offer<Stored>> {
        let Blocks {
            units,
            blocks,
            rows,
            ..
        } = self.blocks;
        let positions = Vec::from_iter(batch.blocks.iter().map(|&block| blocks[block].position));
        let members = Vec::from_iter(positions.iter().map(|&at| &units[at].unit));
        let given: Option<Vec<_>> = positions.iter().map(|&at| units[at].calendar()).collect();
        let mut tolls = rows.tolls(positions[0], batch.terms);
        if batch.terms.is_cautious {
            rows.bar_oversized_work(positions[0], &self.problem.rows, &mut tolls);
        }
        let responses = respondent.respond(
            &members,
            given.as_deref(),
            &tolls,
            (gap, self.deadline),
            |member, recipe, outline| {
                let relies_on = |step| recipe.relies_on_campaign(step);
                let column = rows.column(positions[member], members[member], outline, relies_on);
                (column, Stored::Recipe(recipe))
            },
        );
        let offers = responses.into_iter().map(|own| Offer {
            bound: own.bound,
            best: own.best,
        });
        offers.collect()
    }
}

impl Blocks {
    /// The column of a first plan, which counts on no other unit's campaigns.
    pub(super) fn first_column(&self, block: usize, outline: Outline) -> Column {
        let Block {
            position, class, ..
        } = self.blocks[block];
        match &self.planners[class] {
            Planner::Dated(planner) => self.dated_column(planner, position, &outline.listed, &[]),
            Planner::Adaptive(_) => {
                self.rows
                    .column(position, &self.units[position].unit, outline, |_| false)
            }
        }
    }

    /// With the stops that these `rules` force, by step.
    pub(super) fn dated_column(
        &self,
        planner: &DatedPlanner,
        position: usize,
        plan: &Plan,
        rules: &[StopRule],
    ) -> Column {
        let forced = (0..rules.len()).filter(|&step| rules[step] == StopRule::Forced);
        let outline = planner.outline(plan, forced);
        Column {
            decisions: planner.decisions(plan),
            ..self
                .rows
                .column(position, planner.model.unit(), outline, |_| false)
        }
    }
}
