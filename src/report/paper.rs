//! The tables and plots that a config names.

use std::path::Path;

use schedlab_tables::{Page, Pivot, RunTable, TableFormat};

use super::exhibit::Exhibit;
use super::figure::Figure;
use crate::config::Paper;
use crate::error::{Error, Result};
use crate::paths::{replace, replace_bytes};
use crate::sweep::store::derived::{FIGURES, TABLES, block_files};

pub const INTRODUCTION: &str =
    "The tables and plots that the config names. Their files are in tables/ and figures/.";

/// Writes their files. It also returns why the first one that could not be made could not.
pub fn write(folder: &Path, paper: &Paper, runs: &[RunTable]) -> (Vec<Exhibit>, Option<Error>) {
    let tables = paper.tables.iter().map(|(name, options)| {
        let write = || {
            let (pivot, mut page) = (Pivot::new(runs, options)?, Page::new(""));
            let formats = [TableFormat::Latex, TableFormat::Markdown, TableFormat::Csv];
            for (path, format) in block_files(folder, TABLES, &name.0).iter().zip(formats) {
                replace(path, &pivot.format(format))?;
            }
            pivot.add_to(&mut page);
            Ok(Exhibit { table: page.html(), ..Exhibit::default() })
        };
        ("table", &name.0, write())
    });
    let plots = paper.plots.iter().map(|(name, options)| {
        let write = || -> Result<Exhibit> {
            let (figure, [pdf, svg]) = (Figure::new(runs, options)?, block_files(folder, FIGURES, &name.0));
            replace(&svg, figure.svg())?;
            replace_bytes(&pdf, &figure.pdf()?)?;
            Ok(Exhibit { pictures: vec![figure.svg().to_owned()], ..Exhibit::default() })
        };
        ("plot", &name.0, write())
    });
    let (mut exhibits, mut failure) = (Vec::new(), None);
    for (kind, name, written) in plots.chain(tables) {
        let exhibit = written.unwrap_or_else(|cause| {
            failure.get_or_insert_with(|| Error::usage(format!("[[{kind}]] `{name}`: {cause}")));
            Exhibit { caption: format!("It cannot be made: {cause}."), ..Exhibit::default() }
        });
        exhibits.push(Exhibit { title: name.clone(), ..exhibit });
    }
    (exhibits, failure)
}
