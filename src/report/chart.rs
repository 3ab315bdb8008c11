//! A chart of lines, with its legend and its notes below it.

use std::ops::Range;

use plotters::style::Color;
use schedlab_tables::Interval;

use super::axis::{Axis, Scale};
use super::canvas::{self, ALERT, Anchor, CHARACTER, Canvas, INK, colour, shortened};

/// At 100 pixels to the inch, that is the width of an article's text.
const WIDTH: i32 = 478;
/// The edges of the area with the lines.
const LEFT: i32 = 76;
const RIGHT: i32 = WIDTH - 26;
const TOP: i32 = 14;
const BOTTOM: i32 = 254;
const LINE: i32 = 17;
/// The width of a legend's entry without its name.
const SAMPLE: i32 = 54;
/// So many letters fit the width, and the height of the area.
const LETTERS_ACROSS: usize = (WIDTH / CHARACTER) as usize;
const LETTERS_UP: usize = 38;
/// More lines than this cannot be told apart.
pub const MAX_SERIES: usize = 40;

#[derive(Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The lower and the upper edge of the band around it.
    pub band: Option<(f64, f64)>,
    /// Where a bar from it ends.
    pub bar: Option<f64>,
    /// A short text beside it.
    pub mark: String,
}

impl Point {
    /// At the lower end of an interval, with a bar to the upper one. There is none at an infinite figure.
    pub fn of(x: f64, figure: Interval, mark: String) -> Option<Self> {
        let bar = Some(figure.high.unwrap_or(f64::INFINITY)).filter(|&high| high != figure.low);
        figure.low.is_finite().then_some(Self { x, y: figure.low, band: None, bar, mark })
    }
}

pub struct Series {
    pub name: String,
    /// By increasing x.
    pub points: Vec<Point>,
}

impl Series {
    pub fn through(name: String, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { name, points: points.into_iter().map(|(x, y)| Point { x, y, ..Point::default() }).collect() }
    }
}

