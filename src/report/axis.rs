//! Axes, which turn values into pixels.

use std::ops::Range;

use plotters::coord::ranged1d::{BoldPoints, KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::{RangedCoordf64, RangedCoordi64};
use plotters::prelude::Ranged;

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
    pub pixels: Range<i32>,
    /// The ticks with their labels, unless they are at round numbers of units.
    ticks: Option<Vec<(f64, String)>>,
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
        Self { scale, unit, ends: first..last.max(first + 1), pixels, ticks: None }
    }

    /// An axis that ends just beyond `values`. It has those of the ticks that lie on it.
    pub fn fitted(scale: Scale, values: &[f64], ticks: Vec<(f64, String)>, pixels: Range<i32>) -> Self {
        let places = || values.iter().filter(|value| value.is_finite()).map(|&value| scale.forward(value));
        let (low, high) =
            (places().reduce(f64::min).unwrap_or(0.0), places().reduce(f64::max).unwrap_or(0.0));
        let width = if high > low { (high - low).max(high.abs() * 1e-9) } else { high.abs().max(1.0) };
        let unit = (width / 1000.0).max(f64::MIN_POSITIVE);
        let ends = (low / unit).floor() as i64 - 40..(high / unit).ceil() as i64 + 40;
        let is_on_it = |tick: &(f64, String)| ends.contains(&((scale.forward(tick.0) / unit) as i64));
        Self { ticks: Some(ticks.into_iter().filter(is_on_it).collect()), scale, unit, ends, pixels }
    }

    /// As [`Self::new`], but a logarithmic axis over less than three decades does not go on to whole ones.
    pub fn close(scale: Scale, values: &[f64], pixels: Range<i32>) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let (low, high) = (finite().fold(f64::MAX, f64::min), finite().fold(0.0, f64::max));
        let ticks = match high / low {
            _ if scale != Scale::Logarithmic || !low.is_normal() => None,
            span if span > 1.01 && span < 8.0 => {
                Some(Self::new(Scale::Linear, finite(), pixels.clone()).round_ticks())
            }
            8.0..1000.0 => {
                let decade = |step| 10f64.powf(low.log10().floor() + f64::from(step));
                Some((0..5).flat_map(|step| [1.0, 2.0, 5.0].map(|digit| digit * decade(step))).collect())
            }
            _ => None,
        };
        match ticks {
            Some(ticks) => {
                Self::fitted(scale, values, ticks.iter().map(|&tick| (tick, label(tick))).collect(), pixels)
            }
            None => Self::new(scale, finite(), pixels),
        }
    }

    /// Drops each tick whose label would touch the one before it. A letter is so many pixels wide.
    pub fn thinned(mut self, letter: i32) -> Self {
        let (mut ticks, mut free) = (self.ticks.take(), i32::MIN);
        ticks.iter_mut().for_each(|ticks| {
            ticks.retain(|(value, label)| {
                let (middle, reach) = (self.pixel(*value), (label.chars().count() as i32 + 1) * letter / 2);
                let has_room = middle - reach >= free;
                free = if has_room { middle + reach } else { free };
                has_room
            });
        });
        Self { ticks, ..self }
    }

    /// The other side of a plot that has one axis. It has no ticks.
    pub fn blank(pixels: Range<i32>) -> Self {
        Self { scale: Scale::Linear, unit: 1.0, ends: 0..0, pixels, ticks: None }
    }

    pub fn pixel(&self, value: f64) -> i32 {
        self.map(&value, (self.pixels.start, self.pixels.end))
    }

    /// In letters.
    pub fn longest_label(&self) -> usize {
        self.key_points(BoldPoints(0))
            .iter()
            .map(|tick| self.format_ext(tick).chars().count())
            .max()
            .unwrap_or(0)
    }

    pub fn length(&self) -> i32 {
        (self.pixels.end - self.pixels.start).abs()
    }

    fn round_ticks(&self) -> Vec<f64> {
        let most = (self.length() / 35).clamp(4, 10) as usize;
        let ticks = RangedCoordi64::from(self.ends.clone()).key_points(most).into_iter();
        // Plotters rounds a negative end up.
        ticks.filter(|&tick| tick <= self.ends.end).map(|tick| self.value(tick)).collect()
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
        self.ticks
            .as_ref()
            .map_or_else(|| self.round_ticks(), |ticks| ticks.iter().map(|tick| tick.0).collect())
    }

    fn range(&self) -> Range<f64> {
        self.value(self.ends.start)..self.value(self.ends.end)
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let given = self.ticks.iter().flatten().find(|tick| tick.0 == *value);
        given.map_or_else(|| label(*value), |tick| tick.1.clone())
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
    use super::*;
    use crate::report::canvas::draw;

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
                let fitted = Axis::fitted(scale, &[low, high], vec![(low, "low".to_owned())], bottom..top);
                for axis in [axis, Axis::close(scale, &[low, high], bottom..top), fitted] {
                    draw(600, 400, |canvas| canvas.vertical(&axis, 60..500, ""));
                }
            }
        }
    }
}
