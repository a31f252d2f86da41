//! What is expected to happen in a stretch of time.

/// Expected events, time and costs, in one step or summed over many.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Inspections that start.
    pub inspections: f64,
    /// Replacements that start.
    pub replacements: f64,
    /// Failures that become known.
    pub failures: f64,
    /// Time working and in service.
    pub uptime: f64,
    /// The cost of inspections.
    pub inspect: f64,
    /// The cost of replacements.
    pub replace: f64,
    /// The fixed cost of failures.
    pub damage: f64,
    /// The cost of time in service.
    pub operating: f64,
    /// The cost of time failed.
    pub downtime: f64,
    /// All time.
    pub(super) time: f64,
    /// Time unfailed but out of service, before the replacement starts.
    pub(super) standstill: f64,
    /// Parts that were meant to run to failure, but outlast the steps that are followed.
    pub(super) outlasting: f64,
}

impl Flow {
    /// All five costs.
    pub fn cost(&self) -> f64 {
        self.inspect + self.replace + self.damage + self.operating + self.downtime
    }

    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        self.inspections += weight * other.inspections;
        self.replacements += weight * other.replacements;
        self.failures += weight * other.failures;
        self.uptime += weight * other.uptime;
        self.inspect += weight * other.inspect;
        self.replace += weight * other.replace;
        self.damage += weight * other.damage;
        self.operating += weight * other.operating;
        self.downtime += weight * other.downtime;
        self.time += weight * other.time;
        self.standstill += weight * other.standstill;
        self.outlasting += weight * other.outlasting;
    }
}
