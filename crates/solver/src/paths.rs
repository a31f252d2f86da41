//! Given the calendar of stops, each part's best plan is a shortest path over those stops.

use opportune_model::network::{Network, Span};

use crate::lanes::{LANES, Lanes};

/// The arcs of all parts, in blocks that are swept together.
pub(crate) struct Paths<'a> {
    pub(crate) network: &'a Network,
    pub(crate) blocks: Vec<Block>,
}

/// The arcs of up to eight parts. A spare lane runs from start to end for nothing.
pub(crate) struct Block {
    pub(crate) first: Vec<Lanes>,
    /// A row of `reach` lengths for each step, or one row for all.
    between: Vec<Lanes>,
    reach: usize,
    /// 0 if there is one row for all steps.
    row_stride: usize,
    pub(crate) last: Vec<Lanes>,
    pub(crate) never: Lanes,
    weights: Vec<f64>,
}

impl Block {
    fn new(network: &Network, parts: &[usize]) -> Self {
        let gather = |cost: &dyn Fn(usize) -> f64, spare: f64| {
            Lanes(std::array::from_fn(|lane| parts.get(lane).map_or(spare, |&part| cost(part))))
        };
        let by_step = |steps: usize, span: &dyn Fn(usize) -> Span| {
            (0..steps).map(|step| gather(&|part| network.cost(part, span(step)), f64::INFINITY)).collect()
        };
        let reach = parts.iter().map(|&part| network.parts[part].reach).max().unwrap_or(0);
        let is_steady = parts.iter().all(|&part| network.is_steady(part));
        let rows = if is_steady { 1 } else { network.horizon() };
        Self {
            first: by_step(network.horizon(), &|step| Span { from: None, to: Some(step) }),
            between: by_step(rows * reach, &|index| Span {
                from: Some(index / reach),
                to: Some(index / reach + index % reach),
            }),
            reach,
            row_stride: if is_steady { 0 } else { reach },
            last: by_step(network.horizon(), &|step| Span { from: Some(step), to: None }),
            never: gather(&|part| network.parts[part].never, 0.0),
            weights: if is_steady { network.weights.clone() } else { vec![1.0; network.horizon()] },
        }
    }

    #[inline(always)]
    pub(crate) fn reaches(&self, from: usize, to: usize) -> bool {
        to - from < self.reach
    }

    #[inline(always)]
    pub(crate) fn arc(&self, from: usize, to: usize) -> Lanes {
        self.between[from * self.row_stride + to - from] * self.weights[from]
    }

    /// The least cost up to a replacement at `step`, given that cost for each `earlier` stop.
    #[inline(always)]
    pub(crate) fn arrival(&self, earlier: &[usize], arrivals: &[Lanes], step: usize) -> Lanes {
        let near = earlier.iter().zip(arrivals).rev().take_while(|(from, _)| self.reaches(**from, step));
        near.fold(self.first[step], |least, (&from, &arrival)| least.min(arrival + self.arc(from, step)))
    }

    /// The least cost from a replacement at `step` on, given that cost for each `later` stop.
    #[inline(always)]
    pub(crate) fn departure(&self, later: &[usize], departures: &[Lanes], step: usize) -> Lanes {
        let near = later.iter().zip(departures).take_while(|(to, _)| self.reaches(step, **to));
        near.fold(self.last[step], |least, (&to, &departure)| least.min(self.arc(step, to) + departure))
    }

    /// Fills `arrivals` for each stop, where each replacement also pays `toll`, and gives the
    /// cost of the best paths.
    #[inline(always)]
    pub(crate) fn forward(&self, calendar: &[usize], toll: impl Fn(usize) -> f64, arrivals: &mut Vec<Lanes>) -> Lanes {
        arrivals.clear();
        let mut best = self.never;
        for (position, &step) in calendar.iter().enumerate() {
            let arrival = self.arrival(&calendar[..position], arrivals, step) + Lanes([toll(step); LANES]);
            best = best.min(arrival + self.last[step]);
            arrivals.push(arrival);
        }
        best
    }
}

impl<'a> Paths<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let mut parts: Vec<_> = (0..network.parts.len()).collect();
        parts.sort_by_key(|&part| (network.is_steady(part), network.parts[part].reach));
        Self { network, blocks: parts.chunks(LANES).map(|parts| Block::new(network, parts)).collect() }
    }

    pub(crate) fn stop_costs(&self, calendar: &[usize]) -> f64 {
        calendar.iter().map(|&step| self.network.stop_costs[step]).sum()
    }

    /// The cost of the best plan that stops at `calendar`; infinite if there is none.
    pub(crate) fn cost(&self, calendar: &[usize]) -> f64 {
        self.stop_costs(calendar) + self.path_costs(calendar, |_| 0.0)
    }

    /// A bound on every plan: each part pays an equal share of each stop that it uses.
    pub(crate) fn even_split_bound(&self) -> f64 {
        let every_step: Vec<_> = (0..self.network.horizon()).collect();
        self.path_costs(&every_step, |step| self.network.stop_costs[step] / self.network.parts.len() as f64)
    }

    fn path_costs(&self, calendar: &[usize], toll: impl Fn(usize) -> f64 + Copy) -> f64 {
        let mut arrivals = Vec::with_capacity(calendar.len());
        self.blocks.iter().map(|block| block.forward(calendar, toll, &mut arrivals).sum()).sum()
    }

    /// The steps at which each part is best replaced, given the calendar.
    pub(crate) fn replacements(&self, calendar: &[usize]) -> Vec<Vec<usize>> {
        (0..self.network.parts.len()).map(|part| self.path(part, calendar)).collect()
    }

    /// Of equally cheap paths, this is the one that puts each replacement off the longest.
    fn path(&self, part: usize, calendar: &[usize]) -> Vec<usize> {
        let mut onward = vec![(0.0, None); calendar.len()];
        let best_from = |from: Option<usize>, next: usize, onward: &[(f64, Option<usize>)]| {
            let mut best = (self.network.cost(part, Span { from, to: None }), None);
            for position in (next..calendar.len()).rev() {
                let cost = self.network.cost(part, Span { from, to: Some(calendar[position]) }) + onward[position].0;
                if cost + 1e-13 * cost.abs() < best.0 {
                    best = (cost, Some(position));
                }
            }
            best
        };
        for position in (0..calendar.len()).rev() {
            onward[position] = best_from(Some(calendar[position]), position + 1, &onward);
        }
        let positions = std::iter::successors(best_from(None, 0, &onward).1, |&position| onward[position].1);
        positions.map(|position| calendar[position]).collect()
    }
}
