//! Line and scatter plots, drawn as SVG.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::Serialize;

use super::layout::{self, Labeller};

const WIDTH: i32 = 720;
/// Under the title. A long legend adds to it.
const CHART_HEIGHT: i32 = 392;
const LEGEND_WIDTH: i32 = 150;
/// The room for a series' dot, before its name.
const LEGEND_INDENT: i32 = 21;
const MARGIN: i32 = 12;
/// Font sizes. Lines of text are as far apart as their font is large, and entries a little further.
const TITLE: u32 = 19;
const TEXT: u32 = 15;
const LABEL: u32 = 14;
const ENTRY_GAP: i32 = 5;
const FONT: &str = "sans-serif";
const GRID: RGBColor = RGBColor(228, 228, 228);
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three more. Further
/// series take them again, with hollow dots.
const PALETTE: [RGBColor; 10] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(60, 60, 60),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(102, 51, 153),
    RGBColor(140, 110, 60),
    RGBColor(150, 150, 150),
];

/// A plot of several series. Points that an axis cannot show, such as 0 on a log scale, are left out.
#[derive(Clone, Debug, Serialize)]
pub struct Plot {
    pub(super) title: String,
    x: Scale,
    y: Scale,
    series: Vec<Series>,
    #[serde(skip)]
    pub(super) file_stem: Option<&'static str>,
}

impl Plot {
    /// An empty plot with linear axes.
    pub fn new(title: impl Into<String>, x_label: &str, y_label: &str) -> Self {
        let [x, y] = [x_label, y_label].map(|label| Scale { label: label.into(), log: false });
        Self { title: title.into(), x, y, series: Vec::new(), file_stem: None }
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    /// Shows the plot in `docs/results.md` too, as `docs/{file_stem}.svg`.
    pub fn published(mut self, file_stem: &'static str) -> Self {
        self.file_stem = Some(file_stem);
        self
    }

    /// Adds a series, in the next colour.
    pub fn push(&mut self, series: Series) {
        self.series.push(series);
    }

    pub(super) fn to_svg(&self) -> Result<String> {
        let title = layout::wrap(&self.title, TITLE, WIDTH - 2 * MARGIN);
        let room = LEGEND_WIDTH - LEGEND_INDENT - 2;
        let names = Vec::from_iter(self.series.iter().map(|it| layout::wrap(&it.name, TEXT, room)));
        let title_height = MARGIN + lines_height(&title, TITLE) - 3;
        let legend_height: i32 =
            names.iter().map(|name| lines_height(name, TEXT) + ENTRY_GAP).sum();
        let height = title_height + CHART_HEIGHT.max(legend_height + 3 * MARGIN);

        let mut svg = String::new();
        let page =
            SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
        page.fill(&WHITE)?;
        let centred = TextStyle::from((FONT, TITLE)).pos(Pos::new(HPos::Center, VPos::Top));
        for (line, y) in title.iter().zip((MARGIN..).step_by(TITLE as usize)) {
            page.draw_text(line, &centred, (WIDTH / 2, y))?;
        }
        let (chart, legend) =
            page.margin(title_height, 0, 0, 0).split_horizontally(WIDTH - LEGEND_WIDTH);
        self.draw_chart(&chart, &page)?;
        let mut y = 2 * MARGIN;
        for (index, name) in names.iter().enumerate() {
            legend.draw(&Circle::new((10, y + 5), 5, dot_style(index)))?;
            for (line, y) in name.iter().zip((y..).step_by(TEXT as usize)) {
                legend.draw_text(line, &(FONT, TEXT).into(), (LEGEND_INDENT, y))?;
            }
            y += lines_height(name, TEXT) + ENTRY_GAP;
        }
        page.present()?;
        drop((page, chart, legend));
        Ok(svg)
    }

    fn draw_chart(&self, area: &Area, page: &Area) -> Result<()> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let x_axis = Axis::around(&self.x, points().map(|point| point.0));
        let y_axis = Axis::around(&self.y, points().map(|point| point.1));
        let Range { start: bottom, end: top } = y_axis.range();
        let mut chart = ChartBuilder::on(area)
            .margin(MARGIN)
            .x_label_area_size(42)
            .y_label_area_size(58)
            .build_cartesian_2d(x_axis, y_axis)?;
        chart
            .configure_mesh()
            .bold_line_style(GRID)
            .label_style((FONT, TEXT))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .draw()?;

        let canvas = chart.plotting_area();
        let shown = |&(x, y): &(f64, f64)| self.x.shows(x) && self.y.shows(y);
        let mut labeller = Labeller::within(canvas.get_pixel_range());
        for (index, series) in self.series.iter().enumerate() {
            let colour = colour(index);
            let points = || series.points.iter().copied().filter(shown);
            let pixels = Vec::from_iter(points().map(|point| chart.backend_coord(&point)));
            if series.style == Style::Line {
                pixels.windows(2).for_each(|ends| labeller.avoid_line(ends[0], ends[1]));
                canvas.draw(&PathElement::new(Vec::from_iter(points()), colour.stroke_width(2)))?;
            }
            if series.style == Style::Marks {
                for &(x, _) in series.points.iter().filter(|point| self.x.shows(point.0)) {
                    canvas.draw(&PathElement::new([(x, bottom), (x, top)], colour.mix(0.5)))?;
                }
            } else if series.style == Style::Points || series.points.len() <= 40 {
                for (point, pixel) in points().zip(pixels) {
                    canvas.draw(&Circle::new(point, 4, dot_style(index)))?;
                    labeller.avoid_point(pixel);
                }
            }
        }
        for (index, series) in self.series.iter().enumerate() {
            let style = (FONT, LABEL).into_font().color(&colour(index));
            for (point, label) in series.points.iter().zip(&series.labels) {
                if shown(point) {
                    let corner = labeller.place(label, LABEL, chart.backend_coord(point));
                    page.draw_text(label, &style, corner)?;
                }
            }
        }
        Ok(())
    }
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn lines_height(lines: &[&str], size: u32) -> i32 {
    lines.len() as i32 * size as i32
}

fn colour(series: usize) -> RGBColor {
    PALETTE[series % PALETTE.len()]
}

fn dot_style(series: usize) -> ShapeStyle {
    if series < PALETTE.len() { colour(series).filled() } else { colour(series).stroke_width(2) }
}

/// Named points in one colour.
#[derive(Clone, Debug, Serialize)]
pub struct Series {
    name: String,
    style: Style,
    points: Vec<(f64, f64)>,
    labels: Vec<String>,
}

impl Series {
    /// Points joined in the order given.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), style: Style::Line, points, labels: Vec::new() }
    }

