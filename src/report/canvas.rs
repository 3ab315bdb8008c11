//! Drawing on an SVG in pixels, and axes that turn values into pixels.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub const INK: RGBColor = RGBColor(28, 36, 48);
pub const FAINT: RGBColor = RGBColor(222, 226, 232);
pub const ALERT: RGBColor = RGBColor(179, 38, 30);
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
        let style = ("sans-serif", 15).into_font().color(&colour).pos(Pos::new(side, VPos::Center));
        // XML has no way to write these two, nor most control characters.
        let is_banned =
            |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
        Self::shown(self.0.draw(&Text::new(text.replace(is_banned, " "), at, style)));
    }

    /// Grid lines across `span` at the ticks of a horizontal axis, with their labels and its title below.
    pub fn horizontal(&self, axis: &Axis, span: Range<i32>, title: &str) {
        for (x, label) in axis.ticks() {
            self.line([(x, span.start), (x, span.end)], FAINT, 1);
            self.text(&label, (x, span.end + 12), Anchor::Middle, INK);
        }
        self.text(title, (axis.pixels.start.midpoint(axis.pixels.end), span.end + 32), Anchor::Middle, INK);
    }

    /// The same for a vertical axis, whose title stands above it.
    pub fn vertical(&self, axis: &Axis, span: Range<i32>, title: &str) {
        for (y, label) in axis.ticks() {
            self.line([(span.start, y), (span.end, y)], FAINT, 1);
            self.text(&label, (span.start - 6, y), Anchor::End, INK);
        }
        self.text(title, (span.start, axis.pixels.end - 14), Anchor::Start, INK);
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

pub struct Axis {
    scale: Scale,
    /// The first and the last tick, in steps.
    steps: Range<f64>,
    step: f64,
    /// From the low end to the high end.
    pixels: Range<i32>,
}

impl Axis {
    /// An axis that covers the finite ones among `values`, and ends at ticks.
    pub fn new(scale: Scale, values: impl IntoIterator<Item = f64>, pixels: Range<i32>) -> Self {
        let places = values.into_iter().filter(|value| value.is_finite()).map(|value| scale.forward(value));
        let (low, high) =
            places.fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let most_ticks = f64::from((pixels.end - pixels.start).abs() / 45).clamp(2.0, 8.0);
        let least_step = if scale == Scale::Linear && high > low {
            (high - low) / most_ticks
        } else {
            ((high - low) / most_ticks).max(1.0)
        };
        let power = 10f64.powf(least_step.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|step| *step >= least_step)
            .unwrap_or(10.0 * power);
        let first = (low / step + 1e-9).floor();
        Self { scale, steps: first..(high / step - 1e-9).ceil().max(first + 1.0), step, pixels }
    }

    fn pixel_of_step(&self, steps: f64) -> i32 {
        let share = ((steps - self.steps.start) / (self.steps.end - self.steps.start)).clamp(0.0, 1.0);
        self.pixels.start + (share * f64::from(self.pixels.end - self.pixels.start)).round() as i32
    }

    pub fn pixel(&self, value: f64) -> i32 {
        self.pixel_of_step(self.scale.forward(value) / self.step)
    }

    fn ticks(&self) -> impl Iterator<Item = (i32, String)> {
        let ticks =
            (0..=(self.steps.end - self.steps.start) as u32).map(|index| self.steps.start + f64::from(index));
        ticks.map(|tick| (self.pixel_of_step(tick), label(self.scale.backward(tick * self.step))))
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
