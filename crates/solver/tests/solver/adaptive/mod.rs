//! Adaptive plans against every calendar, the MIP, a recursion of their own, and closed forms.

mod agreement;
mod alike;
mod continuous_wear;
mod life_limits;
mod listed_course;
mod oracle;
mod steadiness;
mod support;
