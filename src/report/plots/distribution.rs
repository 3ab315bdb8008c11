//! A box for each algorithm's ratios.

use plotters::style::Color;
use schedlab_tables::Row;

use super::{quantile, sorted};
use crate::report::axis::{self, Axis, Scale};
use crate::report::canvas::{self, ALERT, Anchor, CHARACTER, INK, colour, shortened};
use crate::report::exhibit::{Exhibit, block_title, by_algorithm};

pub const INTRODUCTION: &str = "A box spans the middle half of the runs, with a bar at the median. The whiskers reach the \
    last run within 1.5 boxes, and every run beyond them is a dot. The dashed line is the weakest guarantee among the runs. \
    The axis is logarithmic in the excess over 1.";

const MAX_NAME: usize = 44;
const WIDTH: i32 = 620;
const LANE: i32 = 32;

pub fn exhibit(rows: &[&Row]) -> Option<Exhibit> {
    let algorithms = Some(by_algorithm(rows)).filter(|algorithms| !algorithms.is_empty())?;
    let ratios: Vec<_> =
        algorithms.iter().map(|rows| sorted(rows.iter().filter_map(|row| Some(row.ratio?.low)))).collect();
    let guarantees: Vec<_> =
        algorithms.iter().map(|rows| rows.iter().filter_map(|row| row.guarantee.as_ref()).max()).collect();
    let names: Vec<_> = algorithms.iter().map(|rows| shortened(&rows[0].algorithm, MAX_NAME)).collect();

    let left = 20 + CHARACTER * names.iter().map(|name| name.chars().count() as i32).max()?;
    let bottom = 10 + LANE * names.len() as i32;
    let largest = ratios.iter().filter_map(|ratios| ratios.last().copied());
    let extent = largest.chain(guarantees.iter().flatten().map(|factor| factor.to_f64())).chain([1.0]);
    let axis = Axis::new(Scale::Excess, extent, left..left + WIDTH);
    let picture = canvas::draw(left + WIDTH + 130, bottom + 45, |canvas| {
        canvas.horizontal(&axis, 10..bottom, &format!("ratio of {}", rows[0].instance.measure()));
        for (index, ratios) in ratios.iter().enumerate() {
            let y = 10 + LANE * index as i32 + LANE / 2;
            canvas.text(&names[index], (left - 10, y), Anchor::End, INK);
            if let Some(factor) = guarantees[index] {
                let (x, exact) = (axis.pixel(factor.to_f64()), factor.to_string());
                canvas.dashes((x, y - LANE / 2 + 1), (x, y + LANE / 2), ALERT);
                let value = if exact.len() <= 7 { exact } else { axis::label(factor.to_f64()) };
                canvas.text(&format!("guarantee {value}"), (left + WIDTH + 10, y), Anchor::Start, ALERT);
            }
            if ratios.is_empty() {
                continue;
            }
            let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(ratios, share));
            let reach = 1.5 * (upper - lower);
            let inside = ratios.partition_point(|&ratio| ratio < lower - reach)
                ..ratios.partition_point(|&ratio| ratio <= upper + reach);
            let whiskers = [ratios[inside.start], ratios[inside.end - 1]];
            canvas.line(whiskers.map(|ratio| (axis.pixel(ratio), y)), colour(index), 2);
            canvas.fill((axis.pixel(lower), y - 9), (axis.pixel(upper), y + 9), colour(index).mix(0.55));
            canvas.line([(axis.pixel(median), y - 9), (axis.pixel(median), y + 9)], INK, 2);
            let mut outliers: Vec<_> = ratios[..inside.start]
                .iter()
                .chain(&ratios[inside.end..])
                .map(|&ratio| axis.pixel(ratio))
                .collect();
            outliers.dedup();
            outliers.into_iter().for_each(|x| canvas.dot((x, y), colour(index)));
        }
    });

    let count =
        |test: fn(&Row) -> bool| Some(rows.iter().filter(|row| test(row)).count()).filter(|&count| count > 0);
    let unproven = count(|row| row.ratio.is_some() && row.instance.optimum().is_none())
        .map(|count| format!("{count} runs have no proven optimum. They are drawn against the best schedule known, and may be worse. "));
    let infinite = count(|row| row.ratio.is_some_and(|ratio| ratio.low.is_infinite()))
        .map(|count| format!("{count} runs have an infinite ratio, and are not drawn."));
    let caption = unproven.into_iter().chain(infinite).collect();
    Some(Exhibit { title: block_title(rows), caption, pictures: vec![picture], ..Exhibit::default() })
}
