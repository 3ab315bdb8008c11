//! File patterns with names in braces, such as `n{n}_k{k}_*.json`, and the values that a path gives them.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use glob::{MatchOptions, Pattern};

use crate::paths;
use crate::run::external::placeholders;

pub struct Template {
    names: Vec<String>,
    /// What stands before each name, and last what follows them all.
    between: Vec<Pattern>,
}

/// One way to read the start of a path.
#[derive(Clone, Default)]
struct Reading<'a> {
    /// How many numbers and words its values cut through, and then of how many numbers, words and signs
    /// they consist. The least wins.
    cost: (usize, usize),
    values: Vec<&'a str>,
    /// Other values at the same cost.
    rival: Option<Vec<&'a str>>,
}

/// The best readings, by the place in the path up to which they reach.
type Readings<'a> = BTreeMap<usize, Reading<'a>>;

impl Template {
    /// `None` for a pattern without names.
    pub fn new(pattern: &str) -> Result<Option<Self>, String> {
        let parts = Path::new(pattern).components().filter(|part| *part != Component::CurDir);
        let pattern = paths::text(&parts.collect::<std::path::PathBuf>());
        let names: Vec<_> = placeholders(&pattern).map(str::to_owned).collect();
        if names.is_empty() {
            return Ok(None);
        }
        let (mut rest, mut between) = (pattern.as_str(), Vec::new());
        for name in &names {
            let (before, after) = rest.split_once(&format!("{{{name}}}")).expect("the name was found there");
            if before.is_empty() && !between.is_empty() {
                return Err(format!("in `{pattern}`, nothing tells where `{{{name}}}` starts"));
            }
            between.push(before);
            rest = after;
        }
        let between = between.into_iter().chain([rest]).map(Pattern::new).collect::<Result<_, _>>();
        Ok(Some(Self { between: between.map_err(|cause| format!("`{pattern}`: {}", cause.msg))?, names }))
    }

    /// The pattern with any text in place of each name.
    pub fn wildcards(&self) -> String {
        let after_name = |piece: &Pattern| match piece.as_str() {
            piece if piece.starts_with('*') => format!("?{piece}"),
            piece => format!("?*{piece}"),
        };
        self.between[0].as_str().to_owned() + &self.between[1..].iter().map(after_name).collect::<String>()
    }

    /// Each name with its value in a path that matches [`Self::wildcards`].
    pub fn values(&self, path: &str) -> Result<Vec<(String, String)>, String> {
        let mut readings = after_piece(Readings::from([(0, Reading::default())]), &self.between[0], path);
        for piece in &self.between[1..] {
            readings = after_piece(after_name(readings, path), piece, path);
        }
        let show = |values: &[&str]| {
            let pairs = self.names.iter().zip(values).map(|(name, value)| format!("{name}={value}"));
            pairs.collect::<Vec<_>>().join(", ")
        };
        let Reading { values, rival, .. } =
            readings.remove(&path.len()).ok_or("it does not fit the pattern")?;
        if let Some(rival) = rival {
            return Err(format!(
                "it can be read as {} and as {}; make the pattern stricter",
                show(&values),
                show(&rival)
            ));
        }
        let mut pairs: Vec<(String, String)> = Vec::new();
        for (name, value) in self.names.iter().zip(&values) {
            match pairs.iter().find(|(known, _)| known == name) {
                Some((_, first)) if first != value => return Err(format!("it gives {}", show(&values))),
                Some(_) => {}
                None => pairs.push((name.clone(), (*value).to_owned())),
            }
        }
        Ok(pairs)
    }
}

fn ends(path: &str, start: usize) -> impl Iterator<Item = usize> {
    (start..=path.len()).filter(|&end| path.is_char_boundary(end))
}

fn offer<'a>(readings: &mut Readings<'a>, end: usize, new: Reading<'a>) {
    match readings.get_mut(&end) {
        Some(old) if old.cost < new.cost => {}
        Some(old) if old.cost == new.cost => {
            old.rival = old.rival.take().or((old.values != new.values).then_some(new.values)).or(new.rival);
        }
        _ => drop(readings.insert(end, new)),
    }
}

