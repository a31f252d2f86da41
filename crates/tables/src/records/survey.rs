//! Ratings that come with the age of their asset, so that one of each is enough.

use std::ops::RangeInclusive;

use opportune_deterioration::fit::Rating;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::records::record_file::RecordFile;

const CALENDAR_YEARS: RangeInclusive<f64> = 1800.0..=2200.0;

/// The ratings must go with age by so many standard errors to show which end is best.
const LEAST_SCORE: f64 = 1.0;

/// Whether no asset is rated twice, and the times can be ages. Nothing else could then be fitted.
pub(super) fn is_one_survey(
    source: &RecordFile,
    ratings: &mut [Rating],
    diagnostics: &mut Diagnostics,
) -> bool {
    ratings.sort_unstable_by_key(|rating| rating.asset);
    let is_once = (ratings.windows(2)).all(|pair| pair[0].asset != pair[1].asset);
    let are_years = ratings.iter().all(|own| CALENDAR_YEARS.contains(&own.time));
    let is_survey = is_once && !are_years && ratings.iter().all(|own| own.time >= 0.0);
    if is_survey {
        let message = "each asset has one rating, so its time was taken as its age, and the asset \
                       as new at age 0";
        diagnostics.note(source.place(), message);
    }
    is_survey
}

/// Whether older assets have higher ratings, by the correlation r of the two: z = r·√n.
pub(super) fn rises_with_age(
    source: &RecordFile,
    ratings: &[Rating],
    diagnostics: &mut Diagnostics,
) -> Checked<bool> {
    let count = ratings.len() as f64;
    let mean_age = ratings.iter().map(|own| own.time).sum::<f64>() / count;
    let mean_state = ratings.iter().map(|own| own.state as f64).sum::<f64>() / count;
    let mut product = 0.0;
    let mut age_square = 0.0;
    let mut state_square = 0.0;
    for rating in ratings {
        let age = rating.time - mean_age;
        let state = rating.state as f64 - mean_state;
        product += age * state;
        age_square += age * age;
        state_square += state * state;
    }
    let score = product * (count / (age_square * state_square)).sqrt();
    // With one state, the fit has the better error.
    if score.abs() >= LEAST_SCORE || state_square == 0.0 {
        return Ok(product >= 0.0);
    }
    let message = Message::new(
        "the ratings hardly change with age, so it is unclear which end is best; list them, best \
         first, with ",
    );
    Err(diagnostics.error(source.place(), message.option("Scale::Labels")))
}

/// Rates each asset as new at age 0, unless it has a rating then.
pub(super) fn add_new_ratings(ratings: &mut Vec<Rating>) {
    ratings.sort_unstable_by(|a, b| a.asset.cmp(&b.asset).then(a.time.total_cmp(&b.time)));
    let firsts = ratings
        .chunk_by(|a, b| a.asset == b.asset)
        .map(|own| own[0]);
    let new = Vec::from_iter(firsts.filter(|first| first.time > 0.0).map(|first| Rating {
        time: 0.0,
        state: 0,
        ..first
    }));
    ratings.extend(new);
}
