//! Everything that a plan needs to know about one part, as tables over the steps of an interval.

use std::ops::Range;

use ndarray::Array2;

use crate::law_tables::{LawSpec, LawTables, Priced};
use crate::long_run::{LongRun, StateRisks, Terms};
use crate::risk::{FailureMode, Risk};
use crate::state::{LastObservation, State};

/// How a planned replacement moves after an inspection.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Strategy {
    /// What it is worth to put a replacement off by one step (δ).
    pub delay_gain: f64,
    /// The steps from an inspection to the replacement, for each result (u(k)).
    pub waits: Vec<usize>,
    /// The longest of them, within which a planned replacement follows an inspection (T″).
    pub longest_wait: usize,
}

/// The tables of an interval that starts from one [`LastObservation`].
///
/// Costs are present values at the start of the interval.
#[derive(Debug, Clone)]
pub struct Outlook {
    origin: LastObservation,
    risk: Vec<f64>,
    /// Σ_k π_s(k)·N_k(u(k)), under the part's strategy.
    reaction: Vec<f64>,
    /// The same with the derived δ and the best waits, for inspections past the horizon.
    long_run_reaction: Vec<f64>,
    informative_steps: Range<usize>,
}

impl Outlook {
    /// Where the interval starts.
    pub fn origin(&self) -> LastObservation {
        self.origin
    }

    /// The steps into the interval at which an inspection is offered. With derived waits, those are
    /// from the first to the last at which two possible results lead to different waits.
    pub fn informative_steps(&self) -> Range<usize> {
        self.informative_steps.clone()
    }

    /// How many numbers it holds.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.risk.len() + self.reaction.len() + self.long_run_reaction.len()
    }

    /// R(`steps`).
    ///
    /// # Panics
    /// Past the horizon of the [`Coefficients`].
    #[inline]
    pub fn risk(&self, steps: usize) -> f64 {
        self.risk[steps]
    }
}

/// How a last interval that has had its inspection goes on past the horizon: the result of
/// [`Coefficients::run_on`]. Costs are present values at the start of the interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RunOn {
    /// The steps from the horizon to the replacement.
    pub steps: usize,
    /// The [information cost](Coefficients::information) of the inspection before the horizon.
    pub information: f64,
    /// The [price of the wear left](Coefficients::end_after) at the horizon.
    pub end: f64,
}

/// The risk, inspection gains and end values of a part over a horizon.
///
/// Methods that take a number of steps panic past that horizon.
#[derive(Debug, Clone)]
pub struct Coefficients {
    risk: Risk,
    terms: Terms,
    /// The last step that an outlook covers.
    span: usize,
    weights: Vec<f64>,
    annuities: Vec<f64>,
    state_risks: StateRisks,
    long_run: LongRun,
    strategy: Option<Strategy>,
    new: Outlook,
}

impl Coefficients {
    /// The tables for intervals of up to `horizon` steps, and past it if the part `runs_on`.
    pub fn new(risk: Risk, terms: Terms, horizon: usize, runs_on: bool) -> Self {
        let law = LawTables::new(LawSpec::new(&risk, &terms, horizon, runs_on));
        Self::from_law(&law, risk, terms)
    }

    /// The same, from tables that were made for this `risk` and these `terms`, or for ones that
    /// differ only in their costs.
    #[doc(hidden)]
    pub fn from_law(law: &LawTables, risk: Risk, terms: Terms) -> Self {
        let Priced {
            risk,
            terms,
            new_risk,
            new_states,
            state_risks,
            long_run,
        } = law.price(risk, terms);
        let lookahead = law.lookahead;
        let strategy = terms.inspect_cost.map(|_| {
            let delay_gain = terms.delay_gain.unwrap_or(long_run.cost_per_step);
            let mut waits = terms.strategy.clone().unwrap_or_else(|| {
                let waits = state_risks.best_waits(delay_gain, &law.annuities, lookahead);
                waits.iter().map(|within| within[lookahead]).collect()
            });
            waits.resize(risk.law.states(), 0);
            let longest_wait = waits.iter().copied().max().unwrap_or(0);
            Strategy {
                delay_gain,
                waits,
                longest_wait,
            }
        });
        let new = Outlook {
            origin: LastObservation::NEW,
            risk: new_risk,
            reaction: vec![],
            long_run_reaction: vec![],
            informative_steps: 0..0,
        };
        let mut tables = Self {
            risk,
            terms,
            span: law.span,
            weights: law.weights.clone(),
            annuities: law.annuities.clone(),
            state_risks,
            long_run,
            strategy,
            new,
        };
        if let Some(states) = new_states {
            (tables.new.reaction, tables.new.long_run_reaction) = tables.reactions(states, 0);
            tables.new.informative_steps = tables.informative_steps(states, 0);
        }
        tables
    }

