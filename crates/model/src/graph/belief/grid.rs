//! The finite set of beliefs that results lead to, for each class of age and repairs.

use std::collections::HashMap;

use super::mixture::{Share, mixture, spread};
use crate::graph::node::Sighting;
use crate::hidden_chain::HiddenChain;

/// Beliefs are told apart by their chances of failure within up to so many steps.
const FURTHEST_LOOK: usize = 128;

/// Without exact mixtures, a belief this far from every point becomes one.
const FAR: f64 = 0.1;

/// But no class gains more points than this in that way.
const MOST_POINTS: usize = 24;

/// A belief just after a result.
#[derive(Debug, Clone)]
pub struct Posterior {
    /// The part's age and repairs then.
    pub class: Sighting,
    /// The chance of each cell.
    pub belief: Vec<f64>,
    /// How often some rules lead to it.
    pub weight: f64,
}

pub(super) struct Grid<'a> {
    chain: &'a HiddenChain,
    horizon: usize,
    /// Whether a belief is split into points that have just its mean.
    is_exact: bool,
    classes: HashMap<Sighting, Points>,
}

/// Those of one class. The first are the corners.
struct Points {
    beliefs: Vec<Vec<f64>>,
    spreads: Vec<f64>,
    profiles: Vec<Profile>,
    /// For each of some spans of time, the chance in each cell of having failed by its end.
    risks: Vec<Vec<f64>>,
    /// For points that are far from all others.
    room: usize,
}

/// What a belief says of failure.
struct Profile {
    /// The square roots of its chances within those spans, so that small ones count too.
    roots: Vec<f64>,
    /// The sum of the chances, which is linear in the belief.
    risk: f64,
}

impl Profile {
    fn distance_squared(&self, other: &Self) -> f64 {
        let pairs = self.roots.iter().zip(&other.roots);
        pairs.map(|(a, b)| (a - b).powi(2)).sum()
    }
}

impl<'a> Grid<'a> {
    pub(super) fn new(chain: &'a HiddenChain, horizon: usize, is_exact: bool) -> Self {
        Self {
            chain,
            horizon,
            is_exact,
            classes: HashMap::new(),
        }
    }

    pub(super) fn add(&mut self, seed: &Posterior) {
        self.of(seed.class).add(seed.belief.clone());
    }

    /// Adds up to `count` of the `candidates`, each time the one with the most weight × distance².
    pub(super) fn add_best(&mut self, candidates: &[Posterior], count: usize) -> Vec<Posterior> {
        const NEGLIGIBLE: f64 = 1e-9;
        let mut profiles = Vec::with_capacity(candidates.len());
        let mut scores = Vec::with_capacity(candidates.len());
        for candidate in candidates {
            let points = self.of(candidate.class);
            let profile = points.profile(&candidate.belief);
            let distances = points
                .profiles
                .iter()
                .map(|own| own.distance_squared(&profile));
            scores.push(candidate.weight * distances.fold(f64::INFINITY, f64::min));
            profiles.push(profile);
        }
        let mut chosen = Vec::new();
        while chosen.len() < count
            && let Some(best) = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
            && scores[best] > NEGLIGIBLE
        {
            for (position, other) in candidates.iter().enumerate() {
                if other.class == candidates[best].class {
                    let distance = profiles[position].distance_squared(&profiles[best]);
                    scores[position] = scores[position].min(other.weight * distance);
                }
            }
            self.add(&candidates[best]);
            chosen.push(candidates[best].clone());
        }
        chosen
    }

    /// The belief at this `position` in its `class`. A corner's is that of its cell.
    pub(super) fn belief(&mut self, class: Sighting, position: usize) -> &[f64] {
        &self.of(class).beliefs[position]
    }

    /// That of just this `belief`, which is added if it is new.
    pub(super) fn position(&mut self, class: Sighting, belief: &[f64]) -> usize {
        let points = self.of(class);
        let known = points.beliefs.iter().position(|own| own == belief);
        known.unwrap_or_else(|| {
            points.add(belief.to_vec());
            points.beliefs.len() - 1
        })
    }

