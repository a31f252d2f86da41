//! Whether groups of parts, such as makes or sites, follow different laws.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::fit::LifetimeFit;
use super::likelihood::Sample;
use super::prior::ShapePrior;
use super::record::{LifeRecord, watched};

/// Groups differ if chance alone would set them so far apart less often than this.
const SIGNIFICANCE: f64 = 0.05;

/// A law for each group, and a likelihood-ratio test of one law for all.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GroupFits {
    /// By group. One with too few failures for a shape of its own has that of all. One with no
    /// failure has no law.
    pub fits: Vec<Option<LifetimeFit>>,
    /// How often groups with one law would differ as much; `None` if only one has any records.
    pub p_value: Option<f64>,
}

impl GroupFits {
    /// Fits each of the `groups`, whose records together gave the `pooled` fit.
    pub fn new(groups: &[Vec<LifeRecord>], pooled: &LifetimeFit) -> Self {
        let common = ShapePrior::held_at(pooled.shape.value);
        let mut test = Test::default();
        let mut fits = Vec::new();
        for records in groups {
            let own = LifetimeFit::of_records(records, pooled.prior).ok();
            let has_own_shape = own.is_some() && pooled.prior.is_none();
            let fit = own.or_else(|| LifetimeFit::of_records(records, Some(common)).ok());
            match &fit {
                Some(fit) if has_own_shape => test.add_with_own_shape(fit),
                _ => test.add_at_shape(records, pooled.shape.value),
            }
            fits.push(fit);
        }
        Self {
            fits,
            p_value: test.p_value(pooled),
        }
    }

    /// Whether they differ by more than chance explains, at the 5% level.
    pub fn differ(&self) -> bool {
        self.p_value.is_some_and(|chance| chance < SIGNIFICANCE)
    }
}

#[derive(Default)]
struct Test {
    log_likelihood: f64,
    groups: usize,
    own_shapes: usize,
    /// What few failures add to the statistic's mean, above its degrees of freedom.
    bias: f64,
}

/// For r normal draws with their own mean and variance, that is about 2/(r − 1).
fn small_sample_bias(fit: &LifetimeFit) -> f64 {
    2.0 / (fit.failures - 1) as f64
}

impl Test {
    fn add_with_own_shape(&mut self, fit: &LifetimeFit) {
        self.log_likelihood += fit.log_likelihood;
        self.groups += 1;
        self.own_shapes += 1;
        self.bias += small_sample_bias(fit);
    }

    /// With no failure, or no part seen working, the likelihood rises to 1.
    fn add_at_shape(&mut self, records: &[LifeRecord], shape: f64) {
        let records = watched(records);
        self.groups += usize::from(!records.is_empty());
        if let Some(sample) = Sample::new(&records).filter(|sample| sample.failures > 0.0) {
            let slice = sample.at_shape(shape);
            self.log_likelihood += slice.log_likelihood(slice.best_log_rate());
            self.bias += 1.0 / (6.0 * sample.failures);
        }
    }

    /// Twice the log-likelihood ratio is χ², once Bartlett's factor has put its mean right.
    fn p_value(&self, pooled: &LifetimeFit) -> Option<f64> {
        if self.groups < 2 {
            return None;
        }
        // The shape of all counts as one more, unless every group has its own.
        let all_have_shapes = self.own_shapes == self.groups;
        let freedom = (self.groups - 1 + self.own_shapes - usize::from(all_have_shapes)) as f64;
        let bias = match all_have_shapes {
            true => self.bias - small_sample_bias(pooled),
            false => self.bias,
        };
        let ratio = 2.0 * (self.log_likelihood - pooled.log_likelihood);
        let statistic = ratio.max(0.0) * freedom / (freedom + bias);
        Some(ChiSquared::new(freedom).ok()?.sf(statistic))
    }
}
