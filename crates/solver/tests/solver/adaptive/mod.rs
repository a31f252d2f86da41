//! Adaptive plans against every calendar, the MIP, a recursion of their own, and closed forms.

mod agreement;
mod continuous_wear;
mod listed_course;
mod oracle;
mod steadiness;
mod support;