    /// Points on their own.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { style: Style::Points, ..Self::line(name, points) }
    }

    /// A vertical line through the whole plot at each position.
    pub fn marks(name: impl Into<String>, positions: impl IntoIterator<Item = f64>) -> Self {
        let points = positions.into_iter().map(|x| (x, f64::NAN));
        Self { style: Style::Marks, ..Self::line(name, points) }
    }

    /// Writes a label beside each point, in order.
    pub fn labelled(mut self, labels: impl IntoIterator<Item: Into<String>>) -> Self {
        self.labels = labels.into_iter().map(Into::into).collect();
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Style {
    Line,
    Points,
    Marks,
}

#[derive(Clone, Debug, Serialize)]
struct Scale {
    label: String,
    log: bool,
}

impl Scale {
    fn shows(&self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }
}

/// One type for linear and logarithmic axes, so that the chart code is compiled once.
struct Axis {
    log: bool,
    /// The extent, in logarithms if `log`. Never empty.
    span: Range<f64>,
}

impl Axis {
    fn around(scale: &Scale, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values
            .filter(|&value| scale.shows(value))
            .map(|value| if scale.log { value.log10() } else { value })
            .map(|value| (value, value))
            .reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
            .unwrap_or((0.0, 1.0));
        let margin = if high > low { (high - low) * 0.06 } else { low.abs().max(1.0) * 0.1 };
        Self { log: scale.log, span: low - margin..high + margin }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, pixels: (i32, i32)) -> i32 {
        let position = if self.log { value.log10() } else { value };
        RangedCoordf64::from(self.span.clone()).map(&position, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        let steps: &[f64] = match self.span.end - self.span.start {
            decades if !self.log || decades < 0.6 => {
                return RangedCoordf64::from(self.range()).key_points(8);
            }
            decades if decades < 1.5 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
            decades if decades < 3.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        (self.span.start.floor() as i32..=self.span.end as i32)
            .flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)))
            .filter(|tick| self.range().contains(tick))
            .collect()
    }

    fn range(&self) -> Range<f64> {
        let Range { start, end } = self.span;
        if self.log { 10f64.powf(start)..10f64.powf(end) } else { start..end }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(&tick: &f64) -> String {
        let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
        let (unit, name) = units.into_iter().find(|unit| tick.abs() >= unit.0).unwrap_or((1.0, ""));
        // Rounding drops the noise that sums of tenths leave in a tick.
        format!("{}{name}", (tick / unit * 1e9).round() / 1e9 + 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_title_and_legend_lie_within_the_picture() {
        let long = "a name of many words, and-one-that-is-far-too-long-for-any-line ".repeat(3);
        for (name, count) in [("short", 1), ("short", 40), (&long, 1), (&long, 12)] {
            let mut plot = Plot::new(name, "x", "y");
            (0..count).for_each(|_| plot.push(Series::points(name, [(1.0, 2.0)])));
            let svg = plot.to_svg().unwrap();
            let number = |element: &str, attribute: &str| -> i32 {
                let (_, value) = element.split_once(&format!(" {attribute}=\"")).unwrap();
                value[..value.find('"').unwrap()].parse().unwrap()
            };
            let (height, mut title, mut legend) =
                (number(&svg, "height"), String::new(), String::new());
            for element in svg.split("<text").skip(1) {
                let (x, y, text) =
                    (number(element, "x"), number(element, "y"), element.lines().nth(1).unwrap());
                if x > WIDTH - LEGEND_WIDTH {
                    assert!(x + layout::width(text, TEXT) <= WIDTH && y + TEXT as i32 <= height);
                    legend += text;
                } else if x == WIDTH / 2 && y < CHART_HEIGHT {
                    assert!(layout::width(text, TITLE) <= WIDTH);
                    title += text;
                }
            }
            let letters = |text: &str| text.replace(' ', "");
            assert_eq!(
                [letters(&title), letters(&legend)],
                [letters(name), letters(name).repeat(count)]
            );
        }
    }
}
