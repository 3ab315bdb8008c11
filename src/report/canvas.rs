//! Drawing on an SVG in pixels.

use std::cell::RefCell;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;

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

/// With the markers, they tell lines apart without colour. The two counts are coprime, so 42 lines differ.
const DASHES: [&str; 6] = ["none", "7 3", "2 3", "9 3 2 3", "4 5", "13 4"];
/// SVG paths around the current point: a ring, a square, two triangles, a diamond and two crosses.
const MARKERS: [&str; 7] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.5 8h-9z",
    "m0 5l4.5-8h-9z",
    "m0-5l5 5l-5 5l-5-5z",
    "m-4-4l8 8m0-8l-8 8",
    "m-5 0h10m-5-5v10",
];

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// The second part has the elements that plotters cannot draw. They lie on top of the others.
pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>, RefCell<String>);

pub fn draw(width: i32, height: i32, paint: impl FnOnce(&Canvas)) -> String {
    let mut svg = String::new();
    let overlay = {
        let area = SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area();
        let canvas = Canvas(area, RefCell::default());
        canvas.fill((0, 0), (width, height), WHITE);
        paint(&canvas);
        canvas.1.take()
    };
    svg.insert_str(svg.rfind("</svg>").unwrap_or(svg.len()), &overlay);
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

    /// A line in the colour and the dashes of the series with this index, and its marker at `marked`.
    pub fn series(&self, index: usize, line: &[(i32, i32)], marked: &[(i32, i32)]) {
        let RGBColor(red, green, blue) = colour(index);
        let path = |shape: String, dashes: &str| {
            let stroke = format!(r##"stroke="#{red:02X}{green:02X}{blue:02X}" stroke-width="1.6""##);
            if !shape.is_empty() {
                *self.1.borrow_mut() +=
                    &format!("<path fill=\"none\" {stroke} stroke-dasharray=\"{dashes}\" d=\"{shape}\"/>\n");
            }
        };
        let step =
            |(place, (x, y)): (usize, &(i32, i32))| format!("{}{x} {y}", if place == 0 { 'M' } else { 'L' });
        path(line.iter().enumerate().map(step).collect(), DASHES[index % DASHES.len()]);
        path(
            marked.iter().map(|(x, y)| format!("M{x} {y}{}", MARKERS[index % MARKERS.len()])).collect(),
            "none",
        );
    }

    pub fn area(&self, corners: Vec<(i32, i32)>, colour: impl Color) {
        Self::shown(self.0.draw(&Polygon::new(corners, colour.filled())));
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
        self.write(text, at, style);
    }

    /// A text that runs upwards, with its middle at this point.
    pub fn upright_text(&self, text: &str, at: (i32, i32)) {
        let font = FONT.into_font().transform(FontTransform::Rotate270);
        self.write(text, at, font.color(&INK).pos(Pos::new(HPos::Center, VPos::Center)));
    }

    fn write(&self, text: &str, at: (i32, i32), style: TextStyle) {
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

    /// The grid lines of both axes, and the labels of their ticks.
    pub fn mesh(&self, x: &Axis, y: &Axis) {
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
