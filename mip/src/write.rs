//! Programs as LP and MPS files.

use std::fmt::{self, Display};

use crate::program::{Program, Sense};

/// Some readers refuse lines of more than 255 characters.
const TERMS_PER_LINE: usize = 5;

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
        let unit = &self.time_unit;
        writeln!(f, "{mark} Times count in units of {unit}. The objective is in the units of the instance.")
    }

    fn write_lp(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_legend(f, '\\')?;
        writeln!(
            f,
            "Minimize\n objective: {} {}\nSubject To",
            self.time_unit.to_f64(),
            self.columns[0].name
        )?;
        for row in &self.rows {
            write!(f, " {}:", row.name)?;
            for (position, &(column, value)) in row.terms.iter().enumerate() {
                let wrap = if position > 0 && position % TERMS_PER_LINE == 0 { "\n  " } else { "" };
                let sign = if value < 0 { '-' } else { '+' };
                write!(f, "{wrap} {sign} {} {}", value.abs(), self.columns[column].name)?;
            }
            let sense = match row.sense {
                Sense::AtMost => "<=",
                Sense::AtLeast => ">=",
                Sense::Equal => "=",
            };
            writeln!(f, " {sense} {}", row.right)?;
        }
        writeln!(f, "Bounds")?;
        for column in self.columns.iter().filter(|column| !column.is_binary) {
            writeln!(f, " {} <= {} <= {}", column.lower, column.name, column.upper)?;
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
            row.terms.iter().for_each(|&(column, value)| entries[column].push((&row.name, value)));
        }
        writeln!(f, "COLUMNS\n {} objective {}", self.columns[0].name, self.time_unit.to_f64())?;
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
            writeln!(f, " RHS {} {}", row.name, row.right)?;
        }
        writeln!(f, "BOUNDS")?;
        for column in &self.columns {
            writeln!(f, " LO BOUND {0} {1}\n UP BOUND {0} {2}", column.name, column.lower, column.upper)?;
        }
        writeln!(f, "ENDATA")
    }
}
