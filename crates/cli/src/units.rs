//! Sizes, durations and speeds as people type and read them.
//!
//! The parsers fit clap's `value_parser`. They use integers only, so a budget means the same on
//! every machine, and they round down, so it is never exceeded.

use std::time::Duration;

/// The units that [`parse_size`] accepts, for messages.
pub const SIZE_UNITS: &str = "B, K, M, G, T (powers of 1024; KiB and KB mean K)";
const TIME_UNITS: &str = "ns, us, ms, s, min";
const SPEED_UNITS: &str = "B/s, KB/s, MB/s, GB/s (powers of 1000), KiB/s, MiB/s, GiB/s";

/// Parses a number of bytes, such as `4096`, `64K`, `1.5 GiB`. Every suffix is binary.
pub fn parse_size(text: &str) -> Result<u64, String> {
    parse(text, SIZE_UNITS, |unit| prefix(unit).map(|(power, _)| 1024u64.pow(power)))
}

/// Parses a duration, such as `500ms` or `0.5 s`.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let nanoseconds = parse(text, TIME_UNITS, |unit| match unit {
        "ns" => Some(1),
        "us" | "µs" | "μs" => Some(1_000),
        "ms" => Some(1_000_000),
        "s" | "sec" => Some(1_000_000_000),
        "min" => Some(60_000_000_000),
        _ => None,
    })?;
    Ok(Duration::from_nanos(nanoseconds))
}

/// Parses a speed, such as `4GB/s` or `500 mb/s`, into bytes per second. Speeds are decimal.
pub fn parse_speed(text: &str) -> Result<u64, String> {
    parse(text, SPEED_UNITS, |unit| {
        let (power, binary) = prefix(unit.strip_suffix("/s")?)?;
        Some(if binary { 1024u64 } else { 1000 }.pow(power))
    })
}

/// Formats a number of bytes with a binary unit: `512 B`, `1.50 MiB`.
pub fn format_size(bytes: u64) -> String {
    scaled(bytes as f64, 1024.0, &["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"])
}

/// Formats a duration: `850 ns`, `3.20 ms`.
pub fn format_duration(duration: Duration) -> String {
    scaled(duration.as_nanos() as f64, 1000.0, &["ns", "us", "ms", "s"])
}

/// Formats a speed with a decimal unit: `4.00 GB/s`.
pub fn format_speed(bytes_per_second: f64) -> String {
    scaled(bytes_per_second, 1000.0, &["B/s", "KB/s", "MB/s", "GB/s"])
}

fn scaled(mut value: f64, base: f64, units: &[&str]) -> String {
    let mut power = 0;
    while value >= base && power + 1 < units.len() {
        value /= base;
        power += 1;
    }
    format!("{value:.*} {}", if power == 0 { 0 } else { 2 }, units[power])
}

/// The power that a lower-case unit of size stands for, and whether it is spelled as binary.
fn prefix(unit: &str) -> Option<(u32, bool)> {
    match unit.strip_suffix('b').unwrap_or(unit).as_bytes() {
        [] => Some((0, false)),
        [letter, rest @ ..] if matches!(rest, [] | [b'i']) => {
            let (power, _) = (1..).zip(b"kmgt").find(|(_, known)| *known == letter)?;
            Some((power, !rest.is_empty()))
        }
        _ => None,
    }
}

fn parse(text: &str, units: &str, scale: impl Fn(&str) -> Option<u64>) -> Result<u64, String> {
    let text = text.trim();
    if text.starts_with('-') {
        return Err("it cannot be negative".to_owned());
    }
    let number_end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let (number, unit) = text.split_at(number_end);
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    if whole.len() + fraction.len() == 0 || fraction.contains('.') {
        return Err(format!("expected a number, then one of {units}"));
    }
    let unit = unit.trim_start();
    let scale = scale(&unit.to_lowercase()).ok_or_else(|| match unit {
        "" => format!("the unit is missing; use one of {units}"),
        _ => format!("unknown unit '{unit}'; use one of {units}"),
    })?;
    let fraction = &fraction[..fraction.len().min(18)];
    let digits = format!("{whole}{fraction}").parse::<u128>().ok();
    digits
        .and_then(|digits| digits.checked_mul(scale.into()))
        .and_then(|value| u64::try_from(value / 10u128.pow(fraction.len() as u32)).ok())
        .ok_or_else(|| "the number is too large".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary() {
        for text in ["10M", "10MiB", "10 mb", "10240k", "10485760", " 10485760 B "] {
            assert_eq!(parse_size(text), Ok(10 << 20), "{text}");
        }
        assert_eq!(parse_size("1.5G"), Ok(3 << 29));
        assert_eq!(parse_size("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn speeds_are_decimal_unless_spelled_as_binary() {
        for text in ["4GB/s", "4 gb/s", "4G/s", "4000MB/s"] {
            assert_eq!(parse_speed(text), Ok(4_000_000_000), "{text}");
        }
        assert_eq!(parse_speed("4GiB/s"), Ok(4 << 30));
    }

    #[test]
    fn durations_are_exact() {
        for text in ["0.5s", ".5 S", "500ms", "500000us", "500000µs", "500000000ns"] {
            assert_eq!(parse_duration(text), Ok(Duration::from_millis(500)), "{text}");
        }
    }

    #[test]
    fn a_missing_unit_lists_the_units() {
        assert!(parse_duration("20").unwrap_err().contains(TIME_UNITS));
        assert!(parse_speed("4").unwrap_err().contains(SPEED_UNITS));
        assert!(parse_speed("4GB").unwrap_err().contains(SPEED_UNITS));
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in ["", ".", "M", "-1", "1.2.3K", "1e3", "1X", "1iB", "18446744073709551616"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn formatting_picks_a_unit() {
        assert_eq!(format_size(1023), "1023 B");
        assert_eq!(format_size(3 << 19), "1.50 MiB");
        assert_eq!(format_duration(Duration::from_micros(3200)), "3.20 ms");
        assert_eq!(format_speed(4e9), "4.00 GB/s");
    }
}
