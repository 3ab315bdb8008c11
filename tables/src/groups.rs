//! Polars's group-by, and the aggregates of a column over its groups.

use polars::prelude::*;

/// How the values of a group become one. Each leaves nulls out.
#[derive(Clone, Copy)]
pub enum Aggregate {
    Sum,
    Mean,
    Median,
    Min,
    Max,
    /// The sample's standard deviation.
    Sd,
}

/// The lines of a frame that agree in their keys, group by group in order of first appearance.
pub struct Groups {
    keys: Vec<Column>,
    positions: GroupPositions,
}

impl Groups {
    pub fn new(keys: Vec<Column>) -> PolarsResult<Self> {
        let frame = DataFrame::new_infer_height(keys)?;
        let positions = frame.group_by_stable(frame.get_column_names())?.into_groups();
        Ok(Self { keys: frame.into_columns(), positions })
    }

    /// The numbers of each group's lines, in rising order.
    fn lines(&self) -> impl Iterator<Item = Vec<IdxSize>> {
        self.positions.iter().map(|group| match group {
            GroupsIndicator::Idx((_, lines)) => lines.to_vec(),
            GroupsIndicator::Slice([first, count]) => (first..first + count).collect(),
        })
    }

    /// Deals out the items, one for each line, to their groups.
    pub fn split<T: Copy>(&self, items: &[T]) -> Vec<Vec<T>> {
        self.lines().map(|lines| lines.iter().map(|&line| items[line as usize]).collect()).collect()
    }

    /// A figure for each group, from a value for each line. It is `None` where all values are null.
    pub fn aggregate(&self, values: Column, aggregate: Aggregate) -> PolarsResult<Vec<Option<f64>>> {
        // Sums and interpolations with an infinite entry can give NaN.
        let mended = |value: f64| if value.is_nan() { f64::INFINITY } else { value };
        Ok(self.figures(values, aggregate)?.into_iter().map(|value| value.map(mended)).collect())
    }

    #[expect(deprecated, reason = "their successor is the lazy engine, which takes minutes to compile")]
    fn figures(&self, values: Column, aggregate: Aggregate) -> PolarsResult<Vec<Option<f64>>> {
        let name = values.name().clone();
        let frame = values.into_frame();
        let grouped = GroupBy::new(&frame, self.keys.clone(), self.positions.clone(), Some(vec![name]));
        let keys_and_figures = match aggregate {
            Aggregate::Sum => grouped.sum()?,
            Aggregate::Mean => return self.means(frame[0].as_materialized_series()),
            Aggregate::Median => grouped.median()?,
            Aggregate::Min => grouped.min()?,
            Aggregate::Max => grouped.max()?,
            Aggregate::Sd => grouped.std(1)?,
        };
        Ok(keys_and_figures[self.keys.len()].cast(&DataType::Float64)?.f64()?.to_vec())
    }

    /// `GroupBy::mean` adds in another order, which would change the last digit of stored tables.
    fn means(&self, values: &Series) -> PolarsResult<Vec<Option<f64>>> {
        self.lines().map(|lines| Ok(values.take_slice(&lines)?.drop_nulls().mean())).collect()
    }
}
