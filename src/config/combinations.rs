//! From lists of values to every combination of them.

use super::document::Value;

/// The most classes in a sweep, and in one block.
pub const MAX_CLASSES: usize = 100_000;

/// One entry of each list, in every way. The last list changes fastest.
pub fn combinations<T>(lists: &[Vec<T>]) -> Result<impl Iterator<Item = Vec<&T>>, String> {
    let count = lists.iter().fold(1usize, |count, values| count.saturating_mul(values.len()));
    if count > MAX_CLASSES {
        return Err(format!("the lists multiply to more than {MAX_CLASSES} combinations"));
    }
    Ok((0..count).map(move |index| {
        let mut stride = count;
        lists
            .iter()
            .map(|values| {
                stride /= values.len();
                &values[index / stride % values.len()]
            })
            .collect()
    }))
}

/// The keys that have more than one value.
pub fn swept_keys(options: &[Vec<(String, Value)>]) -> Vec<String> {
    options.iter().filter(|values| values.len() > 1).map(|values| values[0].1.key.to_owned()).collect()
}
