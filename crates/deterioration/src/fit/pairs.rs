//! From ratings to a short list of weighted pairs with the same likelihood.

use std::f64::consts::PI;

/// The gaps that stand for all those of one kind of move within a factor of √2.
const NODES: usize = 8;

/// One rating of one asset.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rating {
    /// The same number for all ratings of an asset.
    pub asset: usize,
    /// When.
    pub time: f64,
    /// The position of the state, with 0 for the best.
    pub state: usize,
}

/// What became of the pairs of successive ratings.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairCounts {
    /// The assets that have a rating.
    pub assets: usize,
    /// The pairs that were fitted.
    pub used: usize,
    /// Those of them that end in a worse state.
    pub worsening: usize,
    /// The pairs left out because they end in a better state.
    pub improving: usize,
    /// The times at which an asset has different ratings, of which the worst was used.
    pub conflicting: usize,
}

/// A move, or a stay, over a gap of time.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) gap: f64,
    pub(super) weight: f64,
}

/// The successive ratings of each asset that do not improve, in order of states and gap.
pub(super) fn pairs(ratings: &[Rating]) -> (Vec<Pair>, PairCounts) {
    let mut sorted = ratings.to_vec();
    sorted.sort_unstable_by(|a, b| {
        a.asset
            .cmp(&b.asset)
            .then(a.time.total_cmp(&b.time))
            .then(a.state.cmp(&b.state))
    });
    let (mut pairs, mut counts) = (Vec::new(), PairCounts::default());
    let mut previous: Option<Rating> = None;
    for same in sorted.chunk_by(|a, b| (a.asset, a.time) == (b.asset, b.time)) {
        let rating = same[same.len() - 1];
        counts.conflicting += usize::from(same[0].state != rating.state);
        match previous
            .replace(rating)
            .filter(|earlier| earlier.asset == rating.asset)
        {
            None => counts.assets += 1,
            Some(earlier) if earlier.state > rating.state => counts.improving += 1,
            Some(earlier) => {
                counts.used += 1;
                counts.worsening += usize::from(earlier.state < rating.state);
                pairs.push(Pair {
                    from: earlier.state,
                    to: rating.state,
                    gap: rating.time - earlier.time,
                    weight: 1.0,
                });
            }
        }
    }
    pairs.sort_unstable_by(|a, b| {
        (a.from, a.to)
            .cmp(&(b.from, b.to))
            .then(a.gap.total_cmp(&b.gap))
    });
    (pairs, counts)
}

/// Makes the work of a fit independent of the number of `sorted` pairs.
///
/// A pair's log-likelihood is smooth in the logarithm of its gap, so over a narrow range it equals
/// its polynomial through a few Chebyshev nodes to about 1e-11. A sum over many gaps is then a
/// weighted sum over those nodes.
pub(super) fn condensed(sorted: &[Pair]) -> Vec<Pair> {
    let mut condensed = Vec::new();
    for mut rest in sorted.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
        while let Some(first) = rest.first() {
            let (panel, later) =
                rest.split_at(rest.partition_point(|pair| pair.gap <= first.gap * 2f64.sqrt()));
            // Gaps that are equal but for rounding would give a panel of no width.
            let alike = || panel.chunk_by(|a, b| b.gap - a.gap <= 1e-13 * a.gap);
            if alike().nth(NODES).is_none() {
                condensed.extend(alike().map(|same| Pair {
                    weight: same.len() as f64,
                    ..same[0]
                }));
            } else {
                condensed.extend(at_nodes(panel));
            }
            rest = later;
        }
    }
    condensed
}

fn at_nodes(panel: &[Pair]) -> [Pair; NODES] {
    let first = panel[0];
    let width = (panel[panel.len() - 1].gap / first.gap).ln();
    // The sum of each Chebyshev polynomial over the pairs.
    let mut sums = [0.0; NODES];
    for pair in panel {
        let position = 2.0 * (pair.gap / first.gap).ln() / width - 1.0;
        let (mut value, mut next) = (1.0, position);
        for sum in &mut sums {
            *sum += value;
            (value, next) = (next, 2.0 * position * next - value);
        }
    }
    std::array::from_fn(|node| {
        let angle = PI * (node as f64 + 0.5) / NODES as f64;
        let waves: f64 = (1..NODES)
            .map(|degree| sums[degree] * (degree as f64 * angle).cos())
            .sum();
        let gap = first.gap * (width * (angle.cos() + 1.0) / 2.0).exp();
        Pair {
            gap,
            weight: (sums[0] + 2.0 * waves) / NODES as f64,
            ..first
        }
    })
}
