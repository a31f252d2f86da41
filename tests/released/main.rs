//! What release 0.1.0 promised. These tests are never edited to pass: see `README.md` beside them.

// A released name may become a deprecated alias, and must still be used here.
#![allow(deprecated)]

mod api;
mod calls;
mod cases;
mod commands;
mod desk;
mod expected;
mod flags;
mod plans;
mod promise;
mod studies;