fn after_piece<'a>(readings: Readings<'a>, piece: &Pattern, path: &str) -> Readings<'a> {
    let (mut longer, options) =
        (Readings::new(), MatchOptions { require_literal_separator: true, ..MatchOptions::new() });
    for (start, reading) in readings {
        for end in ends(path, start).filter(|&end| piece.matches_with(&path[start..end], options)) {
            offer(&mut longer, end, reading.clone());
        }
    }
    longer
}

fn after_name<'a>(readings: Readings<'a>, path: &'a str) -> Readings<'a> {
    let mut longer = Readings::new();
    for (start, reading) in readings {
        let mut pieces = 0;
        for end in
            ends(path, start).skip(1).take_while(|&end| !path[..end].ends_with(std::path::is_separator))
        {
            let mut new = reading.clone();
            let ends_in_sign =
                path[..end].ends_with('-') && path[end..].starts_with(|next: char| next.is_ascii_digit());
            pieces += usize::from(!cuts_through(path, end));
            new.cost.0 +=
                usize::from(cuts_through(path, start)) + usize::from(cuts_through(path, end) || ends_in_sign);
            new.cost.1 += pieces;
            new.rival.iter_mut().chain([&mut new.values]).for_each(|values| values.push(&path[start..end]));
            offer(&mut longer, end, new);
        }
    }
    longer
}

/// Whether a place lies within a word, or within a number such as `0.25` or `1e-3`.
fn cuts_through(path: &str, place: usize) -> bool {
    let (before, after) = path.split_at(place);
    let is_digit = |character: char| character.is_ascii_digit();
    let between_digits =
        before.rfind(is_digit).zip(after.find(is_digit)).map(|(last, next)| &path[last + 1..place + next]);
    before.ends_with(char::is_alphabetic) && after.starts_with(char::is_alphabetic)
        || between_digits.is_some_and(|joint| {
            ["", ".", "e", "e-", "e+"].iter().any(|known| known.eq_ignore_ascii_case(joint))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(pattern: &str, path: &str) -> Result<String, String> {
        let template = Template::new(pattern)?.unwrap();
        assert!(Pattern::new(&template.wildcards()).unwrap().matches(path), "{pattern}");
        let pairs = template.values(path)?.into_iter().map(|(name, value)| format!("{name}={value}"));
        Ok(pairs.collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn a_value_is_as_short_as_it_can_be_without_cutting_a_number_or_a_word() {
        let cases = [
            ("./data/n{n}_k{k}_*.json", "data/n10_k3_a_b.json", "n=10 k=3"),
            ("n{n}k{k}.json", "n10k3.json", "n=10 k=3"),
            ("{n}*.json", "100abc.json", "n=100"),
            ("*{n}.json", "abc100.json", "n=100"),
            ("*_{k}.json", "a_b_3.json", "k=3"),
            ("b{beta}.*", "b0.25.json", "beta=0.25"),
            ("{kind}/**/{n}.json", "große/a/b/7.json", "kind=große n=7"),
            ("{kind}_n{n}.json", "very_hard_n5.json", "kind=very_hard n=5"),
            ("e{e}*.json", "e1e-3_a.json", "e=1e-3"),
            ("d{d}*.json", "d-1_a.json", "d=-1"),
            ("n{n}e{e}.json", "n10e3.json", "n=10 e=3"),
            ("n{n}/x{n}.json", "n5/x5.json", "n=5"),
        ];
        for (pattern, path, values) in cases {
            assert_eq!(read(pattern, path).as_deref(), Ok(values), "{pattern}");
        }
    }

    #[test]
    fn a_path_with_two_readings_is_refused() {
        let cases = [
            ("{a}_{b}.json", "x_y_z.json", "a=x, b=y_z and as a=x_y, b=z"),
            ("*_{k}_*.json", "a_1_2_b.json", "k=1 and as k=2"),
            ("*_{k}_*.json", "a_1_20_b.json", "k=1 and as k=20"),
            ("n{n}/x{n}.json", "n5/x6.json", "n=5, n=6"),
            ("{a}{b}.json", "12.json", "nothing tells where `{b}` starts"),
        ];
        for (pattern, path, cause) in cases {
            assert!(read(pattern, path).unwrap_err().contains(cause), "{:?}", read(pattern, path));
        }
    }
}
