//! The steps of an experiment: planned, skipped, recalled or measured.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::HumanDuration;
use lzkit_cli::progress;
use lzkit_cli::units::format_size;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Journal, Text};
use crate::bench::Program;
use crate::report::{Cell, Plot, Section, Table};
use crate::row;

/// What a step is expected to take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    time: Duration,
    memory: u64,
    max_len: u64,
}

impl Estimate {
    /// A step that takes so many `nanoseconds` and bytes of `memory` for each byte of `text`.
    ///
    /// The experiments' times are round figures for ordinary text on a server core of 2021. The
    /// progress line scales them by how the finished steps went.
    pub(super) fn per_byte(text: &Text, nanoseconds: u64, memory: u64) -> Self {
        let time = Duration::from_nanos(text.len.saturating_mul(nanoseconds));
        Self { time, memory: text.len.saturating_mul(memory), max_len: u64::MAX }
    }

    /// The step also takes this much `memory` whatever the text.
    pub(super) fn plus(self, memory: u64) -> Self {
        Self { memory: self.memory.saturating_add(memory), ..self }
    }

    /// The step takes no text longer than `max_len`.
    pub(super) fn up_to(self, max_len: usize) -> Self {
        Self { max_len: max_len as u64, ..self }
    }
}

/// What one step may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) memory: u64,
    pub(super) step_time: Option<Duration>,
}

impl Limits {
    fn reason_to_skip(self, text: &Text, estimate: Estimate) -> Option<String> {
        if text.len > estimate.max_len {
            return Some(format!("it takes at most {} bytes", estimate.max_len));
        }
        if estimate.memory > self.memory {
            let (needed, limit) = (format_size(estimate.memory), format_size(self.memory));
            return Some(format!("it needs about {needed} of memory, and there is {limit}"));
        }
        let too_slow = self.step_time.is_some_and(|limit| estimate.time > limit);
        let time = HumanDuration(estimate.time);
        too_slow.then(|| format!("it would take about {time}, more than --max-step-time"))
    }
}

/// One run of `lzkit --json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Measured {
    pub(super) json: Value,
    /// Of the whole program, by the clock.
    pub(super) time: Duration,
    pub(super) peak_bytes: u64,
}

impl Measured {
    pub(super) fn of(program: &Program) -> Result<Self> {
        let finished = program.run()?;
        Ok(Self { json: finished.json()?, time: finished.time, peak_bytes: finished.peak_bytes })
    }

    /// A whole number of the report.
    pub(super) fn count(&self, field: &str) -> Result<u64> {
        self.json[field].as_u64().with_context(|| format!("lzkit did not report {field}"))
    }

    /// Any number of the report.
    pub(super) fn real(&self, field: &str) -> Result<f64> {
        self.json[field].as_f64().with_context(|| format!("lzkit did not report {field}"))
    }
}

/// Hands an experiment its measurements, and collects what it makes of them.
pub(super) struct Run {
    lzkit: Program,
    journal: Journal,
    limits: Limits,
    /// `None` while planning.
    section: Option<Section>,
    plan: Table,
    /// The steps that have to be measured.
    planned: Tally,
    measured: Tally,
    /// The time that the measured steps really took.
    spent: Duration,
    left_out: Table,
    failures: usize,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    steps: usize,
    estimated: Duration,
}

impl Tally {
    fn add(&mut self, estimate: Estimate) {
        self.steps += 1;
        self.estimated += estimate.time;
    }
}

impl Run {
    /// A run that only plans, until it is [started](Self::start).
    pub(super) fn new(lzkit: Program, journal: Journal, limits: Limits) -> Self {
        Self {
            lzkit,
            journal,
            limits,
            section: None,
            plan: Table::new("Estimates", ["File", "Step", "Time", "Memory", "Note"]),
            planned: Tally::default(),
            measured: Tally::default(),
            spent: Duration::ZERO,
            left_out: Table::new("Steps left out", ["File", "Step", "Why"]),
            failures: 0,
        }
    }

    /// The estimates, for a terminal.
    pub(super) fn plan(&self) -> String {
        let Tally { steps, estimated } = self.planned;
        format!("{}\nSteps to measure: {steps}, in about {}.", self.plan, HumanDuration(estimated))
    }

    /// From now on, steps are measured, and findings go into `section`.
    pub(super) fn start(&mut self, section: Section) {
        self.section = Some(section);
    }

    /// The findings of a started run, and how many steps failed.
    pub(super) fn finish(self) -> (Section, usize) {
        let mut section = self.section.expect("the run was started");
        section.table(self.left_out);
        (section, self.failures)
    }

    /// The result of `work`, now or from an earlier run. `None` if the step is skipped, fails, or is
    /// only being planned. `name` must tell apart everything that changes the result.
    ///
    /// `work` is given `lzkit`, and the start of the names of any files that it wants to make.
    pub(super) fn step<T: Serialize + DeserializeOwned>(
        &mut self,
        text: &Text,
        name: &str,
        estimate: Estimate,
        work: impl FnOnce(Program, &Path) -> Result<T>,
    ) -> Result<Option<T>> {
        let earlier = self.journal.load(text, name);
        let skip = self.limits.reason_to_skip(text, estimate).filter(|_| earlier.is_none());
        if self.section.is_none() {
            let note = match (&earlier, skip) {
                (Some(_), _) => "measured earlier".to_owned(),
                (_, Some(reason)) => format!("skipped: {reason}"),
                (None, None) => {
                    self.planned.add(estimate);
                    String::new()
                }
            };
            let memory = Cell::memory(estimate.memory);
            self.plan.push(row![&text.name, name, estimate.time, memory, note]);
            return Ok(earlier);
        }
        if earlier.is_some() {
            return Ok(earlier);
        }
        if let Some(reason) = skip {
            self.left_out.push(row![&text.name, name, reason]);
            return Ok(None);
        }

        eprintln!("{} {}: {name}", self.progress(), text.name);
        let (clock, start) = (progress::spinner(""), Instant::now());
        let result = work(self.lzkit.clone(), &self.stem(text, name));
        drop(clock);
        self.spent += start.elapsed();
        self.measured.add(estimate);
        match result {
            Ok(result) => self.journal.store(text, name, &result).map(|()| Some(result)),
            Err(error) => {
                eprintln!("The step failed: {error:#}");
                self.left_out.push(row![&text.name, name, format!("it failed: {error:#}")]);
                self.failures += 1;
                Ok(None)
            }
        }
    }

