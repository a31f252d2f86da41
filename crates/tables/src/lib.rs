//! The files of a maintenance case, to and from the model's types.
//!
//! Reading finds every problem in one run, each with its file, row, column and value.
//! `docs/files.md` describes the files.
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

mod case;
mod cell;
mod clock;
mod commitments;
mod components;
mod csv_writer;
mod diagnostic;
mod dialect;
mod duration;
mod edit;
mod fleet;
mod folder;
mod history;
mod inventory;
mod journal;
mod law;
mod layout;
mod limits;
mod loose;
mod matrix;
mod output;
mod period;
mod plan;
mod reader;
mod records;
mod roster;
mod setting_text;
mod settings;
mod site;
mod source;
mod spelling;
mod study;
mod table;
mod text;
mod timing;
mod units;
mod update;
mod values;
mod when;
mod workbook;

pub use case::{Case, read_case, read_case_from};
pub use clock::Clock;
pub use csv_writer::{Field, csv_text};
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use dialect::{DateOrder, DecimalMark, Encoding, Reading, Separator};
pub use fleet::{Fleet, read_fleet, read_fleet_from};
pub use inventory::{Inventory, read_inventory};
pub use output::{WriteError, write_files};
pub use plan::{plan_csv, plans_csv, read_plan, read_plans};
pub use records::{Bands, LifetimeColumns, RecordUnit, Records, Scale, SeriesColumns, StepSize};
pub use records::{read_lifetimes, read_measurements, read_ratings};
pub use setting_text::Overrides;
pub use spelling::suggest;
pub use study::{Study, read_study};
pub use text::printable;
pub use update::{PreviousPlan, Recording, Update};
pub use workbook::{Sheet, WorkbookError, case_workbook, workbook_bytes};
