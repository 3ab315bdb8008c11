//! Equations such as `p=a=w` that tie the fields of a job together.

use std::ops::RangeInclusive;

use schedlab_model::{Arguments, ParameterError, Stream};

use crate::sampling::MAX_VALUE;

const FIELDS: [&str; 3] = ["p", "w", "a"];
const DEMAND: usize = 2;

/// How to draw p, w and a. Fields that are equated share one draw, from what their given ranges
/// have in common, or else from the default of the first of them in the order p, w, a.
#[derive(Clone)]
pub struct Restriction {
    pub ranges: [RangeInclusive<i64>; 3],
    /// The field whose draw each field copies; itself if it is free.
    pub leader: [usize; 3],
    /// Whether the user has bounded a field, or one that is equated with it.
    pub is_given: [bool; 3],
    /// Whether a field is drawn once for the whole instance.
    pub is_constant: [bool; 3],
}

impl Restriction {
    pub fn new(arguments: &Arguments) -> Result<Self, ParameterError> {
        let range = |field: usize| arguments.range(FIELDS[field], 0..=MAX_VALUE);
        let ranges = [range(0)?, range(1)?, range(2)?];
        let is_given = FIELDS.map(|field| arguments.given().any(|(key, _)| key == field));
        let mut restriction = Self { ranges, is_given, leader: [0, 1, 2], is_constant: [false; 3] };
        let text = arguments.text("restriction");
        let mut is_used = [false; 3];
        for equation in text.split(',').filter(|_| text != "none") {
            restriction
                .equate(equation, &mut is_used)
                .map_err(|cause| arguments.error("restriction", cause))?;
        }
        Ok(restriction)
    }

    fn equate(&mut self, equation: &str, is_used: &mut [bool; 3]) -> Result<(), String> {
        let (mut fields, mut constants) = (Vec::new(), Vec::new());
        for term in equation.split('=').map(str::trim) {
            match FIELDS.iter().position(|field| *field == term) {
                Some(field) if std::mem::replace(&mut is_used[field], true) => {
                    return Err(format!("`{term}` may stand only once"));
                }
                Some(field) => fields.push(field),
                None => constants.push(term),
            }
        }
        let form =
            || "write equations of p, w, a and at most one whole number or `const`, such as a=w=1".into();
        let Some(&leader) = fields.iter().min().filter(|_| equation.contains('=')) else {
            return Err(form());
        };
        fields.iter().for_each(|&field| self.leader[field] = leader);
        let given =
            fields.iter().filter(|&&field| self.is_given[field]).map(|&field| self.ranges[field].clone());
        if let Some(shared) =
            given.reduce(|left, right| *left.start().max(right.start())..=*left.end().min(right.end()))
        {
            if shared.is_empty() {
                return Err("the ranges of the equated fields have nothing in common".into());
            }
            (self.ranges[leader], self.is_given[leader]) = (shared, true);
        }
        match constants[..] {
            [] => {}
            ["const"] => self.is_constant[leader] = true,
            [value] => {
                let value =
                    value.parse().ok().filter(|value| (0..=MAX_VALUE).contains(value)).ok_or_else(form)?;
                self.ranges[leader] = value..=value;
            }
            _ => return Err(form()),
        }
        Ok(())
    }

    /// `factor` for a field that differs from job to job. A constant one has to stay so.
    fn factor_of(&self, field: usize, factor: i64) -> i64 {
        let range = &self.ranges[field];
        if self.is_constant[field] || range.start() == range.end() { 1 } else { factor }
    }

    /// The largest p, w and a of a job that is drawn with `factor`.
    pub fn largest(&self, factor: i64) -> [i64; 3] {
        self.leader.map(|field| self.ranges[field].end() * self.factor_of(field, factor))
    }

    /// Draws the constants.
    pub fn for_instance(&self, stream: &mut Stream) -> Self {
        let mut fixed = self.clone();
        for (range, _) in fixed.ranges.iter_mut().zip(self.is_constant).filter(|(_, constant)| *constant) {
            let value = stream.integer(range.clone());
            *range = value..=value;
        }
        fixed
    }

    /// One job's processing time, weight and demands, `factor` times as large as their ranges.
    pub fn draw(&self, resources: usize, factor: i64, stream: &mut Stream) -> (i64, i64, Vec<i64>) {
        let mut draw =
            |field: usize| stream.integer(self.ranges[field].clone()) * self.factor_of(field, factor);
        let free = [0, 1].map(&mut draw);
        let demand = |_| match self.leader[DEMAND] {
            DEMAND => draw(DEMAND),
            leader => free[leader],
        };
        (free[0], free[self.leader[1]], (0..resources).map(demand).collect())
    }
}
