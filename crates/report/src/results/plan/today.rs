//! What plans save against today's practice.

use opportune::UnitPlan;
use serde_json::{Value, json};

use crate::base::words::{self, Money};

/// Exact costs that differ by less than this share count as the same.
const ROUNDING: f64 = 1e-9;

/// Today's practice beside the plans, summed over the units.
pub(super) struct Today {
    cost: f64,
    saving: f64,
    /// Half the width of the saving's 95% confidence interval, unless it is exact.
    margin: Option<f64>,
    broken_rules: usize,
}

impl Today {
    /// `None` unless every unit's practice has been priced, and no plan's cost is a bare estimate.
    pub(super) fn of(plans: &[UnitPlan]) -> Option<Self> {
        let mut sum = Self {
            cost: 0.0,
            saving: 0.0,
            margin: None,
            broken_rules: 0,
        };
        for plan in plans {
            let today = plan.today.as_ref()?;
            let simulated = match plan.is_estimated() {
                true => Some(plan.simulated?),
                false => None,
            };
            sum.cost += today.cost;
            sum.saving += today.cost - simulated.map_or(plan.cost.total(), |cost| cost.mean);
            let margins = [
                sum.margin,
                today.margin,
                simulated.map(|cost| cost.margin()),
            ];
            sum.margin = margins.into_iter().flatten().reduce(f64::hypot);
            sum.broken_rules += today.violations.len();
        }
        Some(sum)
    }

    pub(super) fn in_words(&self, money: Money) -> String {
        let verdict = difference(self.saving, self.margin, self.cost, money);
        let about = if self.margin.is_some() { "about " } else { "" };
        let cost = money.full(self.cost);
        let text = format!("The plan costs {verdict} today's practice, which costs {about}{cost}");
        match self.broken_rules {
            0 => format!("{text}."),
            1 => format!("{text} and breaks a rule; opportune compare names it."),
            _ => format!("{text} and breaks some rules; opportune compare names them."),
        }
    }

    pub(super) fn json(plans: &[UnitPlan]) -> Value {
        Self::of(plans).map_or(Value::Null, |today| {
            json!({
                "cost": today.cost,
                "saving": today.saving,
                "margin": today.margin,
                "broken_rules": today.broken_rules,
            })
        })
    }
}

/// As in "1,200 EUR (12%) less than", for what is `saved` of another way's `cost`.
pub(super) fn difference(saved: f64, margin: Option<f64>, cost: f64, money: Money) -> String {
    if saved.abs() <= margin.unwrap_or(0.0).max(ROUNDING * cost.abs()) {
        return "about the same as".to_owned();
    }
    let mut amount = money.full(saved.abs());
    if let Some(margin) = margin {
        amount += &format!(" ± {}", money.bare(margin));
    }
    if cost > 0.0 {
        amount += &format!(" ({})", words::per_cent(saved.abs() / cost));
    }
    format!(
        "{amount} {} than",
        if saved > 0.0 { "less" } else { "more" }
    )
}
