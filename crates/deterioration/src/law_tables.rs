//! What parts with one wear law share, whatever they cost.

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use ndarray::Array2;

use crate::discount::Discount;
use crate::law::WearLaw;
use crate::long_run::{Derivation, LongRun, StateRisks, Terms};
use crate::mid_step::{BlockReplacement, MidStepRenewal};
use crate::risk::{FailureMode, Risk};
use crate::state::{LastObservation, State};

/// All that [`LawTables`] depend on.
#[derive(Debug, Clone, PartialEq)]
pub struct LawSpec {
    law: WearLaw,
    mode: FailureMode,
    discount: Discount,
    is_inspectable: bool,
    min_life: usize,
    max_life: Option<usize>,
    longest_given_wait: usize,
    horizon: usize,
    runs_on: bool,
}

impl LawSpec {
    /// For intervals of up to `horizon` steps, and past it if the part `runs_on`.
    pub fn new(risk: &Risk, terms: &Terms, horizon: usize, runs_on: bool) -> Self {
        let given_waits = terms.strategy.iter().flatten();
        Self {
            law: risk.law.clone(),
            mode: risk.mode,
            discount: risk.discount,
            is_inspectable: terms.inspect_cost.is_some() && risk.law.has_condition(),
            min_life: terms.min_life,
            max_life: risk.law.life_limit(terms.max_life),
            longest_given_wait: given_waits.copied().max().unwrap_or(0),
            horizon,
            runs_on,
        }
    }
}

// The parameters of a law are checked, so none is NaN.
impl Eq for LawSpec {}

impl Hash for LawSpec {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.min_life, self.max_life, self.horizon).hash(hasher);
        let mut add = |number: f64| number.abs().to_bits().hash(hasher);
        match &self.law {
            WearLaw::Fixed { .. } => {}
            WearLaw::Weibull { shape, scale } => add(shape * scale),
            WearLaw::Stages { life, .. } => add(*life),
            WearLaw::UnequalStages { stays } => add(stays.life()),
            WearLaw::Markov { matrix } => add(matrix.diag().sum()),
            WearLaw::AgeingMarkov { chain } => add(chain.at(0).diag().sum()),
            WearLaw::Gamma { process } | WearLaw::Normal { process } => {
                add(process.rate * process.sigma / process.failure_level);
            }
        }
    }
}

/// The chances of failure and of each state, from which each part's costs follow.
#[derive(Debug)]
pub struct LawTables {
    spec: LawSpec,
    pub(crate) lookahead: usize,
    /// The last step that an outlook covers.
    pub(crate) span: usize,
    longest_wait: usize,
    pub(crate) weights: Vec<f64>,
    pub(crate) annuities: Vec<f64>,
    /// φ_s of a new part that is renewed at the end of the step.
    step_end_failures: Vec<f64>,
    /// A part's costs decide which of the two it needs.
    at_step_end: OnceLock<Chances>,
    in_mid_step: OnceLock<Chances>,
}

#[derive(Debug)]
struct Chances {
    /// φ_s of a new part.
    new_failures: Vec<f64>,
    /// π_s of a new part; `None` if it cannot be inspected.
    new_states: Option<Array2<f64>>,
    /// φ_s from each working state, if it can be inspected.
    failures_by_state: Vec<Vec<f64>>,
}

/// One part's costs, applied to the tables of its law.
pub(crate) struct Priced<'a> {
    pub(crate) risk: Risk,
    pub(crate) terms: Terms,
    pub(crate) new_risk: Vec<f64>,
    pub(crate) new_states: Option<&'a Array2<f64>>,
    pub(crate) state_risks: StateRisks,
    pub(crate) long_run: LongRun,
}

impl LawTables {
    /// Computes what every part of this `spec` needs.
    pub fn new(spec: LawSpec) -> Self {
        let limits = Terms {
            min_life: spec.min_life,
            max_life: spec.max_life,
            ..Terms::default()
        };
        let lookahead = limits.lookahead(&spec.law);
        let span = spec.horizon + if spec.runs_on { lookahead } else { 0 };
        let longest_wait = lookahead.max(spec.longest_given_wait);
        let reach = span.max(longest_wait);
        let free = Risk::new(spec.law.clone(), spec.mode, spec.discount);
        Self {
            lookahead,
            span,
            longest_wait,
            weights: spec.discount.weights(reach),
            annuities: spec.discount.annuities(reach),
            step_end_failures: free.failure_chances(LastObservation::NEW, span.max(lookahead)),
            at_step_end: OnceLock::new(),
            in_mid_step: OnceLock::new(),
            spec,
        }
    }