    /// A [step](Self::step) that runs `lzkit ARGS --json FILE`. Spaces separate the `args`.
    pub(super) fn lzkit(
        &mut self,
        text: &Text,
        args: &str,
        estimate: Estimate,
    ) -> Result<Option<Measured>> {
        self.step(text, args, estimate, |lzkit, _| {
            Measured::of(&lzkit.args(args.split(' ')).arg("--json").arg(&text.path))
        })
    }

    /// The most memory that a step may take.
    pub(super) fn memory(&self) -> u64 {
        self.limits.memory
    }

    /// The start of the names of the files that the step `name` makes.
    pub(super) fn stem(&self, text: &Text, name: &str) -> PathBuf {
        self.journal.stem(text, name)
    }

    /// Adds a paragraph to the report.
    pub(super) fn text(&mut self, text: impl Into<String>) {
        if let Some(section) = &mut self.section {
            section.text(text);
        }
    }

    /// Adds a table to the report, and so a CSV file. One with no rows is left out.
    pub(super) fn table(&mut self, table: Table) {
        if let Some(section) = &mut self.section {
            section.table(table);
        }
    }

    /// Adds a plot to the report.
    pub(super) fn plot(&mut self, plot: Plot) {
        if let Some(section) = &mut self.section {
            section.plot(plot);
        }
    }

    fn progress(&self) -> String {
        let pace = self.spent.div_duration_f64(self.measured.estimated);
        let left = self.planned.estimated.saturating_sub(self.measured.estimated);
        let left = HumanDuration(if pace.is_finite() { left.mul_f64(pace) } else { left });
        // Steps that depend on earlier results may be more than were planned.
        let step = self.measured.steps + 1;
        format!("[{step}/{}, about {left} left]", self.planned.steps.max(step))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use anyhow::ensure;

    use super::*;

    /// Plans and runs three steps, each of 1 ns and `step` bytes of memory per byte, on a file with
    /// this `content`. Returns the plan, the steps that ran, and the report.
    fn three_steps(folder: &Path, content: &str, memory: u64, failing: u64) -> [String; 3] {
        let path = folder.join("text");
        fs::write(&path, content).unwrap();
        let text = Text::new("=<b>,\"x\"", &path).unwrap();
        let journal = Journal::new(folder, Path::new("Cargo.toml"), "a machine").unwrap();
        let mut run = Run::new(Program::new(""), journal, Limits { memory, step_time: None });
        let mut ran = String::new();
        let mut experiment = |run: &mut Run| {
            let mut table = Table::new("Tens", ["File", "Result"]);
            for step in 1..=3 {
                let work = |_, _: &Path| {
                    ran += &step.to_string();
                    ensure!(step != failing, "no luck");
                    Ok(1000 * step)
                };
                let estimate = Estimate::per_byte(&text, 1, step);
                let result = run.step(&text, &step.to_string(), estimate, work).unwrap();
                table.push(row![&text.name, result]);
            }
            run.table(table);
        };
        experiment(&mut run);
        let plan = run.plan();
        run.start(Section::new("test", "A test", String::new()));
        experiment(&mut run);
        let (section, failures) = run.finish();
        assert_eq!(failures, usize::from(failing > 0));
        section.save_alone(folder, &[]).unwrap();
        [plan, ran, fs::read_to_string(folder.join("report.html")).unwrap()]
    }

    #[test]
    fn a_second_run_measures_only_what_the_first_skipped_or_failed() {
        let folder = tempfile::tempdir().unwrap();
        let [plan, ran, report] = three_steps(folder.path(), "0123456789", 25, 2);
        assert!(plan.contains("skipped: it needs about 30") && plan.contains("to measure: 2"));
        assert_eq!(ran, "12");
        assert!(report.contains("it failed: no luck") && report.contains("it needs about 30"));
        assert!(report.contains("=&lt;b&gt;") && !report.contains("<b>"));

        let [plan, ran, report] = three_steps(folder.path(), "0123456789", 30, 0);
        assert!(plan.contains("measured earlier") && !report.contains("left out"));
        assert_eq!(ran, "23");
        let name = r#""'=<b>,""x""""#;
        let csv = fs::read_to_string(folder.path().join("table-1-tens.csv")).unwrap();
        assert_eq!(csv, format!("File,Result\n{name},1000\n{name},2000\n{name},3000\n"));
        assert!(!folder.path().join("table-2-steps-left-out.csv").exists());

        assert_eq!(three_steps(folder.path(), "0123456789", 30, 0)[1], "");
        assert_eq!(three_steps(folder.path(), "9876543210", 30, 0)[1], "123");
    }
}
