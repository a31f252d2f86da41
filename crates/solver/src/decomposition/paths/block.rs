//! The arcs of sixteen parts, laid out to be swept together.

use crate::network::{Network, Span};

use crate::decomposition::paths::lanes::{LANES, Lanes, Real};

/// A spare lane runs from start to end for nothing.
pub(crate) struct Block<T = f64> {
    /// The part in each lane.
    pub(crate) parts: Vec<usize>,
    pub(crate) first: Vec<Lanes<T>>,
    pub(crate) last: Vec<Lanes<T>>,
    pub(crate) never: Lanes<T>,
    /// A row of `reach` lengths for each step, or one row for all.
    between: Vec<Lanes<T>>,
    reach: usize,
    /// 0 if there is one row for all steps.
    row_stride: usize,
    weights: Vec<T>,
}

impl Block {
    pub(crate) fn new(network: &Network, parts: &[usize]) -> Self {
        let gather = |span: Span, spare: f64| {
            Lanes(std::array::from_fn(|lane| {
                parts
                    .get(lane)
                    .map_or(spare, |&part| network.cost(part, span))
            }))
        };
        let arcs = |count: usize, span: &dyn Fn(usize) -> Span| {
            (0..count)
                .map(|index| gather(span(index), f64::INFINITY))
                .collect()
        };
        let reach = parts
            .iter()
            .map(|&part| network.parts[part].reach)
            .max()
            .unwrap_or(0);
        let is_steady = parts.iter().all(|&part| network.is_steady(part));
        let rows = if is_steady { 1 } else { network.horizon() };
        Self {
            parts: parts.to_vec(),
            first: arcs(network.horizon(), &|step| Span {
                from: None,
                to: Some(step),
            }),
            last: arcs(network.horizon(), &|step| Span {
                from: Some(step),
                to: None,
            }),
            never: gather(
                Span {
                    from: None,
                    to: None,
                },
                0.0,
            ),
            between: arcs(rows * reach, &|index| Span {
                from: Some(index / reach),
                to: Some(index / reach + index % reach),
            }),
            reach,
            row_stride: if is_steady { 0 } else { reach },
            weights: if is_steady {
                network.weights.clone()
            } else {
                vec![1.0; network.horizon()]
            },
        }
    }

    /// The same in single precision, with costs in units of `unit`.
    pub(crate) fn rough(&self, unit: f64) -> Block<f32> {
        let lanes = |costs: &Lanes| costs.map(|cost| (cost / unit) as f32);
        let all = |arcs: &[Lanes]| arcs.iter().map(lanes).collect();
        Block {
            parts: self.parts.clone(),
            first: all(&self.first),
            last: all(&self.last),
            never: lanes(&self.never),
            between: all(&self.between),
            reach: self.reach,
            row_stride: self.row_stride,
            weights: self
                .weights
                .iter()
                .map(|&weight| (weight as f32).max(1e-20))
                .collect(),
        }
    }
}

impl<T: Real> Block<T> {
    #[inline(always)]
    pub(crate) fn reaches(&self, from: usize, to: usize) -> bool {
        to - from < self.reach
    }

    #[inline(always)]
    pub(crate) fn arc(&self, from: usize, to: usize) -> Lanes<T> {
        self.between[from * self.row_stride + to - from] * self.weights[from]
    }

    /// The least cost up to a replacement at `step`, given that cost for each `earlier` stop.
    #[inline(always)]
    pub(crate) fn arrival(
        &self,
        earlier: &[usize],
        arrivals: &[Lanes<T>],
        step: usize,
    ) -> Lanes<T> {
        let mut least = self.first[step];
        for (&from, &arrival) in earlier.iter().zip(arrivals).rev() {
            if !self.reaches(from, step) {
                break;
            }
            least = least.min(arrival + self.arc(from, step));
        }
        least
    }