    /// The law and running costs behind the tables.
    pub fn risk(&self) -> &Risk {
        &self.risk
    }

    /// The costs and limits behind the tables.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The part's cheapest long-run rule, which gives the derived δ.
    pub fn long_run(&self) -> LongRun {
        self.long_run
    }

    /// δ and u(k), given or derived; `None` if the part cannot be inspected.
    pub fn strategy(&self) -> Option<&Strategy> {
        self.strategy.as_ref()
    }

    /// u(`found`), cut so that a part of this `age` keeps its `max_life`.
    pub fn wait(&self, found: State, age: usize) -> Option<usize> {
        let wait = self.strategy.as_ref()?.waits.get(found.index())?;
        Some(self.terms.life_left(age).min(*wait))
    }

    /// The tables of an interval that starts with a replacement.
    pub fn when_new(&self) -> &Outlook {
        &self.new
    }

    /// The tables of an interval that starts from `origin`.
    pub fn outlook(&self, origin: LastObservation) -> Outlook {
        if origin == LastObservation::NEW {
            return self.new.clone();
        }
        let mut outlook = Outlook {
            origin,
            risk: self.risk.expected_costs(origin, self.span),
            reaction: Vec::new(),
            long_run_reaction: Vec::new(),
            informative_steps: 0..0,
        };
        if self.strategy.is_some() {
            let states = self.risk.state_chances(origin, self.span);
            (outlook.reaction, outlook.long_run_reaction) = self.reactions(&states, origin.age);
            outlook.informative_steps = self.informative_steps(&states, origin.age);
        }
        outlook
    }

    /// The information cost of an inspection `before` steps into an interval (s), with the planned
    /// replacement `after` more steps (u): C⁽¹⁾ from new, C⁽²⁾ from history. Gains are negative.
    ///
    /// It is 0 for a part that cannot be inspected.
    #[inline]
    pub fn information(&self, outlook: &Outlook, before: usize, after: usize) -> f64 {
        let Some(strategy) = &self.strategy else {
            return 0.0;
        };
        let reacting = outlook.reaction[before] + strategy.delay_gain * self.annuities[after];
        self.weights[before] * reacting - (outlook.risk[before + after] - outlook.risk[before])
    }

    /// Of the `steps` into an interval, the one at which an inspection costs least with all that
    /// follows from it. The planned replacement's date doesn't change which that is.
    ///
    /// It is the first s that minimises R(s) + α^s·(b + Σ_k π_s(k)·N_k) − δ·A(s). There is none if
    /// the part cannot be inspected, or the range is empty.
    pub fn best_inspection(&self, outlook: &Outlook, steps: Range<usize>) -> Option<usize> {
        let (gain, inspect_cost) = (self.strategy.as_ref()?.delay_gain, self.terms.inspect_cost?);
        let mut best = (f64::INFINITY, None);
        for step in steps {
            let cost = outlook.risk[step]
                + self.weights[step] * (inspect_cost + outlook.reaction[step])
                - gain * self.annuities[step];
            if cost < best.0 {
                best = (cost, Some(step));
            }
        }
        best.1
    }

    /// The report's α: the part of R(`steps`) that shorter windows have counted already.
    pub fn risk_correction(&self, steps: usize) -> f64 {
        let shorter = |by| self.new.risk[steps.saturating_sub(by)];
        shorter(1) + self.risk.discount.factor() * (shorter(1) - shorter(2))
    }

    /// The report's β: the part of C⁽¹⁾(`before`, `after`) that shorter windows have counted
    /// already.
    pub fn information_correction(&self, before: usize, after: usize) -> f64 {
        let cost = |before, after| {
            if before == 0 || after == 0 {
                0.0
            } else {
                self.information(&self.new, before, after)
            }
        };
        let (later_start, sooner_end) = (before.saturating_sub(1), after.saturating_sub(1));
        cost(before, sooner_end)
            + self.risk.discount.factor()
                * (cost(later_start, after) - cost(later_start, sooner_end))
    }

    /// The price of the wear left at the horizon, `elapsed` steps into an interval that has had no
    /// inspection. It is 0 for a new part.
    ///
    /// # Panics
    /// If the tables were not built to run on.
    pub fn end(&self, outlook: &Outlook, elapsed: usize) -> f64 {
        let (soonest, latest) = self.replacement_window(outlook, elapsed);
        let mut least = f64::INFINITY;
        for steps in 0..=latest {
            let replaced = self.end_after(outlook, elapsed, steps);
            if steps >= soonest {
                least = least.min(replaced);
            }
            let step = elapsed + steps;
            if let Some(inspect_cost) = self.terms.inspect_cost.filter(|_| step > 0) {
                let reacting = inspect_cost + outlook.long_run_reaction[step];
                least = least.min(replaced + self.weights[step] * reacting);
            }
        }
        least
    }

