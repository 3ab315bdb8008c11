//! Drawing on an SVG in pixels, and axes that turn values into pixels.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::{RangedCoordf64, RangedCoordi64};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub const INK: RGBColor = RGBColor(28, 36, 48);
pub const FAINT: RGBColor = RGBColor(222, 226, 232);
pub const ALERT: RGBColor = RGBColor(179, 38, 30);
const FONT: (&str, i32) = ("sans-serif", 15);
/// The width of an average character at the size of the labels.
pub const CHARACTER: i32 = 7;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and four more.
const COLOURS: [(u8, u8, u8); 10] = [
    (0, 114, 178),
    (230, 159, 0),
    (0, 158, 115),
    (204, 121, 167),
    (86, 180, 233),
    (213, 94, 0),
    (90, 90, 90),
    (120, 80, 200),
    (150, 150, 0),
    (140, 80, 60),
];

pub fn colour(index: usize) -> RGBColor {
    let (red, green, blue) = COLOURS[index % COLOURS.len()];
    RGBColor(red, green, blue)
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

pub fn draw(width: i32, height: i32, paint: impl FnOnce(&Canvas)) -> String {
    let mut svg = String::new();
    {
        let canvas =
            Canvas(SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area());
        canvas.fill((0, 0), (width, height), WHITE);
        paint(&canvas);
    }
    svg
}

/// The end of a long name is where its parameters differ, so the middle goes.
pub fn shortened(text: &str, most: usize) -> String {
    let characters: Vec<_> = text.chars().collect();
    match characters.len().checked_sub(most) {
        Some(excess @ 1..) => {
            characters[..most / 2].iter().chain(&['…']).chain(&characters[most / 2 + excess + 1..]).collect()
        }
        _ => text.to_owned(),
    }
}

impl Canvas<'_> {
    fn shown<E>(drawn: Result<(), E>) {
        assert!(drawn.is_ok(), "drawing into a string cannot fail");
    }

    pub fn line(&self, points: impl Into<Vec<(i32, i32)>>, colour: RGBColor, width: u32) {
        Self::shown(self.0.draw(&PathElement::new(points, colour.stroke_width(width))));
    }

    pub fn dashes(&self, from: (i32, i32), to: (i32, i32), colour: RGBColor) {
        let dashes = plotters::element::DashedPathElement::new([from, to], 5, 4, colour.stroke_width(2));
        Self::shown(self.0.draw(&dashes));
    }

    pub fn fill(&self, corner: (i32, i32), opposite: (i32, i32), colour: impl Color) {
        Self::shown(self.0.draw(&Rectangle::new([corner, opposite], colour.filled())));
    }

    pub fn dot(&self, centre: (i32, i32), colour: RGBColor) {
        Self::shown(self.0.draw(&Circle::new(centre, 3, colour.filled())));
    }

    pub fn text(&self, text: &str, at: (i32, i32), anchor: Anchor, colour: RGBColor) {
        let side = match anchor {
            Anchor::Start => HPos::Left,
            Anchor::Middle => HPos::Center,
            Anchor::End => HPos::Right,
        };
        let style = FONT.into_font().color(&colour).pos(Pos::new(side, VPos::Center));
        // XML has no way to write these two, nor most control characters.
        let is_banned =
            |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
        Self::shown(self.0.draw(&Text::new(text.replace(is_banned, " "), at, style)));
    }

    /// Grid lines across `span` at the ticks of a horizontal axis, with their labels and its title below.
    pub fn horizontal(&self, axis: &Axis, span: Range<i32>, title: &str) {
        self.mesh(axis, &Axis::blank(span.end..span.start));
        self.text(title, (axis.pixels.start.midpoint(axis.pixels.end), span.end + 32), Anchor::Middle, INK);
    }

    /// The same for a vertical axis, whose title stands above it.
    pub fn vertical(&self, axis: &Axis, span: Range<i32>, title: &str) {
        self.text(title, (span.start, axis.pixels.end - 14), Anchor::Start, INK);
        self.mesh(&Axis::blank(span), axis);
    }

    fn mesh(&self, x: &Axis, y: &Axis) {
        let (left, top) = (x.pixels.start, y.pixels.end);
        let (beside, below) = (left.min(60), 20);
        let size = (beside + x.length() + 1, y.length() + 1 + below);
        let area = self.0.clone().shrink((left - beside, top), size);
        let chart = ChartBuilder::on(&area)
            .y_label_area_size(beside)
            .x_label_area_size(below)
            .build_cartesian_2d(x.clone(), y.clone());
        Self::shown(chart.and_then(|mut chart| {
            chart
                .configure_mesh()
                .bold_line_style(FAINT)
                .axis_style(FAINT)
                .set_all_tick_mark_size(3)
                .label_style(FONT.into_font().color(&INK))
                .draw()
        }));
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    Logarithmic,
    /// For ratios: linear from 1 to 1.001, and from there logarithmic in the excess over 1.
    Excess,
}

impl Scale {
    fn forward(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.max(f64::MIN_POSITIVE).log10(),
            Self::Excess if value < 1.001 => (value - 1.0) * 1e3,
            Self::Excess => (value - 1.0).log10() + 4.0,
        }
    }

    fn backward(self, place: f64) -> f64 {
        match self {
            Self::Linear => place,
            Self::Logarithmic => 10f64.powf(place),
            Self::Excess if place < 1.0 => 1.0,
            Self::Excess => 1.0 + 10f64.powf(place - 4.0),
        }
    }
}