    /// The least cost from a replacement at `step` on, given that cost for each `later` stop.
    #[inline(always)]
    pub(crate) fn departure(
        &self,
        later: &[usize],
        departures: &[Lanes<T>],
        step: usize,
    ) -> Lanes<T> {
        let mut least = self.last[step];
        for (&to, &departure) in later.iter().zip(departures) {
            if !self.reaches(step, to) {
                break;
            }
            least = least.min(self.arc(step, to) + departure);
        }
        least
    }

    /// Fills `arrivals` with the least cost up to each stop, and gives the cost of the best paths.
    /// A replacement also pays the toll at its position, if there are `tolls`.
    #[inline(always)]
    pub(crate) fn forward(
        &self,
        calendar: &[usize],
        tolls: &[Lanes<T>],
        arrivals: &mut Vec<Lanes<T>>,
    ) -> Lanes<T> {
        arrivals.clear();
        let mut best = self.never;
        for (position, &step) in calendar.iter().enumerate() {
            let arrival = self.arrival(&calendar[..position], arrivals, step);
            let arrival = tolls.get(position).map_or(arrival, |&toll| arrival + toll);
            best = best.min(arrival + self.last[step]);
            arrivals.push(arrival);
        }
        best
    }

    /// Fills `departures` with the least cost from each stop on, its own toll included.
    #[inline(always)]
    pub(crate) fn backward(
        &self,
        calendar: &[usize],
        tolls: &[Lanes<T>],
        departures: &mut Vec<Lanes<T>>,
    ) {
        departures.resize(calendar.len(), self.never);
        for (position, &step) in calendar.iter().enumerate().rev() {
            let departure =
                self.departure(&calendar[position + 1..], &departures[position + 1..], step);
            departures[position] = tolls
                .get(position)
                .map_or(departure, |&toll| departure + toll);
        }
    }

    /// Like `forward`, and also notes the stop `before` each stop on its best path: its position
    /// plus 1, or 0 for the start. Both tables have one more entry, for the end.
    #[inline(always)]
    pub(crate) fn trace(
        &self,
        calendar: &[usize],
        tolls: &[Lanes<T>],
        arrivals: &mut [Lanes<T>],
        before: &mut [[u32; LANES]],
    ) {
        #[inline(always)]
        fn offer<T: Real>(
            least: &mut Lanes<T>,
            chosen: &mut [u32; LANES],
            cost: Lanes<T>,
            position: usize,
        ) {
            for (lane, chosen) in chosen.iter_mut().enumerate() {
                *chosen = if cost.0[lane] < least.0[lane] {
                    position as u32 + 1
                } else {
                    *chosen
                };
            }
            *least = cost.min(*least);
        }

        let mut oldest = 0;
        for (position, &step) in calendar.iter().enumerate() {
            while !self.reaches(calendar[oldest], step) {
                oldest += 1;
            }
            let (mut least, mut chosen) = (self.first[step], [0; LANES]);
            for (earlier, (&from, &arrival)) in (oldest..).zip(
                calendar[oldest..position]
                    .iter()
                    .zip(&arrivals[oldest..position]),
            ) {
                offer(
                    &mut least,
                    &mut chosen,
                    arrival + self.arc(from, step),
                    earlier,
                );
            }
            (arrivals[position], before[position]) = (least + tolls[position], chosen);
        }
        let (mut best, mut last) = (self.never, [0; LANES]);
        for (position, (&step, &arrival)) in calendar.iter().zip(&*arrivals).enumerate() {
            offer(&mut best, &mut last, arrival + self.last[step], position);
        }
        (arrivals[calendar.len()], before[calendar.len()]) = (best, last);
    }
}

/// The positions on a lane's best path, last first, from what [`Block::trace`] noted.
#[inline(always)]
pub(crate) fn traced(before: &[[u32; LANES]], lane: usize) -> impl Iterator<Item = usize> {
    let earlier = move |position: usize| (before[position][lane] as usize).checked_sub(1);
    std::iter::successors(earlier(before.len() - 1), move |&position| {
        earlier(position)
    })
}
