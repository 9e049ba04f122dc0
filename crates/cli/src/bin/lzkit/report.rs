//! What a subcommand found, as a table or as JSON.

use serde_json::{Map, Value};

/// A table shows no more of a list than this. JSON shows all of it.
const LISTED_ITEMS: usize = 12;

/// Named figures, in the order in which they were added.
#[derive(Default)]
pub(crate) struct Report(Map<String, Value>);

impl Report {
    pub(crate) fn new() -> Self {
        Self::default()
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
        let width = self.0.keys().map(String::len).max().unwrap_or(0);
        self.0.iter().map(|(name, value)| format!("{name:width$}  {}\n", cell(value))).collect()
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
