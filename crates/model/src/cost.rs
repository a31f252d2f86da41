//! The cost of a plan, in its parts.

/// Expected costs, discounted to the start of the plan.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// Planned replacements.
    pub replacement: f64,
    /// Planned inspections.
    pub inspection: f64,
    /// Stops.
    pub occasion: f64,
    /// Failures, downtime and running, if every date is kept.
    pub risk: f64,
    /// The estimated effect of acting on inspection results. Savings are negative.
    pub information: f64,
    /// The price of the wear left at the end of the horizon.
    pub end: f64,
    /// Planned repairs.
    pub repair: f64,
}

impl Cost {
    /// The sum of the parts.
    #[inline]
    pub fn total(&self) -> f64 {
        let work = self.replacement + self.repair + self.inspection;
        work + self.occasion + self.risk + self.information + self.end
    }
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.replacement += other.replacement;
        self.inspection += other.inspection;
        self.occasion += other.occasion;
        self.risk += other.risk;
        self.information += other.information;
        self.end += other.end;
        self.repair += other.repair;
    }
}

impl std::ops::Mul<f64> for Cost {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            replacement: self.replacement * factor,
            inspection: self.inspection * factor,
            occasion: self.occasion * factor,
            risk: self.risk * factor,
            information: self.information * factor,
            end: self.end * factor,
            repair: self.repair * factor,
        }
    }
}
