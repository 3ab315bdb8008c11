//! The simplex method in rationals, with Bland's rule, for programs that floats cannot settle.

use schedlab_model::Number;

use super::{Program, Rounded, Share};
use crate::{Context, Stop};

/// A cell of the tableau with its digits on the heap.
const CELL_BYTES: usize = 128;

pub fn solve(program: &Program, limits: &[i128], context: &mut Context) -> Result<Rounded, Stop> {
    let (width, height) = (program.columns().count(), limits.len() + program.items.len());
    let cells = (width + 1).saturating_mul(height + 1);
    context.fit(cells.saturating_mul(CELL_BYTES))?;
    context.spend(cells)?;

    // A row for each limit, one for each item, and the negated profits. The last column is the
    // right-hand side. Since no limit is negative, the slacks are a feasible basis.
    let mut tableau = vec![vec![Number::ZERO; width + 1]; height + 1];
    let owners =
        program.items.iter().enumerate().flat_map(|(item, columns)| columns.iter().map(move |_| item));
    for (index, (item, column)) in owners.zip(program.columns()).enumerate() {
        column.entries.iter().for_each(|&(row, amount)| tableau[row][index] = amount.into());
        tableau[limits.len() + item][index] = Number::ONE;
        tableau[height][index] = (-column.profit).into();
    }
    for (row, cells) in tableau[..height].iter_mut().enumerate() {
        cells[width] = limits.get(row).map_or(Number::ONE, |&limit| limit.into());
    }
    let (mut outside, mut basis): (Vec<_>, Vec<_>) =
        ((0..width).collect(), (width..width + height).collect());

    while let Some(entering) = (0..width)
        .filter(|&column| tableau[height][column].is_negative())
        .min_by_key(|&column| outside[column])
    {
        let blocking = (0..height).filter(|&row| tableau[row][entering].is_positive());
        let leaving = blocking
            .min_by_key(|&row| (&tableau[row][width] / &tableau[row][entering], basis[row]))
            .expect("the rows of the items bound every column");
        pivot(&mut tableau, leaving, entering, context)?;
        std::mem::swap(&mut outside[entering], &mut basis[leaving]);
    }

    let mut shares = vec![Share::Nothing; width];
    for (cells, &column) in tableau.iter().zip(&basis).filter(|&(_, &column)| column < width) {
        if cells[width].is_positive() {
            shares[column] = if cells[width] == Number::ONE { Share::Whole } else { Share::Part };
        }
    }
    let bound = tableau[height][width].floor().to_i128().expect("the profits add up within 128 bits");
    Ok(program.rounded(&shares, bound))
}

fn pivot(tableau: &mut [Vec<Number>], row: usize, column: usize, context: &mut Context) -> Result<(), Stop> {
    let mut own = std::mem::take(&mut tableau[row]);
    let divisor = std::mem::replace(&mut own[column], Number::ONE);
    own.iter_mut().for_each(|cell| *cell = &*cell / &divisor);
    let work: usize = own.iter().map(|cell| if cell.is_zero() { 1 } else { 60 + cell.bits() }).sum();
    context.spend(work + tableau.len())?;
    for cells in tableau.iter_mut().filter(|cells| cells.get(column).is_some_and(|cell| !cell.is_zero())) {
        context.spend(work)?;
        let multiple = std::mem::take(&mut cells[column]);
        for (cell, share) in cells.iter_mut().zip(&own).filter(|(_, share)| !share.is_zero()) {
            *cell -= &(&multiple * share);
        }
    }
    tableau[row] = own;
    Ok(())
}
