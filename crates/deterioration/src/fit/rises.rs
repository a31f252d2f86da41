//! From measurements as they were taken to the strictly positive rises of a gamma process.

use super::error::FitError;

/// An improvement by more than this share of the way from new to failed is a repair, not noise.
const REPAIR: f64 = 0.2;

/// One reading of one asset.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measurement {
    /// The same number for all readings of an asset.
    pub asset: usize,
    /// When. With a fitted exponent, this is the asset's age.
    pub time: f64,
    /// The reading, which may rise or fall with wear.
    pub value: f64,
}

/// What to fit to measurements.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WearOptions {
    /// The reading at which a part has failed.
    pub failure_level: f64,
    /// The reading of a new part, if it is not to be taken from the records.
    pub new_level: Option<f64>,
    /// Whether to fit the exponent, which is otherwise 1.
    pub power: bool,
}

impl WearOptions {
    /// A steady pace towards this reading.
    pub fn new(failure_level: f64) -> Self {
        Self {
            failure_level,
            new_level: None,
            power: false,
        }
    }
}

/// Where the reading of a new part came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NewLevel {
    /// The options gave it.
    Given,
    /// It is the mean of the readings at time 0.
    AtTimeZero,
    /// Neither: it is 0 for positive readings that rise, and otherwise the best reading.
    Assumed,
}

/// What became of the readings.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadingCounts {
    /// The assets that have any.
    pub assets: usize,
    /// The assets with readings at one time only, which say nothing about the pace.
    pub lone: usize,
    /// The rises that were fitted.
    pub rises: usize,
    /// Readings averaged with another of the same asset and time.
    pub averaged: usize,
    /// Readings equal to the worst before them, whose time went to a neighbouring rise.
    pub repeated: usize,
    /// Readings a little better than the worst before them, treated alike.
    pub decreasing: usize,
    /// Improvements so large that the asset was taken to be repaired.
    pub repairs: usize,
    /// Series of readings with no rise at all, whose time lowers the rate.
    pub unworn: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Rise {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) wear: f64,
}

/// From one reading to the next of a series, as it was measured. The wear may be 0, or less.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) wear: f64,
    /// The time of the asset's first reading, or of the first after its last repair.
    pub(super) series_start: f64,
}

impl Change {
    pub(super) fn length(&self) -> f64 {
        self.to - self.from
    }
}

pub(super) struct Rises {
    pub(super) changes: Vec<Change>,
    pub(super) rises: Vec<Rise>,
    /// The series with no rise.
    pub(super) unworn: Vec<Rise>,
    pub(super) counts: ReadingCounts,
    pub(super) new_level: (f64, NewLevel),
}

impl Rises {
    pub(super) fn new(
        measurements: &[Measurement],
        options: &WearOptions,
    ) -> Result<Self, FitError> {
        let readings = averaged(measurements);
        let assets = || readings.chunk_by(|a, b| a.asset == b.asset);
        let changes = assets()
            .flat_map(|asset| asset.windows(2))
            .map(|pair| pair[1].value - pair[0].value);
        let trend: f64 = changes
            .filter(|&change| change != 0.0)
            .map(f64::signum)
            .sum();
        // With no trend to go by, wear is movement towards the failure level.
        let rising = match readings.first() {
            Some(first) if trend == 0.0 => options.failure_level > first.value,
            _ => trend >= 0.0,
        };
        let sign = if rising { 1.0 } else { -1.0 };
        let new_level = options.new_level.map_or_else(
            || new_level(&readings, rising),
            |level| (level, NewLevel::Given),
        );
        let way = sign * (options.failure_level - new_level.0);
        if way <= 0.0 && trend != 0.0 {
            return Err(FitError::AwayFromFailure { rising });
        }

        let counts = ReadingCounts {
            averaged: measurements.len() - readings.len(),
            ..ReadingCounts::default()
        };
        let mut found = Self {
            changes: Vec::new(),
            rises: Vec::new(),
            unworn: Vec::new(),
            counts,
            new_level,
        };
        for asset in assets() {
            found.counts.assets += 1;
            found.counts.lone += usize::from(asset.len() == 1);
            let mut rest = found.add_series(asset, sign, REPAIR * way.abs());
            found.counts.repairs += usize::from(!rest.is_empty());
            // The age after a repair is unknown, and only a steady pace does without it.
            while !rest.is_empty() && !options.power {
                rest = found.add_series(rest, sign, REPAIR * way.abs());
                found.counts.repairs += usize::from(!rest.is_empty());
            }
        }
        (found.counts.rises, found.counts.unworn) = (found.rises.len(), found.unworn.len());
        Ok(found)
    }

    /// Takes one asset's readings up to its next repair, and gives the rest.
    fn add_series<'a>(
        &mut self,
        readings: &'a [Measurement],
        sign: f64,
        repair: f64,
    ) -> &'a [Measurement] {
        let (earlier_rises, mut worst, mut taken) = (self.rises.len(), readings[0], 1);
        for reading in &readings[1..] {
            let wear = sign * (reading.value - worst.value);
            // Averaging can leave equal readings a rounding error apart.
            if wear.abs() <= 1e-14 * worst.value.abs() {
                self.counts.repeated += 1;
            } else if wear > 0.0 {
                self.rises.push(Rise {
                    from: worst.time,
                    to: reading.time,
                    wear,
                });
                worst = *reading;
            } else if -wear <= repair {
                self.counts.decreasing += 1;
            } else {
                break;
            }
            taken += 1;
        }
        for pair in readings[..taken].windows(2) {
            self.changes.push(Change {
                from: pair[0].time,
                to: pair[1].time,
                wear: sign * (pair[1].value - pair[0].value),
                series_start: readings[0].time,
            });
        }
        // Dropping a last spell without wear would overstate the pace.
        let end = readings[taken - 1].time;
        match self.rises[earlier_rises..].last_mut() {
            Some(last) => last.to = end,
            None if taken > 1 => self.unworn.push(Rise {
                from: worst.time,
                to: end,
                wear: 0.0,
            }),
            None => {}
        }
        &readings[taken..]
    }
}

/// One reading for each asset and time, in order.
fn averaged(measurements: &[Measurement]) -> Vec<Measurement> {
    let mut sorted = measurements.to_vec();
    sorted.sort_unstable_by(|a, b| a.asset.cmp(&b.asset).then(a.time.total_cmp(&b.time)));
    let mean = |same: &[Measurement]| {
        same.iter().map(|reading| reading.value).sum::<f64>() / same.len() as f64
    };
    let groups = sorted.chunk_by(|a, b| (a.asset, a.time) == (b.asset, b.time));
    groups
        .map(|same| Measurement {
            value: mean(same),
            ..same[0]
        })
        .collect()
}

fn new_level(readings: &[Measurement], rising: bool) -> (f64, NewLevel) {
    let new: Vec<f64> = readings
        .iter()
        .filter(|reading| reading.time == 0.0)
        .map(|reading| reading.value)
        .collect();
    if let Some(first) = new.first() {
        // Summing differences keeps equal readings exact.
        return (
            first + new.iter().map(|value| value - first).sum::<f64>() / new.len() as f64,
            NewLevel::AtTimeZero,
        );
    }
    let values = readings.iter().map(|reading| reading.value);
    (
        if rising {
            values.fold(0.0, f64::min)
        } else {
            values.fold(f64::MIN, f64::max)
        },
        NewLevel::Assumed,
    )
}
