//! The files of a maintenance case, to and from the model's types.
//!
//! Reading finds every problem in one run, each with its file, row, column and value.
//! `docs/files.md` describes the files. A problem names the caller's options as this library does,
//! and [`Diagnostics::worded`] puts it in a front end's terms.
//!
//! ```
//! use opportune_tables::{Overrides, read_case_from};
//!
//! let files = [
//!     ("case.toml", "start = 2027-01-01\nstep = 'month'\nhorizon = '5y'\noccasion_cost = 20"),
//!     ("components.csv", "component,model,life,replace_cost\nseal,fixed,18 months,80"),
//! ];
//! let case = read_case_from("pump", &files, &Overrides::default())?;
//! assert_eq!(case.unit().horizon(), 60);
//! assert_eq!(case.clock().label(14), "2028-03-01");
//! # Ok::<(), opportune_tables::Diagnostics>(())
//! ```

// The layers, each of which imports only from those before it:
//
//     base → value → storage → sheet → case → update, records, study
mod base;
mod case;
mod records;
mod sheet;
mod storage;
mod study;
mod update;
mod value;

pub use base::diagnostic::{Diagnostic, Diagnostics, Severity};
pub use base::message::{Message, Wording};
pub use base::spelling::suggest;
pub use base::text::printable;
pub use case::files::template::case_workbook;
pub use case::fleet::Fleet;
pub use case::inventory::{Inventory, read_inventory};
pub use case::plan::listed::{ListedAction, ListedPlan};
pub use case::plan::read::{read_listed_plans, read_plan, read_plans};
pub use case::plan::write::{PlanRow, PlanTable, plan_csv, plans_csv};
pub use case::read::{read_case, read_case_from, read_fleet, read_fleet_from};
pub use case::settings::overrides::Overrides;
pub use case::unit::{Case, Copies, PartConversion};
pub use records::contents::{Records, TakenColumn};
pub use records::lifetimes::columns::LifetimeColumns;
#[doc(hidden)]
pub use records::log::contents::{EventLog, GivenCosts, Renewal};
pub use records::log::contents::{EventMeaning, EventWord, LogTable};
pub use records::log::options::LogOptions;
#[doc(hidden)]
pub use records::log::read::read_log;
pub use records::read::{read_life_records, read_lifetimes, read_measurements, read_ratings};
pub use records::scale::{Bands, Scale};
pub use records::series::SeriesColumns;
pub use records::units::{RecordUnit, StepSize};
pub use storage::csv_writer::{Field, csv_text};
pub use storage::output::{WriteError, write_files};
pub use storage::workbook::writer::{Sheet, WorkbookError, workbook_bytes};
pub use study::read::{Study, read_study};
pub use update::previous::PreviousPlan;
pub use update::recording::Recording;
pub use update::updated::Update;
pub use value::clock::Clock;
pub use value::reading::{DateOrder, DecimalMark, Encoding, Reading, Separator};
pub use value::timebase::Conversion;