pub struct Chart<'a> {
    pub x: (Scale, &'a str),
    pub y: (Scale, &'a str),
    pub series: Vec<Series>,
    /// Values of y that get a dashed line, each with its label.
    pub levels: Vec<(f64, String)>,
    /// Whether the lines are steps of a share from 0 to 1, which go on to the right edge.
    pub is_profile: bool,
    /// Those of x, rising, each with its label. Without any, the ticks are at round numbers.
    pub ticks: Vec<(f64, String)>,
    pub notes: Vec<String>,
}

/// Ticks at 1, 2, 3 and so on with these names, if they have room.
pub fn named_ticks(names: &[&str]) -> Option<Vec<(f64, String)>> {
    let longest = names.iter().map(|name| name.chars().count() as i32 + 1).max()?;
    let has_room = longest * CHARACTER * (names.len() as i32 + 1) <= RIGHT - LEFT;
    has_room.then(|| (1..).zip(names).map(|(place, name)| (f64::from(place), (*name).to_owned())).collect())
}

/// Ticks at 1, 2, 3 and so on with their numbers.
pub fn numbered_ticks(count: usize) -> Vec<(f64, String)> {
    (1..=count).map(|place| (place as f64, place.to_string())).collect()
}

impl<'a> Chart<'a> {
    pub fn new(x: (Scale, &'a str), y: (Scale, &'a str), series: Vec<Series>) -> Self {
        Self { x, y, series, levels: Vec::new(), is_profile: false, ticks: Vec::new(), notes: Vec::new() }
    }

    pub fn svg(mut self) -> String {
        let hidden = self.series.split_off(self.series.len().min(MAX_SERIES)).len();
        self.notes.extend((hidden > 0).then(|| format!("{hidden} more lines are not drawn.")));
        let names: Vec<_> =
            self.series.iter().map(|series| shortened(&series.name, LETTERS_ACROSS - 8)).collect();
        let entry =
            SAMPLE + CHARACTER * names.iter().map(|name| name.chars().count() as i32).max().unwrap_or(0);
        let (count, most) = (names.len().max(1), (WIDTH / entry).max(1) as usize);
        let rows = count.div_ceil(most);
        let columns = count.div_ceil(rows);
        let notes: Vec<_> = self.notes.iter().flat_map(|note| wrapped(note)).collect();
        let (x, y) = self.axes();
        let line = |number: usize| BOTTOM + 56 + LINE * number as i32;

        canvas::draw(WIDTH, line(rows + notes.len()), |canvas| {
            canvas.mesh(&x, &y);
            canvas.text(
                &shortened(self.x.1, LETTERS_ACROSS - 12),
                (LEFT.midpoint(RIGHT), BOTTOM + 32),
                Anchor::Middle,
                INK,
            );
            let beside = (LEFT - 22 - CHARACTER * y.longest_label() as i32).max(10);
            canvas.upright_text(&shortened(self.y.1, LETTERS_UP), (beside, TOP.midpoint(BOTTOM)));
            for (level, label) in &self.levels {
                canvas.dashes((LEFT, y.pixel(*level)), (RIGHT, y.pixel(*level)), ALERT);
                canvas.text(label, (LEFT + 6, y.pixel(*level) + 10), Anchor::Start, ALERT);
            }
            let start = (LEFT.midpoint(RIGHT) - entry * columns as i32 / 2)
                .min(WIDTH - entry * columns as i32)
                .max(2);
            for (index, (series, name)) in self.series.iter().zip(&names).enumerate() {
                self.draw(canvas, index, &series.points, (&x, &y));
                let (left, height) = (start + entry * (index % columns) as i32, line(index / columns));
                let marker = Vec::from_iter((!self.is_profile).then_some((left + 17, height)));
                canvas.series(index, &[(left, height), (left + 34, height)], &marker);
                canvas.text(name, (left + 39, height), Anchor::Start, INK);
            }
            for (number, note) in notes.iter().enumerate() {
                canvas.text(note, (2, line(rows + number) + 5), Anchor::Start, INK);
            }
        })
    }

    fn axes(&self) -> (Axis, Axis) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let mut places: Vec<_> =
            points().map(|point| point.x).chain(self.ticks.iter().map(|tick| tick.0)).collect();
        // A name at either end needs room on both of its sides.
        if self.ticks.iter().any(|tick| tick.1.parse::<schedlab_model::Number>().is_err()) {
            places.extend([0.5, self.ticks.len() as f64 + 0.5]);
        }
        let x = match self.ticks[..] {
            [] => Axis::new(self.x.0, places, LEFT..RIGHT),
            _ => Axis::fitted(self.x.0, &places, self.ticks.clone(), LEFT..RIGHT).thinned(CHARACTER),
        };
        let reach = |point: &Point| {
            [Some(point.y), point.bar, point.band.map(|band| band.0), point.band.map(|band| band.1)]
        };
        let heights = (points().flat_map(reach).flatten())
            .chain([0.0, 1.0].into_iter().filter(|_| self.is_profile))
            .chain(self.levels.iter().map(|level| level.0))
            .filter(|&height| height > 0.0 || self.y.0 != Scale::Logarithmic);
        (x, Axis::close(self.y.0, &Vec::from_iter(heights), Range { start: BOTTOM, end: TOP }))
    }

    fn draw(&self, canvas: &Canvas, index: usize, points: &[Point], (x, y): (&Axis, &Axis)) {
        let mut pixels: Vec<_> = points.iter().map(|point| (x.pixel(point.x), y.pixel(point.y))).collect();
        for (point, &(across, up)) in points.iter().zip(&pixels) {
            if let Some(end) = point.bar {
                canvas.line([(across, up), (across, y.pixel(end))], colour(index), 1);
                let cap = [(across - 4, y.pixel(end)), (across + 4, y.pixel(end))];
                canvas.line(&cap[..if end.is_finite() { 2 } else { 1 }], colour(index), 1);
            }
            if !point.mark.is_empty() {
                let (shift, anchor) =
                    if across > RIGHT - 30 { (-6, Anchor::End) } else { (6, Anchor::Start) };
                canvas.text(&point.mark, (across + shift, up - 7), anchor, ALERT);
            }
        }
        for stretch in points.split(|point| point.band.is_none()).filter(|stretch| !stretch.is_empty()) {
            // The band of a single point is a narrow box.
            let sides: &[i32] = if stretch.len() == 1 { &[-5, 5] } else { &[0] };
            let edge = |end: fn((f64, f64)) -> f64| {
                let corner =
                    move |point: &Point, side| Some((x.pixel(point.x) + side, y.pixel(end(point.band?))));
                stretch.iter().flat_map(move |point| sides.iter().filter_map(move |side| corner(point, side)))
            };
            canvas.area(
                edge(|band| band.0).chain(edge(|band| band.1).rev()).collect(),
                colour(index).mix(0.18),
            );
        }
        pixels.dedup();
        if self.is_profile {
            let ends = pixels.iter().skip(1).map(|next| next.0).chain([RIGHT]);
            let steps = pixels.iter().zip(ends).flat_map(|(&corner, end)| [corner, (end, corner.1)]);
            canvas.series(index, &Vec::from_iter(steps), &[]);
        } else {
            canvas.series(index, &pixels, &pixels);
        }
    }
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ').map(|word| shortened(word, LETTERS_ACROSS)) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LETTERS_ACROSS => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word),
        }
    }
    lines
}