    /// The best replacement at or past the horizon for an interval that was inspected at step
    /// `inspected` of its `elapsed`. `None` if the part cannot be inspected, or no replacement
    /// within its life limits can follow within the longest wait.
    ///
    /// # Panics
    /// If the tables were not built to run on.
    pub fn run_on(&self, outlook: &Outlook, elapsed: usize, inspected: usize) -> Option<RunOn> {
        let strategy = self.strategy.as_ref()?;
        let (soonest, latest) = self.replacement_window(outlook, elapsed);
        let latest = latest.min((inspected + strategy.longest_wait).checked_sub(elapsed)?);
        if latest < soonest {
            return None;
        }
        // The risk cancels between the two terms, which leaves (given δ − derived δ)·A(steps).
        let steps = if strategy.delay_gain < self.long_run.cost_per_step {
            latest
        } else {
            soonest
        };
        Some(RunOn {
            steps,
            information: self.information(outlook, inspected, elapsed + steps - inspected),
            end: self.end_after(outlook, elapsed, steps),
        })
    }

    /// The soonest and latest steps past the horizon at which a replacement keeps the rules.
    fn replacement_window(&self, outlook: &Outlook, elapsed: usize) -> (usize, usize) {
        let age = outlook.origin.age + elapsed;
        let latest = self.terms.life_left(age).min(self.long_run.lookahead);
        (self.terms.min_life.saturating_sub(age).min(latest), latest)
    }

    /// The price of the wear left at the horizon, `elapsed` steps into an interval, if the part is
    /// replaced `steps` later. At most the lookahead (U) of those count.
    ///
    /// With e = `elapsed` and u = `steps`, it is R(e + u) − R(e) + α^e·(c′ − δ·A(u)), with the
    /// derived δ. [`Coefficients::end`] chooses u, and may add an inspection.
    ///
    /// # Panics
    /// If the tables were not built to run on.
    pub fn end_after(&self, outlook: &Outlook, elapsed: usize, steps: usize) -> f64 {
        let steps = steps.min(self.long_run.lookahead);
        let credit = self.long_run.cost_per_step * self.annuities[steps];
        outlook.risk[elapsed + steps] - outlook.risk[elapsed]
            + self.weights[elapsed] * (self.terms.renewal_cost - credit)
    }

    /// An inspection that always leads to one action only moves a replacement off the plan's stops,
    /// for which the information cost would give it credit.
    fn informative_steps(&self, states: &Array2<f64>, age: usize) -> Range<usize> {
        if self.terms.strategy.is_some() {
            return 0..self.span + 1;
        }
        let informative = (0..self.span + 1).map(|step| {
            let possible = states
                .row(step)
                .into_iter()
                .enumerate()
                .filter(|(_, chance)| **chance > 0.0);
            let mut waits =
                possible.map(|(state, _)| self.wait(State::from_index(state), age + step));
            let first = waits.next();
            waits.any(|wait| Some(wait) != first)
        });
        let first = informative
            .clone()
            .position(|is_informative| is_informative);
        let last = informative
            .clone()
            .rposition(|is_informative| is_informative);
        first
            .zip(last)
            .map_or(0..0, |(first, last)| first..last + 1)
    }

    /// Σ_k π_s(k)·N_k for each s: under the strategy, and under the long-run rule.
    fn reactions(&self, states: &Array2<f64>, age: usize) -> (Vec<f64>, Vec<f64>) {
        let Some(strategy) = &self.strategy else {
            return (vec![], vec![]);
        };
        let LongRun {
            cost_per_step,
            lookahead,
            ..
        } = self.long_run;
        let best_waits = self
            .state_risks
            .best_waits(cost_per_step, &self.annuities, lookahead);
        let failed = self.risk.law.failed().index();
        let downtime = match self.risk.mode {
            FailureMode::Hidden => self.risk.downtime_cost,
            FailureMode::Evident => 0.0,
        };
        let rows = states.rows().into_iter().take(self.span + 1).enumerate();
        rows.map(|(step, chances)| {
            let life_left = self.terms.life_left(age + step);
            let failed_wait = self.annuities[strategy.waits[failed].min(life_left)];
            let mut given = chances[failed] * (downtime - strategy.delay_gain) * failed_wait;
            let mut derived = 0.0;
            for (state, risks) in self.state_risks.0.iter().enumerate() {
                let net = |wait: usize, gain: f64| risks[wait] - gain * self.annuities[wait];
                given +=
                    chances[state] * net(strategy.waits[state].min(life_left), strategy.delay_gain);
                derived += chances[state]
                    * net(best_waits[state][life_left.min(lookahead)], cost_per_step);
            }
            (given, derived)
        })
        .unzip()
    }
}
