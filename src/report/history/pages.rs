//! A history as text and as HTML.

use std::fmt;
use std::path::Path;

use minijinja::context;
use schedlab_tables::{Change, Grid, Page, Quality, Trend, group_by};

use super::{History, word};
use crate::error::Result;
use crate::paths::{refuse_other_kind, replace, shell_path};
use crate::quantities::readable;
use crate::report::axis::Scale;
use crate::report::chart::{Chart, Point, Series, named_ticks, numbered_ticks};
use crate::report::exhibit::Exhibit;
use crate::report::pages::{GENERATOR, render};
use crate::sweep::store::Provenance;

const METHOD: &str = "A figure is a mean ratio on the instances that the folders share, against the best schedule and the \
    best bound in any of them. It is an interval where those differ. * A limit cut some of the runs.";
/// A longer history shows only the folders at which something changes, and the last one.
const FOLDERS_SHOWN: usize = 12;

impl History {
    /// One page that needs no network, with a plot for each class.
    pub fn html(&self) -> Result<String> {
        let step = |(step, changes): (usize, Vec<_>)| {
            let lines =
                changes.iter().map(|&(trend, change)| (word(change), self.sentence(step, trend, change)));
            context! { title => self.title(step), lines => Vec::from_iter(lines), command => self.command(step, &changes) }
        };
        let exhibit = |class: &Vec<&Trend>| Exhibit {
            title: class_title(class),
            pictures: Vec::from_iter(self.plot(class)),
            table: self.grid(class).html(),
            ..Exhibit::default()
        };
        let values = context! {
            generator => GENERATOR,
            verdict => self.verdict(),
            warnings => self.warnings,
            steps => Vec::from_iter(self.steps().into_iter().map(step)),
            method => METHOD,
            exhibits => Vec::from_iter(self.classes().iter().map(exhibit)),
            folders => self.folder_grid().html(),
        };
        render(include_str!("history.html"), values)
    }

    /// Writes that page. It replaces only a page that schedlab has written.
    pub fn write_html(&self, path: impl AsRef<Path>) -> Result<()> {
        refuse_other_kind(path.as_ref(), "a page of schedlab", |text| text.contains(GENERATOR))?;
        replace(path.as_ref(), &self.html()?)
    }

    fn classes(&self) -> Vec<Vec<&Trend>> {
        group_by(&self.trends, |trend| (&trend.class, &trend.measure))
    }

    /// The folders at which something has changed, each with its changes, the worse ones first.
    fn steps(&self) -> Vec<(usize, Vec<(&Trend, &Change)>)> {
        let mut steps = group_by(self.changes(), |change| change.0);
        steps.iter_mut().for_each(|changes| changes.sort_by_key(|change| change.2.direction.reverse()));
        steps
            .iter()
            .map(|changes| (changes[0].0, changes.iter().map(|change| (change.1, change.2)).collect()))
            .collect()
    }

    fn verdict(&self) -> String {
        let worse = group_by(self.changes().filter(|change| change.2.direction.is_gt()), |change| change.0);
        let labels: Vec<_> = worse.iter().map(|changes| self.folders[changes[0].0].1.as_str()).collect();
        match self.changes().next() {
            None => "No value has changed.".to_owned(),
            Some(_) if labels.is_empty() => "No class has lost quality.".to_owned(),
            Some(_) => format!("Quality got worse at {}.", labels.join(", ")),
        }
    }

    fn title(&self, step: usize) -> String {
        let (_, label, provenance) = &self.folders[step];
        provenance
            .repository
            .as_ref()
            .map_or(label.clone(), |git| format!("{label} (commit {})", git.describe()))
    }

    fn sentence(&self, step: usize, trend: &Trend, change: &Change) -> String {
        let mean = |step: usize| trend.points[step].as_ref().map(mean).unwrap_or_default();
        let [before, after] =
            change.values.each_ref().map(|value| value.as_ref().map_or("no schedule".to_owned(), readable));
        let (Trend { algorithm, class, .. }, Change { worse, better, instance, .. }) = (trend, change);
        let most = if change.direction.is_lt() { "gain" } else { "loss" };
        let counts = [(worse, "worse"), (better, "better")].into_iter().filter(|count| *count.0 > 0);
        let counts: Vec<_> = counts.map(|(count, verb)| format!("{count} {verb}")).collect();
        let clock =
            if change.is_cut_by_clock { " The clock cut some of them, so this may be chance." } else { "" };
        format!(
            "{algorithm} on {class}: {}, was {}. Runs: {}.{clock} The largest {most} is on {instance}: {after}, was {before}.",
            mean(step),
            mean(change.since),
            counts.join(", ")
        )
    }

    /// It lists the runs that are worse, each with a command that replays it.
    fn command(&self, step: usize, changes: &[(&Trend, &Change)]) -> Option<String> {
        let since = changes.iter().find(|(_, change)| change.worse > 0)?.1.since;
        Some(format!(
            "schedlab compare {} {}",
            shell_path(&self.folders[since].0),
            shell_path(&self.folders[step].0)
        ))
    }

