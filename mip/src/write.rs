//! Programs as LP and MPS files, in the units of the instance.
//!
//! In the common unit that makes all data integers, 0.333333333 would give coefficients of 10^9, on
//! which solvers report false optima.

use std::fmt::{self, Display};

use schedlab_model::Number;

use crate::program::{Column, Program, Quantity, Row, Sense};

/// Some readers refuse lines of more than 255 characters.
const TERMS_PER_LINE: usize = 5;

/// The nearest float, in the fewest digits that give it back.
#[derive(Clone, Copy)]
struct Decimal(f64);

impl Decimal {
    fn new(count: i64, unit: &Number) -> Self {
        Self((Number::from(count) * unit).to_f64())
    }
}

impl Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_short = self.0 == 0.0 || (1e-6..1e16).contains(&self.0.abs());
        if is_short { write!(f, "{}", self.0) } else { write!(f, "{:e}", self.0) }
    }
}

impl Program {
    /// The program in CPLEX's LP format.
    pub fn lp(&self) -> impl Display {
        fmt::from_fn(|f| self.write_lp(f))
    }

    /// The program in the free MPS format.
    pub fn mps(&self) -> impl Display {
        fmt::from_fn(|f| self.write_mps(f))
    }

    fn write_legend(&self, f: &mut fmt::Formatter<'_>, mark: char) -> fmt::Result {
        self.legend.iter().try_for_each(|line| writeln!(f, "{mark} {line}"))?;
        writeln!(f, "{mark} All times, the objective among them, are in the units of the instance.")
    }

    fn unit(&self, row: &Row) -> &Number {
        match row.quantity {
            Quantity::Time => &self.time_unit,
            Quantity::Resource(resource) => &self.stock_units[resource],
            Quantity::Jobs => &Number::ONE,
        }
    }

    /// A column of times has the unit itself, so its coefficient has none.
    fn coefficient(&self, row: &Row, column: usize, value: i64) -> Decimal {
        Decimal::new(value, if self.columns[column].is_binary { self.unit(row) } else { &Number::ONE })
    }

    fn bounds(&self, column: &Column) -> [Decimal; 2] {
        let unit = if column.is_binary { &Number::ONE } else { &self.time_unit };
        [column.lower, column.upper].map(|bound| Decimal::new(bound, unit))
    }

    fn write_lp(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_legend(f, '\\')?;
        writeln!(f, "Minimize\n objective: 1 {}\nSubject To", self.columns[0].name)?;
        for row in &self.rows {
            write!(f, " {}:", row.name)?;
            for (position, &(column, value)) in row.terms.iter().enumerate() {
                let wrap = if position > 0 && position % TERMS_PER_LINE == 0 { "\n  " } else { "" };
                let sign = if value < 0 { '-' } else { '+' };
                let size = self.coefficient(row, column, value.abs());
                write!(f, "{wrap} {sign} {size} {}", self.columns[column].name)?;
            }
            let sense = match row.sense {
                Sense::AtMost => "<=",
                Sense::AtLeast => ">=",
                Sense::Equal => "=",
            };
            writeln!(f, " {sense} {}", Decimal::new(row.right, self.unit(row)))?;
        }
        writeln!(f, "Bounds")?;
        for column in self.columns.iter().filter(|column| !column.is_binary) {
            let [lower, upper] = self.bounds(column);
            writeln!(f, " {lower} <= {} <= {upper}", column.name)?;
        }
        writeln!(f, "Binaries")?;
        for column in self.columns.iter().filter(|column| column.is_binary) {
            writeln!(f, " {}", column.name)?;
        }
        writeln!(f, "End")
    }

    fn write_mps(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_legend(f, '*')?;
        writeln!(f, "NAME schedlab FREE\nROWS\n N objective")?;
        let mut entries = vec![Vec::new(); self.columns.len()];
        for row in &self.rows {
            let sense = match row.sense {
                Sense::AtMost => 'L',
                Sense::AtLeast => 'G',
                Sense::Equal => 'E',
            };
            writeln!(f, " {sense} {}", row.name)?;
            for &(column, value) in &row.terms {
                entries[column].push((&row.name, self.coefficient(row, column, value)));
            }
        }
        writeln!(f, "COLUMNS\n {} objective 1", self.columns[0].name)?;
        for is_binary in [false, true] {
            if is_binary {
                writeln!(f, " MARKER 'MARKER' 'INTORG'")?;
            }
            for (column, entries) in
                self.columns.iter().zip(&entries).filter(|(c, _)| c.is_binary == is_binary)
            {
                entries.iter().try_for_each(|(row, value)| writeln!(f, " {} {row} {value}", column.name))?;
            }
        }
        writeln!(f, " MARKER 'MARKER' 'INTEND'\nRHS")?;
        for row in self.rows.iter().filter(|row| row.right != 0) {
            writeln!(f, " RHS {} {}", row.name, Decimal::new(row.right, self.unit(row)))?;
        }
        writeln!(f, "BOUNDS")?;
        for column in &self.columns {
            let [lower, upper] = self.bounds(column);
            writeln!(f, " LO BOUND {0} {lower}\n UP BOUND {0} {upper}", column.name)?;
        }
        writeln!(f, "ENDATA")
    }
}