    /// The points that stand for a `belief` of this `class`.
    pub(super) fn shares(&mut self, class: Sighting, belief: &[f64]) -> Vec<Share> {
        if let Some(cell) = belief.iter().position(|&chance| chance == 1.0) {
            return vec![(cell, 1.0)];
        }
        let is_exact = self.is_exact;
        let points = self.of(class);
        match is_exact {
            true => mixture(belief, &points.beliefs, &points.spreads),
            false => points.bracket(belief),
        }
    }

    fn of(&mut self, class: Sighting) -> &mut Points {
        let entry = self.classes.entry(class);
        entry.or_insert_with(|| Points::of_corners(self.chain, class.age, self.horizon))
    }
}

impl Points {
    fn of_corners(chain: &HiddenChain, age: usize, horizon: usize) -> Self {
        let cells = chain.cells();
        let spans = std::iter::successors(Some(1), |span| Some(2 * span));
        let spans = spans.take_while(|&span| span <= horizon.min(FURTHEST_LOOK));
        let mut points = Self {
            beliefs: Vec::new(),
            spreads: Vec::new(),
            profiles: Vec::new(),
            room: MOST_POINTS,
            risks: spans.map(|span| risks_within(chain, age, span)).collect(),
        };
        (0..cells).for_each(|cell| points.add(chain.corner(cell)));
        points
    }

    fn add(&mut self, belief: Vec<f64>) {
        self.spreads.push(spread(&belief));
        self.profiles.push(self.profile(&belief));
        self.beliefs.push(belief);
    }

    fn profile(&self, belief: &[f64]) -> Profile {
        let chances = self.risks.iter().map(|risks| {
            let terms = risks.iter().zip(belief).map(|(risk, chance)| risk * chance);
            terms.sum::<f64>()
        });
        let mut roots = Vec::from_iter(chances);
        let risk = roots.iter().sum();
        roots.iter_mut().for_each(|own| *own = own.sqrt());
        Profile { roots, risk }
    }

    /// The nearest points of less and of more risk, mixed to have just that of the `belief`. The
    /// nearest alone could let an inspection make the part younger, and an optimiser would see
    /// that.
    fn bracket(&mut self, belief: &[f64]) -> Vec<Share> {
        let profile = self.profile(belief);
        let mut nearest: [Option<(usize, f64)>; 2] = [None; 2];
        for (position, own) in self.profiles.iter().enumerate().skip(belief.len()) {
            let distance = own.distance_squared(&profile);
            if distance == 0.0 {
                return vec![(position, 1.0)];
            }
            let side = &mut nearest[usize::from(own.risk > profile.risk)];
            if side.is_none_or(|(_, least)| distance < least) {
                *side = Some((position, distance));
            }
        }
        let has_room = self.room > 0;
        match nearest {
            [Some((low, near)), Some((high, far))] if !has_room || near.min(far) < FAR * FAR => {
                let [below, above] = [low, high].map(|own| self.profiles[own].risk);
                let share = (profile.risk - below) / (above - below);
                vec![(low, 1.0 - share), (high, share)]
            }
            [Some((only, near)), None] | [None, Some((only, near))]
                if !has_room || near < (FAR / 4.0).powi(2) =>
            {
                vec![(only, 1.0)]
            }
            _ => {
                self.room = self.room.saturating_sub(1);
                self.add(belief.to_vec());
                vec![(self.beliefs.len() - 1, 1.0)]
            }
        }
    }
}

/// By cell, the chance that a part of this `age` has failed within so many `steps`.
fn risks_within(chain: &HiddenChain, age: usize, steps: usize) -> Vec<f64> {
    let mut risks = chain.corner(chain.cells() - 1);
    for step in (0..steps).rev() {
        let of_cell = |cell: usize| -> f64 {
            let onward = chain.row(cell, age + step).iter().zip(&risks);
            let terms = onward.skip(chain.best_after(cell));
            terms.map(|(chance, risk)| chance * risk).sum()
        };
        risks = (0..chain.cells()).map(of_cell).collect();
    }
    risks
}
