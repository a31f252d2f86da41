//! Every documented item of `opportune_policy`.

use std::error::Error;
use std::fmt::{Debug, Display};

use opportune_policy::Invalid;

open_struct!(Invalid {
    path: Vec<String>,
    reason: String,
});
implements!(Invalid: Debug, Clone, PartialEq, Eq, Error, Display, Send, Sync);
