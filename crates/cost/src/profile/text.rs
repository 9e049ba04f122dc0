//! A profile as a file that a person can read and edit: TOML, a step a line, in nanoseconds.

use std::fmt;

use lzkit_phrase::text::{self, TextError};
use toml::{Table, Value};

use super::{Profile, Step};

const VERSION_KEY: &str = "lzkit_profile";
const VERSION: i64 = 1;
const MACHINE_KEY: &str = "machine";

/// Why a file is not a profile.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    /// The file is not text.
    #[error(transparent)]
    Text(#[from] TextError),
    /// A line is not `name = number`.
    #[error("line {line} is not of the form `name = number`: {reason}")]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// The line that marks a profile is missing.
    #[error("the line `{VERSION_KEY} = {VERSION}` is missing; `lzkit calibrate` writes a profile")]
    NotAProfile,
    /// A later release wrote the file.
    #[error("the profile has version {0}, but this release reads version {VERSION}")]
    Version(i64),
    /// A name is not that of a step.
    #[error("{0:?} is not a decoding step")]
    UnknownStep(String),
    /// A step has no line.
    #[error("the time of `{}` is missing", .0.key())]
    MissingStep(Step),
    /// A time is negative, too long or not a number.
    #[error("`{}` must be a number of nanoseconds from 0 to 1000000", .0.key())]
    Time(Step),
    /// The processor's name is not a string.
    #[error("`{MACHINE_KEY}` must be a name in quotes")]
    Machine,
}

impl Profile {
    /// Reads what [`Display`](fmt::Display) writes, in UTF-8 or UTF-16 and with any line ends.
    ///
    /// # Errors
    ///
    /// Unless the file gives a time to each step that its release knew, and nothing else but
    /// the name of the machine.
    pub fn parse(file: &[u8]) -> Result<Self, ProfileError> {
        let text = text::decode(file)?;
        let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            ProfileError::Syntax { line, reason: error.message().to_owned() }
        })?;
        match table.remove(VERSION_KEY) {
            Some(Value::Integer(VERSION)) => {}
            Some(Value::Integer(version)) => return Err(ProfileError::Version(version)),
            _ => return Err(ProfileError::NotAProfile),
        }
        let machine = match table.remove(MACHINE_KEY) {
            Some(Value::String(name)) => Some(name),
            Some(_) => return Err(ProfileError::Machine),
            None => None,
        };
        if let Some(key) = table.keys().find(|&key| Step::ALL.iter().all(|step| step.key() != key))
        {
            return Err(ProfileError::UnknownStep(key.clone()));
        }
        let mut profile = Self { picoseconds: [0; Step::COUNT], machine };
        for &step in Step::ALL {
            let time = match (table.get(step.key()), step.fallback()) {
                (Some(value), _) => picoseconds(value).ok_or(ProfileError::Time(step))?,
                (None, Some(fallback)) => fallback(&profile).min(Self::MAX_PICOSECONDS),
                (None, None) => return Err(ProfileError::MissingStep(step)),
            };
            profile.picoseconds[step as usize] = time as u32;
        }
        Ok(profile)
    }
}

/// A number of nanoseconds in picoseconds, if a step may take that long.
fn picoseconds(value: &Value) -> Option<u64> {
    let nanoseconds = value.as_float().or(value.as_integer().map(|whole| whole as f64))?;
    let time = (nanoseconds * 1e3).round();
    (0.0..=Profile::MAX_PICOSECONDS as f64).contains(&time).then_some(time as u64)
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "# The nanoseconds that each step of lzkit's decoder takes on one machine.")?;
        writeln!(out, "{VERSION_KEY} = {VERSION}")?;
        if let Some(name) = self.machine() {
            writeln!(out, "{MACHINE_KEY} = {}", Value::from(name))?;
        }
        writeln!(out)?;
        Step::ALL.iter().try_for_each(|&step| {
            let (whole, part) = (self.picoseconds(step) / 1000, self.picoseconds(step) % 1000);
            writeln!(out, "{:<20} = {whole:>5}.{part:03}  #{}", step.key(), step.description())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Profile {
        Profile::from_fn(|step| (step as u64).pow(5) * 7 + 1).with_machine("A \"chip\" # 1")
    }

    #[test]
    fn a_profile_survives_saving_on_any_system() {
        let text = sample().to_string();
        let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for file in [text.as_bytes(), windows.as_bytes(), &utf16] {
            assert_eq!(Profile::parse(file), Ok(sample()));
        }
    }

    #[test]
    fn a_profile_from_before_a_step_existed_gets_its_fallback() {
        let text = sample().to_string();
        let first_new = text.find(Step::Lz4Misprediction.key()).unwrap();
        let old = Profile::parse(&text.as_bytes()[..first_new]).unwrap();
        for &step in Step::ALL {
            let is_old = step as usize <= Step::Lz4ChecksumByte as usize;
            assert_eq!(step.fallback().is_none(), is_old, "{step:?}");
            let fallback = step.fallback().map(|fallback| fallback(&old));
            assert_eq!(old.picoseconds(step), fallback.unwrap_or(sample().picoseconds(step)));
        }
    }

    #[test]
    fn each_fault_is_named() {
        let text = sample().to_string();
        let cases = [
            ("lzkit_profile = 1", "", "`lzkit_profile = 1` is missing"),
            ("lzkit_profile = 1", "lzkit_profile = 2", "version 2"),
            ("machine = ", "machine = 5 #", "`machine` must be"),
            ("\nblock ", "\nblok ", "\"blok\" is not"),
            ("\nblock ", "\n#block ", "`block` is missing"),
            (" 0.001 ", " 0,001 ", "line 5 is not"),
            (" 0.001 ", " -1 ", "`block` must be"),
            (" 0.001 ", " nan ", "`block` must be"),
            (" 0.001 ", " 1e9 ", "`block` must be"),
            (" 0.001 ", " 'fast' ", "`block` must be"),
        ];
        for (old, new, message) in cases {
            let error = Profile::parse(text.replacen(old, new, 1).as_bytes()).unwrap_err();
            assert!(error.to_string().contains(message), "{new}: {error}");
        }
    }
}
