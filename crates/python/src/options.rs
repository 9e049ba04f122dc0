//! Keyword arguments as [`Options`].

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::time::Duration;

use lzkit::{Format, Goal, Options, Profile};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::dictionary::AnyDictionary;
use crate::error::{OptionError, exception};

/// A profile has a few kilobytes, so a longer file is another one.
const MAX_PROFILE_LEN: u64 = 1 << 20;

/// The options and their goal, if one is given. `None` stands for a keyword that is left out.
pub(crate) fn parse(keywords: &Bound<PyDict>) -> PyResult<(Options, Option<Goal>)> {
    let (mut options, mut chosen) = (Options::default(), None::<(String, Goal)>);
    for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let keyword = Keyword { name: name.extract()?, value };
        let Some(goal) = keyword.goal()? else {
            options = keyword.apply(options)?;
            continue;
        };
        if let Some((earlier, _)) = chosen.replace((keyword.name, goal)) {
            return Err(OptionError::new_err(format!("give one goal, not {earlier} and {name}")));
        }
        options = options.goal(goal);
    }
    Ok((options, chosen.map(|(_, goal)| goal)))
}

/// Reads a profile from its path, or from its content as `bytes`.
pub(crate) fn profile(value: &Bound<PyAny>) -> PyResult<Profile> {
    let mut content = Vec::new();
    if let Ok(bytes) = value.cast::<PyBytes>() {
        content.extend(bytes.as_bytes());
    } else {
        let path: PathBuf = value.extract()?;
        let read =
            File::open(&path).and_then(|it| it.take(MAX_PROFILE_LEN).read_to_end(&mut content));
        read.map_err(|error| {
            let message = format!("cannot read the profile {}: {error}", path.display());
            std::io::Error::new(error.kind(), message)
        })?;
    }
    Profile::parse(&content)
        .map_err(|error| OptionError::new_err(format!("cannot use the profile: {error}")))
}

struct Keyword<'py> {
    name: String,
    value: Bound<'py, PyAny>,
}

impl Keyword<'_> {
    fn goal(&self) -> PyResult<Option<Goal>> {
        Ok(Some(match &*self.name {
            "preset" => Goal::Preset(self.whole()?),
            "level" => Goal::Level(self.number("a number")?),
            "max_decode_time" => Goal::MaxDecodeTime(self.duration()?),
            "min_decode_speed" => Goal::MinDecodeSpeed(self.speed()?),
            "max_size" => Goal::MaxSize(self.whole()?),
            "read_speed" => Goal::ReadSpeed(self.speed()?),
            "max_chain" => Goal::MaxChain(self.whole()?),
            _ => return Ok(None),
        }))
    }

    fn apply(&self, options: Options) -> PyResult<Options> {
        Ok(match &*self.name {
            "effort" => options.effort(self.whole()?),
            "format" => options.format(match &*self.text()? {
                "lzk" => Format::Lzk,
                "lz4" => Format::Lz4,
                "zstd" => Format::Zstd,
                _ => return Err(OptionError::new_err(self.must_be("'lzk', 'lz4' or 'zstd'"))),
            }),
            "format_version" => options.format_version(self.whole()?),
            "filter" => options.filter(self.text()?.parse().map_err(exception)?),
            "long" => options.long(self.value.is_truthy()?),
            "dictionary" => options.dictionary(&self.value.extract::<AnyDictionary>()?.0),
            "seekable" => options.seekable(self.value.is_truthy()?),
            "block_size" => options.block_size(self.whole()?),
            "threads" => options.threads(self.whole()?),
            "memory" => options.memory(self.whole()?),
            "checksums" => options.checksums(self.value.is_truthy()?),
            "profile" => options.profile(profile(&self.value)?),
            name => return Err(PyTypeError::new_err(format!("there is no option '{name}'"))),
        })
    }

    fn whole<T: TryFrom<i128>>(&self) -> PyResult<T> {
        let number: i128 = self.value.extract().map_err(|_| self.wrong_type("an integer"))?;
        let message = || format!("{} is out of range: {number}", self.name);
        number.try_into().map_err(|_| OptionError::new_err(message()))
    }

    fn number(&self, what: &str) -> PyResult<f64> {
        let number: f64 = self.value.extract().map_err(|_| self.wrong_type(what))?;
        if number >= 0.0 {
            Ok(number)
        } else {
            Err(OptionError::new_err(self.must_be("0 or more")))
        }
    }

    fn speed(&self) -> PyResult<u64> {
        Ok(self.number("a number of bytes a second, such as 4e9")? as u64)
    }

    fn duration(&self) -> PyResult<Duration> {
        self.value.extract().or_else(|_| {
            let seconds = self.number("a number of seconds, or a timedelta")?;
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        })
    }

    fn text(&self) -> PyResult<String> {
        self.value.extract().map_err(|_| self.wrong_type("a string"))
    }

    fn wrong_type(&self, what: &str) -> PyErr {
        PyTypeError::new_err(self.must_be(what))
    }

    fn must_be(&self, what: &str) -> String {
        format!("{} must be {what}, not {:?}", self.name, self.value)
    }
}
