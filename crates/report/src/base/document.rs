//! A result as headings, sentences and tables, apart from how they are shown.
//!
//! Everything in a document is plain text. Each renderer makes it safe for its medium.

use std::sync::Arc;

#[derive(Debug, Clone, Default)]
pub(crate) struct Document {
    pub(crate) blocks: Vec<Block>,
}

#[derive(Debug, Clone)]
pub(crate) enum Block {
    Heading(String),
    Text(String),
    Table(Table),
    Timeline(Timeline),
    Chart(Chart),
    Bars(Bars),
    /// What only the page shows. It is made when a page is, so it costs nothing otherwise.
    Page(Deferred),
    /// What only the terminal shows, such as advice on flags.
    Terminal(Box<Block>),
}

#[derive(Clone)]
pub(crate) struct Deferred(pub(crate) Arc<dyn Fn(&mut Document) + Send + Sync>);

impl std::fmt::Debug for Deferred {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Deferred")
    }
}

impl Document {
    pub(crate) fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub(crate) fn text(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Text(text.into()));
    }

    /// Items one under another, of which a brief view shows `brief_rows`.
    pub(crate) fn list(&mut self, items: impl IntoIterator<Item = String>, brief_rows: usize) {
        let rows = items.into_iter().map(|item| vec![item]).collect();
        self.table(Table {
            rows,
            brief_rows,
            ..Table::new([""])
        });
    }

    pub(crate) fn on_page(&mut self, add: impl Fn(&mut Self) + Send + Sync + 'static) {
        self.blocks.push(Block::Page(Deferred(Arc::new(add))));
    }

    pub(crate) fn in_terminal(&mut self, add: impl FnOnce(&mut Self)) {
        let mut added = Self::default();
        add(&mut added);
        self.blocks.extend(
            added
                .blocks
                .into_iter()
                .map(|block| Block::Terminal(Box::new(block))),
        );
    }

    pub(crate) fn bars(&mut self, bars: Bars) {
        self.blocks.push(Block::Bars(bars));
    }

    pub(crate) fn chart(&mut self, chart: Chart) {
        self.blocks.push(Block::Chart(chart));
    }

    pub(crate) fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub(crate) header: Vec<String>,
    /// Whether each column holds numbers, and so is set to the right.
    pub(crate) numeric: Vec<bool>,
    pub(crate) rows: Vec<Vec<String>>,
    /// The rows that a brief view shows.
    pub(crate) brief_rows: usize,
}

impl Table {
    /// A heading that starts with `>` marks a column of numbers. Empty headings give no header row.
    pub(crate) fn new(header: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let split = |heading: &str| {
            (
                heading.strip_prefix('>').unwrap_or(heading).to_owned(),
                heading.starts_with('>'),
            )
        };
        let (header, numeric) = header
            .into_iter()
            .map(|heading| split(heading.as_ref()))
            .unzip();
        Self {
            header,
            numeric,
            rows: Vec::new(),
            brief_rows: 25,
        }
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }
}

/// Curves on one pair of axes. The terminal leaves them out.
#[derive(Debug, Clone)]
pub(crate) struct Chart {
    /// The name of its CSV file, without the ending.
    pub(crate) name: String,
    pub(crate) title: String,
    /// What each axis shows, with its unit.
    pub(crate) x_label: String,
    pub(crate) y_label: String,
    /// Each curve's name and points.
    pub(crate) curves: Vec<(String, Vec<(f64, f64)>)>,
    pub(crate) paper: Paper,
}

/// The scales of a chart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Paper {
    Plain,
    /// Ages across and shares that have failed up, so that a Weibull law is a straight line.
    Weibull,
}

impl Chart {
    pub(crate) fn new(
        name: &str,
        title: &str,
        [x_label, y_label]: [&str; 2],
        curves: Vec<(String, Vec<(f64, f64)>)>,
    ) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            curves,
            paper: Paper::Plain,
        }
    }
}

/// Amounts stacked by category. The terminal leaves them out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Bars {
    pub(crate) title: String,
    /// What each axis shows, with its unit.
    pub(crate) category_label: String,
    pub(crate) value_label: String,
    pub(crate) categories: Vec<String>,
    /// Each layer's name and its amount in each category. Negative ones hang below the axis.
    pub(crate) layers: Vec<(String, Vec<f64>)>,
    /// A name, and a line across each bar that has one: a budget, or a total.
    pub(crate) ticks: Option<(String, Vec<Option<f64>>)>,
}

/// Parts down and steps across.
#[derive(Debug, Clone, Default)]
pub(crate) struct Timeline {
    /// A short label for each step.
    pub(crate) steps: Vec<String>,
    pub(crate) step_name: &'static str,
    /// Each part's name and its marks by step.
    pub(crate) rows: Vec<(String, Vec<(usize, Mark)>)>,
    /// On the page, by row: the history, as steps before the start, a mark, and what to say of it.
    pub(crate) past: Vec<Vec<(usize, Mark, String)>>,
    /// On the page, by row: the marks of the plan that this one takes over from.
    pub(crate) previous: Vec<Vec<(usize, Mark)>>,
}

/// In rising order of weight: where marks share a place, the last one shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    Closed,
    Failure,
    Inspection,
    Repair,
    Provisional,
    Replacement,
}

/// How much of a long result the text shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// A screen or two.
    Brief,
    /// Every row.
    Full,
}