    /// About how many numbers it holds, once it is used.
    pub fn size(&self) -> usize {
        let columns = if self.spec.is_inspectable {
            self.spec.law.states()
        } else {
            1
        };
        (2 * columns + 2) * self.weights.len()
    }

    /// The [long-run rule](crate::Coefficients::long_run) of a part with this spec, for its
    /// warnings. `None` if no δ is given and the rule surely acts before the lookahead, which is far
    /// quicker to show than the rule is to find.
    pub fn notable_long_run(&self, mut risk: Risk, mut terms: Terms) -> Option<LongRun> {
        self.adapt(&mut risk, &mut terms);
        let is_plain = terms.delay_gain.is_none() && self.surely_acts_early(&risk, &terms);
        (!is_plain).then(|| self.price_adapted(risk, terms).long_run)
    }

    /// A rule that first acts at the lookahead U ends its cycle within U more steps, so its cost
    /// per step is at least (c′ + R(U))/(A(U) + α^U·A(U)). This looks for an age that beats that.
    fn surely_acts_early(&self, risk: &Risk, terms: &Terms) -> bool {
        let last = self.lookahead;
        let risks = risk.costs_of(
            LastObservation::NEW,
            &self.chances(risk).new_failures[..=last],
        );
        let longest = self.annuities[last] * (1.0 + self.weights[last]);
        let bound = (terms.renewal_cost + risks[last]) / longest;
        let mut ages = terms.min_life.max(1)..last;
        ages.any(|age| terms.renewal_cost + risks[age] < bound * self.annuities[age])
    }

    pub(crate) fn price(&self, mut risk: Risk, mut terms: Terms) -> Priced<'_> {
        self.adapt(&mut risk, &mut terms);
        self.price_adapted(risk, terms)
    }

    /// Adds what the law implies to the `terms`, and decides when a failed part is new again.
    fn adapt(&self, risk: &mut Risk, terms: &mut Terms) {
        terms.inspect_cost = terms.inspect_cost.filter(|_| self.spec.is_inspectable);
        terms.max_life = self.spec.max_life;
        risk.mid_step = None;
        let alone = BlockReplacement {
            risk,
            terms,
            span: self.span,
        };
        risk.mid_step = MidStepRenewal::if_it_matters(&alone, &self.step_end_failures);
    }

    fn price_adapted(&self, risk: Risk, terms: Terms) -> Priced<'_> {
        let chances = self.chances(&risk);
        let new_risk = risk.costs_of(LastObservation::NEW, &chances.new_failures);
        let by_state = chances.failures_by_state.iter().enumerate();
        let state_risks = by_state.map(|(index, failures)| {
            let origin = LastObservation::seen(State::from_index(index), 0, 0);
            risk.costs_of(origin, failures)
        });
        let state_risks = StateRisks(state_risks.collect());
        let new_states = chances.new_states.as_ref();
        let long_run = Derivation {
            terms: &terms,
            lookahead: self.lookahead,
            weights: &self.weights,
            annuities: &self.annuities,
            new_risk: &new_risk,
            new_states,
            state_risks: &state_risks,
        }
        .solve();
        Priced {
            risk,
            terms,
            new_risk,
            new_states,
            state_risks,
            long_run,
        }
    }

    fn chances(&self, risk: &Risk) -> &Chances {
        let steps = self.span.max(self.lookahead);
        let is_inspectable = self.spec.is_inspectable;
        let with = |new_failures| Chances {
            new_failures,
            new_states: is_inspectable.then(|| risk.state_chances(LastObservation::NEW, steps)),
            failures_by_state: if is_inspectable {
                risk.failures_by_state(self.longest_wait)
            } else {
                Vec::new()
            },
        };
        if risk.renews_in_mid_step() {
            self.in_mid_step
                .get_or_init(|| with(risk.failure_chances(LastObservation::NEW, steps)))
        } else {
            self.at_step_end
                .get_or_init(|| with(self.step_end_failures.clone()))
        }
    }
}