/// A coordinate for plotters. It counts in whole units, since plotters's search for ticks among floats
/// may not end on a very narrow or a very wide range.
#[derive(Clone)]
pub struct Axis {
    scale: Scale,
    /// The power of ten that a linear axis counts in. The others count in decades.
    unit: f64,
    /// In units.
    ends: Range<i64>,
    /// From the low end to the high end.
    pixels: Range<i32>,
}

impl Axis {
    /// An axis that covers the finite ones among `values`.
    pub fn new(scale: Scale, values: impl IntoIterator<Item = f64>, pixels: Range<i32>) -> Self {
        let places = values.into_iter().filter(|value| value.is_finite()).map(|value| scale.forward(value));
        let extent = places.map(|place| (place, place)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = extent.unwrap_or_default();
        // On a narrower range, neighbouring ticks would get the same label.
        let width = if high > low { (high - low).max(high.abs() * 1e-3) } else { high.abs() };
        let is_in_tenths = scale == Scale::Linear && width.is_normal();
        let unit = if is_in_tenths { 10f64.powf(width.log10().floor() - 1.0) } else { 1.0 };
        let (first, last) = ((low / unit + 1e-9).floor() as i64, (high / unit - 1e-9).ceil() as i64);
        Self { scale, unit, ends: first..last.max(first + 1), pixels }
    }

    /// The other side of a plot that has one axis. It has no ticks.
    fn blank(pixels: Range<i32>) -> Self {
        Self { scale: Scale::Linear, unit: 1.0, ends: 0..0, pixels }
    }

    pub fn pixel(&self, value: f64) -> i32 {
        self.map(&value, (self.pixels.start, self.pixels.end))
    }

    fn length(&self) -> i32 {
        (self.pixels.end - self.pixels.start).abs()
    }

    fn value(&self, units: i64) -> f64 {
        self.scale.backward(units as f64 * self.unit)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        let (first, last) = (self.ends.start as f64, self.ends.end as f64);
        let units = (self.scale.forward(*value) / self.unit).clamp(first, last);
        RangedCoordf64::from(first..last).map(&units, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if self.ends.is_empty() || hint.weight().allow_light_points() {
            return Vec::new();
        }
        let most = (self.length() / 35).clamp(4, 10) as usize;
        let ticks = RangedCoordi64::from(self.ends.clone()).key_points(most).into_iter();
        // Plotters rounds a negative end up.
        ticks.filter(|&tick| tick <= self.ends.end).map(|tick| self.value(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.value(self.ends.start)..self.value(self.ends.end)
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        label(*value)
    }
}

/// Up to five significant digits.
pub fn label(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use plotters::coord::ranged1d::BoldPoints;

    use super::*;

    #[test]
    fn every_range_gets_a_few_distinct_ticks_and_stays_within_its_pixels() {
        let values =
            [0.0, 5e-324, 1e-300, 1e-7, 2e-3, 1.0, 1.0 + f64::EPSILON, 1.0004, 1.999, 95.0, 1e300, f64::MAX];
        let (bottom, top) = (310, 30);
        for (low, high) in values.iter().flat_map(|&low| values.map(|high| (low, high))) {
            let is_ratio = low.min(high) >= 1.0;
            for scale in
                [Scale::Linear, Scale::Logarithmic].into_iter().chain(is_ratio.then_some(Scale::Excess))
            {
                let axis = Axis::new(scale, [low, high, f64::INFINITY, f64::NAN], bottom..top);
                let ticks = axis.key_points(BoldPoints(10));
                let case = format!("{low:e} and {high:e}: {ticks:?}");
                assert!((2..=10).contains(&ticks.len()), "{case}");
                assert!(ticks.windows(2).all(|pair| label(pair[0]) != label(pair[1])), "{case}");
                assert!(
                    ticks.is_sorted_by(|&below, &above| axis.pixel(below) >= axis.pixel(above) + 20),
                    "{case}"
                );
                assert!([low, high].iter().all(|&value| (30..=310).contains(&axis.pixel(value))), "{case}");
                draw(600, 400, |canvas| canvas.vertical(&axis, 60..500, ""));
            }
        }
    }
}
