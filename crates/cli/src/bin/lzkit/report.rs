//! What a subcommand found, as a table or as JSON.

use serde_json::{Map, Value};

/// A table shows no more of a list than this. JSON shows all of it.
const LISTED_ITEMS: usize = 12;

const RUNS: &str = "runs";

/// Named figures, in the order in which they were added.
#[derive(Default)]
pub(crate) struct Report(Map<String, Value>);

impl Report {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// The reports of one command at several values, in order.
    pub(crate) fn of_runs(runs: Vec<Self>) -> Self {
        Self::new().with(RUNS, Vec::from_iter(runs.into_iter().map(|run| Value::Object(run.0))))
    }

    /// Adds a number, a string, a list, or anything that `serde_json::json!` builds.
    pub(crate) fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.insert(name.to_owned(), value.into());
        self
    }

    pub(crate) fn json(self) -> String {
        format!("{}\n", Value::Object(self.0))
    }

    pub(crate) fn table(self) -> String {
        let runs: Vec<&Map<String, Value>> = match self.0.get(RUNS) {
            Some(Value::Array(runs)) => runs.iter().filter_map(Value::as_object).collect(),
            _ => vec![&self.0],
        };
        // A line for each figure, and a column for each run.
        let names = runs.first().into_iter().flat_map(|run| run.keys());
        let mut lines: Vec<String> = names.clone().cloned().collect();
        for run in &runs {
            let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
            for (line, name) in lines.iter_mut().zip(names.clone()) {
                *line = format!("{line:width$}  {}", cell(run.get(name).unwrap_or(&Value::Null)));
            }
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => "-".to_owned(),
        Value::Number(number) => match number.as_f64() {
            Some(real) if number.is_f64() && real.abs() >= 0.01 => format!("{real:.3}"),
            _ => number.to_string(),
        },
        Value::Bool(flag) => flag.to_string(),
        // A file's name must not be able to drive the terminal.
        Value::String(text) => text.replace(char::is_control, "\u{FFFD}"),
        Value::Array(items) => {
            let mut cells: Vec<_> = items.iter().take(LISTED_ITEMS).map(cell).collect();
            if items.len() > LISTED_ITEMS {
                cells.push(format!("... ({} in all; --json lists them)", items.len()));
            }
            cells.join(if items.iter().any(Value::is_object) { "; " } else { " " })
        }
        Value::Object(fields) => {
            let cells = fields.iter().map(|(name, value)| format!("{name} {}", cell(value)));
            cells.collect::<Vec<_>>().join(", ")
        }
    }
}
