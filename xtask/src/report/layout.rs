//! Fitting text into a plot, in pixels. The reader's browser picks the font, so widths are estimates.

use std::ops::Range;

pub(super) type Pixel = (i32, i32);

/// How far a label stays from the centre of its point.
const GAP: i32 = 6;
/// Lines are avoided as dots that are this far apart.
const DOT_SPACING: i32 = 2;
/// Covering another label or a point is as bad as covering this many dots of a line.
const CLASH: usize = 40;

/// About the most that `text` takes at a font `size`. DejaVu Sans, a wide default, was the model.
pub(super) fn width(text: &str, size: u32) -> i32 {
    let hundredths = |letter: char| match letter {
        ' ' | '.' | ',' | ':' | ';' | '\'' | 'i' | 'j' | 'l' => 28,
        '-' | '(' | ')' | '/' | 'f' | 'r' | 't' | 'I' => 35,
        'm' | 'w' | 'M' | 'W' => 81,
        'a'..='z' | '0'..='9' | '_' => 52,
        'A'..='Z' => 64,
        _ => 84,
    };
    (text.chars().map(hundredths).sum::<u32>() * size).div_ceil(100) as i32
}

/// Breaks `text` into lines no wider than `room`: between words, or else within one.
pub(super) fn wrap(text: &str, size: u32, room: i32) -> Vec<&str> {
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    while width(rest, size) > room {
        let ends = rest.char_indices().map(|(at, _)| at).skip(1);
        let Some(fits) = ends.take_while(|&end| width(&rest[..end], size) <= room).last() else {
            break;
        };
        let end = if rest[fits..].starts_with(' ') { None } else { rest[..fits].rfind(' ') };
        let (line, later) = rest.split_at(end.unwrap_or(fits));
        lines.push(line.trim_end());
        rest = later.trim_start();
    }
    lines.push(rest);
    lines
}

#[derive(Clone, Debug)]
struct Rectangle(Range<i32>, Range<i32>);

impl Rectangle {
    fn meets(&self, other: &Self) -> bool {
        let meet = |a: &Range<i32>, b: &Range<i32>| a.start < b.end && b.start < a.end;
        meet(&self.0, &other.0) && meet(&self.1, &other.1)
    }
}

/// Finds the clearest place beside a point for one label after another.
pub(super) struct Labeller {
    room: Rectangle,
    dots: Vec<Pixel>,
    /// The points, and the labels so far.
    taken: Vec<Rectangle>,
}

impl Labeller {
    /// For labels that should stay within these columns and rows.
    pub(super) fn within((columns, rows): (Range<i32>, Range<i32>)) -> Self {
        Self { room: Rectangle(columns, rows), dots: Vec::new(), taken: Vec::new() }
    }

    pub(super) fn avoid_point(&mut self, (x, y): Pixel) {
        self.taken.push(Rectangle(x - 4..x + 4, y - 4..y + 4));
    }

    pub(super) fn avoid_line(&mut self, from: Pixel, to: Pixel) {
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        let steps = (across.abs().max(down.abs()) / DOT_SPACING).max(1);
        let dot = |step| (from.0 + across * step / steps, from.1 + down * step / steps);
        self.dots.extend((0..=steps).map(dot));
    }

    /// The top left corner for `label`, beside the point at `(x, y)`.
    pub(super) fn place(&mut self, label: &str, size: u32, (x, y): Pixel) -> Pixel {
        let (width, height) = (width(label, size), size as i32 - 2);
        let (left, centre, right) = (x - GAP - width, x - width / 2, x + GAP);
        let (above, middle, below) = (y - GAP - height, y - height / 2, y + GAP);
        let corners = [
            (right, above + 2),
            (left, above + 2),
            (centre, above),
            (right, middle),
            (left, middle),
            (right, below - 2),
            (left, below - 2),
            (centre, below),
        ];
        let clutter = |Rectangle(columns, rows): &Rectangle| {
            let is_covered = |dot: &&Pixel| columns.contains(&dot.0) && rows.contains(&dot.1);
            let fits =
                |it: &Range<i32>, room: &Range<i32>| room.start <= it.start && it.end <= room.end;
            let is_outside = !(fits(columns, &self.room.0) && fits(rows, &self.room.1));
            self.dots.iter().filter(is_covered).count() + CLASH * usize::from(is_outside)
        };
        let clashes = |place: &Rectangle| self.taken.iter().filter(|it| it.meets(place)).count();
        let places = corners.map(|(x, y)| Rectangle(x..x + width, y..y + height));
        let best = places.into_iter().min_by_key(|it| clutter(it) + CLASH * clashes(it));
        let best = best.expect("there are eight places");
        self.taken.push(best.clone());
        (best.0.start, best.1.start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_every_letter_and_fits() {
        assert_eq!(wrap("zstd -19, 64 KiB frames", 15, 120), ["zstd -19, 64 KiB", "frames"]);
        for text in ["", "short", "a few more words than fit", &"W漢".repeat(50)] {
            for room in 20..200 {
                let lines = wrap(text, 15, room);
                assert!(lines.iter().all(|line| width(line, 15) <= room), "{lines:?}");
                assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
            }
        }
    }

    #[test]
    fn labels_keep_clear_of_lines_edges_and_one_another() {
        let mut labeller = Labeller::within((0..200, 0..200));
        labeller.avoid_line((50, 150), (150, 50));
        let (x, y) = labeller.place("c=8", 14, (100, 100));
        assert!(x < 100 && y < 100, "the line rises to the right");
        labeller.place("c=16", 14, (102, 100));
        assert!(!labeller.taken[0].meets(&labeller.taken[1]));
        let (x, y) = labeller.place("last", 14, (198, 2));
        assert!(x + width("last", 14) <= 200 && y >= 0);
    }
}
