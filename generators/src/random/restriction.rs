//! Equations such as `p=a=w` that tie the fields of a job together.

use std::collections::BTreeSet;
use std::ops::{Index, RangeInclusive};

use schedlab_model::{Arguments, ParameterError, Stream};

use crate::sampling::MAX_VALUE;

/// A number of a job that an equation can name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    /// `p`.
    Length,
    /// `w`.
    Weight,
    /// `a`.
    Demand,
}

impl Field {
    /// In the order in which one copies another.
    pub const ALL: [Self; 3] = [Self::Length, Self::Weight, Self::Demand];

    /// Its name in equations.
    pub fn key(self) -> &'static str {
        match self {
            Self::Length => "p",
            Self::Weight => "w",
            Self::Demand => "a",
        }
    }
}

/// How one field is drawn.
#[derive(Clone)]
pub struct Draw {
    pub range: RangeInclusive<i64>,
    /// The field whose draw it copies; itself if it is free.
    pub source: Field,
    /// Whether the user has bounded it, or a field that is equated with it.
    pub is_given: bool,
    /// Whether an equation names it.
    pub is_equated: bool,
    /// Whether it is drawn once for the whole instance.
    pub is_constant: bool,
}

impl Draw {
    /// `factor` for a field that differs from job to job. A constant one has to stay so.
    fn scale(&self, factor: i64) -> i64 {
        if self.is_constant || self.range.start() == self.range.end() { 1 } else { factor }
    }
}

/// How to draw p, w and a. Fields that are equated share one draw, from what their given ranges
/// have in common, or else from the default of the first of them in the order p, w, a.
#[derive(Clone)]
pub struct Restriction([Draw; 3]);

impl Index<Field> for Restriction {
    type Output = Draw;

    fn index(&self, field: Field) -> &Draw {
        &self.0[field as usize]
    }
}

impl Restriction {
    /// Reads the keys `restriction`, `p`, `w` and `a`.
    pub fn new(arguments: &Arguments) -> Result<Self, ParameterError> {
        let [length, weight, demand] = Field::ALL.map(|field| {
            let is_given = arguments.is_given(field.key());
            let range = arguments.range(field.key(), 0..=MAX_VALUE);
            range.map(|range| Draw { range, source: field, is_given, is_equated: false, is_constant: false })
        });
        let mut restriction = Self([length?, weight?, demand?]);
        let text = arguments.text("restriction");
        let mut used = BTreeSet::new();
        for equation in text.split(',').filter(|_| text != "none") {
            restriction.equate(equation, &mut used).map_err(|cause| arguments.error("restriction", cause))?;
        }
        Ok(restriction)
    }

    fn equate(&mut self, equation: &str, used: &mut BTreeSet<Field>) -> Result<(), String> {
        let (mut fields, mut constants) = (Vec::new(), Vec::new());
        for term in equation.split('=').map(str::trim) {
            match Field::ALL.into_iter().find(|field| field.key() == term) {
                Some(field) if !used.insert(field) => return Err(format!("`{term}` may stand only once")),
                Some(field) => fields.push(field),
                None => constants.push(term),
            }
        }
        let form =
            || "write equations of p, w, a and at most one whole number or `const`, such as a=w=1".into();
        let Some(&source) = fields.iter().min().filter(|_| equation.contains('=')) else {
            return Err(form());
        };
        for &field in &fields {
            let draw = &mut self.0[field as usize];
            (draw.source, draw.is_equated) = (source, true);
        }
        let given =
            fields.iter().filter(|&&field| self[field].is_given).map(|&field| self[field].range.clone());
        let shared =
            given.reduce(|left, right| *left.start().max(right.start())..=*left.end().min(right.end()));
        let draw = &mut self.0[source as usize];
        if let Some(shared) = shared {
            if shared.is_empty() {
                return Err("the ranges of the equated fields have nothing in common".into());
            }
            (draw.range, draw.is_given) = (shared, true);
        }
        match constants[..] {
            [] => {}
            ["const"] => draw.is_constant = true,
            [value] => {
                let value =
                    value.parse().ok().filter(|value| (0..=MAX_VALUE).contains(value)).ok_or_else(form)?;
                draw.range = value..=value;
            }
            _ => return Err(form()),
        }
        Ok(())
    }

    /// Whether the keys speak of weights. The jobs then have them under any objective.
    pub fn has_weights(&self) -> bool {
        self[Field::Weight].is_given || self[Field::Weight].is_equated
    }

    /// The largest p, w and a of a job that is drawn with `factor`.
    pub fn largest(&self, factor: i64) -> [i64; 3] {
        Field::ALL.map(|field| &self[self[field].source]).map(|draw| draw.range.end() * draw.scale(factor))
    }

    /// Draws the constants.
    pub fn for_instance(&self, stream: &mut Stream) -> Self {
        let mut fixed = self.clone();
        for draw in fixed.0.iter_mut().filter(|draw| draw.is_constant) {
            let value = stream.integer(draw.range.clone());
            draw.range = value..=value;
        }
        fixed
    }

    /// One job's processing time, weight and demands, `factor` times as large as their ranges.
    pub fn draw(&self, resources: usize, factor: i64, stream: &mut Stream) -> (i64, i64, Vec<i64>) {
        let mut draw = |field: Field| stream.integer(self[field].range.clone()) * self[field].scale(factor);
        // A weight that copies the length uses up its draw too.
        let (length, weight) = (draw(Field::Length), draw(Field::Weight));
        let mut value = |field: Field| match self[field].source {
            Field::Length => length,
            Field::Weight => weight,
            Field::Demand => draw(Field::Demand),
        };
        (length, value(Field::Weight), (0..resources).map(|_| value(Field::Demand)).collect())
    }
}