    fn folder_grid(&self) -> Grid {
        let commit =
            |from: &Provenance| from.repository.as_ref().map(|git| git.describe()).unwrap_or_default();
        let mut grid = Grid::default();
        grid.figures("step", (1..=self.folders.len()).map(|step| step.to_string()))
            .words("label", self.folders.iter().map(|folder| folder.1.clone()))
            .words("folder", self.folders.iter().map(|folder| folder.0.clone()))
            .words("commit", self.folders.iter().map(|folder| commit(&folder.2)));
        grid
    }

    fn grid(&self, class: &[&Trend]) -> Grid {
        let cell = |trend: &Trend, step: usize| {
            let point = trend.points[step].as_ref();
            point.map_or("-".to_owned(), |point| format!("{}{}", mean(point), marks(point)))
        };
        let count = self.folders.len();
        let is_new =
            |step: usize| step == 0 || class.iter().any(|trend| cell(trend, step) != cell(trend, step - 1));
        let has_change = |step: usize| {
            class.iter().filter_map(|trend| trend.points[step].as_ref()).any(|point| point.change.is_some())
        };
        let is_shown =
            |&step: &usize| count <= FOLDERS_SHOWN || step + 1 == count || is_new(step) || has_change(step);
        let steps: Vec<_> = (0..count).filter(is_shown).collect();
        let mut grid = Grid::default();
        grid.figures("step", steps.iter().map(|step| (step + 1).to_string()))
            .words("label", steps.iter().map(|&step| self.folders[step].1.clone()));
        for trend in class {
            let changed =
                |step: usize| Some(format!(" {}", word(trend.points[step].as_ref()?.change.as_ref()?)));
            grid.words(
                &trend.algorithm,
                steps.iter().map(|&step| cell(trend, step) + &changed(step).unwrap_or_default()),
            );
        }
        grid
    }

    fn plot(&self, class: &[&Trend]) -> Option<String> {
        let point = |(place, point): (u32, &Option<Quality>)| {
            let (point, mean) = point.as_ref().and_then(|point| Some((point, point.mean_ratio?)))?;
            let change = point.change.as_ref().filter(|change| change.direction.is_gt()).map_or("", word);
            Point::of(place.into(), mean, format!("{}{change}", marks(point)))
        };
        let line = |trend: &&Trend| Series {
            name: trend.algorithm.clone(),
            points: (1..).zip(&trend.points).filter_map(point).collect(),
        };
        let series = Some(Vec::from_iter(class.iter().map(line)))
            .filter(|all| all.iter().any(|line| !line.points.is_empty()))?;
        let labels: Vec<_> = self.folders.iter().map(|folder| folder.1.as_str()).collect();
        let (title, ticks) =
            named_ticks(&labels).map_or(("step", numbered_ticks(labels.len())), |ticks| ("label", ticks));
        Some(
            Chart { ticks, ..Chart::new((Scale::Linear, title), (Scale::Linear, "mean ratio"), series) }
                .svg(),
        )
    }
}

impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one_line = |text: String| text.replace(char::is_control, " ");
        let mut page = Page::new("");
        for class in self.classes() {
            page.heading(one_line(class_title(&class))).table(self.grid(&class));
        }
        writeln!(f, "{}\n{METHOD}\n", page.text())?;
        for (step, changes) in self.steps() {
            writeln!(f, "{}", one_line(self.title(step)))?;
            for (trend, change) in &changes {
                writeln!(f, "  {}: {}", word(change), one_line(self.sentence(step, trend, change)))?;
            }
            self.command(step, &changes).map_or(Ok(()), |command| writeln!(f, "  {command}"))?;
        }
        self.warnings.iter().try_for_each(|warning| writeln!(f, "warning: {}", one_line(warning.clone())))?;
        writeln!(f, "{}", one_line(self.verdict()))
    }
}

fn mean(point: &Quality) -> String {
    point.mean_ratio.map_or_else(|| format!("{} without a schedule", point.unsolved), |mean| mean.to_string())
}

fn marks(point: &Quality) -> &'static str {
    if point.cut > 0 { "*" } else { "" }
}

fn class_title(class: &[&Trend]) -> String {
    let counts = |count: fn(&Trend) -> usize| {
        let (least, most) = class
            .iter()
            .map(|trend| count(trend))
            .fold((usize::MAX, 0), |(least, most), count| (least.min(count), most.max(count)));
        (most, if least == most { most.to_string() } else { format!("{least} to {most}") })
    };
    let unshared = Some(counts(|trend| trend.unshared)).filter(|unshared| unshared.0 > 0);
    let unshared = unshared
        .map(|unshared| format!("; not in all folders, and left out: {}", unshared.1))
        .unwrap_or_default();
    format!(
        "{} ({}; instances: {}{unshared})",
        class[0].class,
        class[0].measure,
        counts(|trend| trend.instances).1
    )
}
