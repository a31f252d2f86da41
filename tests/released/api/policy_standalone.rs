//! Every documented item of `opportune_policy::standalone`.

use std::fmt::Debug;

use opportune_model::Part;
use opportune_policy::Invalid;
use opportune_policy::inspection::Action;
use opportune_policy::standalone::{Advice, Caveat, Kind, Obstacle, Policy, Site};

open_struct!(Site {
    occasion_cost: f64,
    discount_rate: f64,
});
implements!(Site: Debug, Clone, Copy, PartialEq, Send, Sync);
signatures! {
    Site::new: fn(f64, f64) -> Site;
    Site::advise_all: fn(&Site, &[Part]) -> Result<Vec<Advice>, Vec<Invalid>>;
    Site::advise: fn(&Site, &Part) -> Result<Advice, Vec<Invalid>>;
}

open_enum!(Kind {
    RunToFailure,
    Age,
    Condition,
});
implements!(Kind: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(Policy {
    kind: Kind,
    cost_per_step: f64,
    age: Option<f64>,
    actions: Vec<Action>,
});
implements!(Policy: Debug, Clone, PartialEq, Send, Sync);

open_enum!(Obstacle {
    LifeLimit,
    DoesNotPay,
    TooLong,
    OutOfRange,
});
implements!(Obstacle: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_enum!(Caveat {
    LeftFailed,
    NothingToInspect,
    CutOff,
    WideBands,
    LongestInterval,
    NotConverged,
});
implements!(Caveat: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Send, Sync);

open_struct!(Advice {
    best: Policy,
    runners_up: Vec<Policy>,
    ruled_out: Vec<(Kind, Obstacle)>,
    caveats: Vec<Caveat>,
});
implements!(Advice: Debug, Clone, PartialEq, Send, Sync);
