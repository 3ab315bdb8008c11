//! Reading `[[tables]]`, which arrange claims like a table in a paper.

use std::sync::Arc;

use schedlab_model::UnknownName;
use schemars::JsonSchema;
use serde::Deserialize;

use super::claim::{Claim, ClaimTable};
use super::document::{Table, Value};
use crate::error::Result;

#[derive(Deserialize, JsonSchema)]
pub struct TableKeys {
    /// Its heading.
    title: String,
    /// The headings of the paper's columns.
    columns: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
pub struct RowKeys {
    /// One for each column.
    cells: Vec<String>,
    /// The names of the claims that stand for the row.
    claims: Option<Vec<String>>,
}

pub fn read(mut table: Table, claims: &[Arc<Claim>]) -> Result<ClaimTable> {
    let TableKeys { title, columns } = table.parse()?;
    let row = |value: Value| {
        let mut row = value.table()?;
        let RowKeys { cells, claims: names } = row.parse()?;
        if cells.len() != columns.len() {
            let (cells, columns) = (cells.len(), columns.len());
            return Err(value.error(format!("the row has {cells} cells, and the table {columns} columns")));
        }
        let position = |(index, name): (usize, &String)| {
            let known = || claims.iter().map(|claim| &claim.name);
            let unknown = || row.item("claims", index).error(UnknownName::new("claim", name, known()));
            known().position(|known| known == name).ok_or_else(unknown)
        };
        let positions = names.iter().flatten().enumerate().map(position).collect::<Result<_>>()?;
        row.finish().map(|()| (cells, positions))
    };
    let rows = table.take("rows").ok_or_else(|| table.error("`rows` is missing"))?;
    let rows = rows.items().into_iter().map(row).collect::<Result<_>>()?;
    table.finish()?;
    Ok(ClaimTable { title, columns, rows })
}
