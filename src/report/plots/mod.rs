//! The plots of the report, one to a file, and the chart of lines that most of them are.

pub mod convergence;
pub mod distribution;
pub mod profile;
pub mod runtime;

use super::canvas::{self, ALERT, Anchor, Axis, CHARACTER, INK, Scale, colour, shortened};

const PLOT_WIDTH: i32 = 440;
const PLOT_HEIGHT: i32 = 280;
const MAX_NAME: usize = 44;
/// More lines than this cannot be told apart.
const MAX_SERIES: usize = 40;

struct Series {
    name: String,
    /// By increasing x.
    points: Vec<(f64, f64)>,
}

struct Chart<'a> {
    x: (Scale, &'a str),
    y: (Scale, &'a str),
    series: Vec<Series>,
    /// Values of y that get a dashed line, each with its label.
    levels: Vec<(f64, String)>,
    /// Whether the lines are steps of a share from 0 to 1, which go on to the right edge.
    is_profile: bool,
}

impl Chart<'_> {
    fn svg(mut self) -> String {
        let hidden = self.series.split_off(self.series.len().min(MAX_SERIES)).len();
        let mut names: Vec<_> = self.series.iter().map(|series| shortened(&series.name, MAX_NAME)).collect();
        names.extend((hidden > 0).then(|| format!("({hidden} more are not drawn)")));
        let longest = names.iter().map(|name| name.chars().count() as i32).max().unwrap_or(0);
        let (left, top) = (60, 30);
        let (right, bottom) = (left + PLOT_WIDTH, top + PLOT_HEIGHT);
        let points = || self.series.iter().flat_map(|series| &series.points);
        let fixed = [0.0, 1.0]
            .into_iter()
            .filter(|_| self.is_profile)
            .chain(self.levels.iter().map(|(level, _)| *level));
        let x = Axis::new(self.x.0, points().map(|point| point.0), left..right);
        let y = Axis::new(self.y.0, points().map(|point| point.1).chain(fixed), bottom..top);

        canvas::draw(
            right + 52 + longest * CHARACTER,
            (bottom + 45).max(top + 18 * names.len() as i32),
            |canvas| {
                canvas.horizontal(&x, top..bottom, self.x.1);
                canvas.vertical(&y, left..right, self.y.1);
                for (level, label) in &self.levels {
                    canvas.dashes((left, y.pixel(*level)), (right, y.pixel(*level)), ALERT);
                    canvas.text(label, (left + 6, y.pixel(*level) + 10), Anchor::Start, ALERT);
                }
                for (index, series) in self.series.iter().enumerate() {
                    let mut pixels: Vec<_> =
                        series.points.iter().map(|point| (x.pixel(point.0), y.pixel(point.1))).collect();
                    pixels.dedup();
                    if self.is_profile {
                        let ends = pixels.iter().skip(1).map(|next| next.0).chain([right]);
                        pixels = pixels
                            .iter()
                            .zip(ends)
                            .flat_map(|(&corner, end)| [corner, (end, corner.1)])
                            .collect();
                    } else {
                        pixels.iter().for_each(|&pixel| canvas.dot(pixel, colour(index)));
                    }
                    canvas.line(pixels, colour(index), 2);
                }
                for (index, name) in names.iter().enumerate() {
                    let line = top + 18 * index as i32;
                    if index < self.series.len() {
                        canvas.line([(right + 18, line), (right + 36, line)], colour(index), 3);
                    }
                    canvas.text(name, (right + 42, line), Anchor::Start, INK);
                }
            },
        )
    }
}

/// The value at a share of the way through sorted values, by linear interpolation.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + (above - below) * place.fract()
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values
}
