//! The readable summary: which columns it shows, and in which sections.

use crate::summary::Summary;
use crate::{Grid, Page, Tables};

struct Section {
    title: String,
    grid: Grid,
}

const LEGEND: &str = "optimum known: runs on an instance whose optimum is proven, by whichever algorithm. \
    optimal: runs that reach it. mean, median, max: the objective over the optimum, as low..high where that is not proven.";
const LATENESS_LEGEND: &str = "L' is Lmax + max d + u_q, to which the guarantees refer. The shift makes ratios look smaller, so \
    diff is the mean of Lmax minus the optimum, and plain the mean unshifted ratio where the optimum is positive.";
const TARDINESS_LEGEND: &str = "For tardiness and late jobs the optimum can be 0. Then 0/0 counts as 1, and x/0 is \
    infinite and left out of mean and median. diff is the mean of the objective minus the optimum, and includes those runs.";
const THRESHOLD_LEGEND: &str = "decided: whether the optimum is within the reduction's threshold. \
    within: runs whose own schedule is.";

impl Tables<'_> {
    /// The summary for a terminal.
    pub fn text(&self) -> String {
        let sections = self.sections().into_iter().map(|s| format!("{}\n\n{}\n", s.title, s.grid.text()));
        sections.chain(self.legend().map(|line| format!("{line}\n"))).collect()
    }

    /// The summary as a Markdown page. `introduction` stands under the title, as plain text.
    pub fn markdown(&self, title: &str, introduction: &str) -> String {
        self.page(title, introduction).markdown()
    }

    /// The summary, to be set in any format.
    pub fn page(&self, title: &str, introduction: &str) -> Page {
        let mut page = Page::new(title);
        for paragraph in [introduction].into_iter().chain(self.legend().map(|line| line as &str)) {
            page.paragraph(paragraph);
        }
        for section in self.sections() {
            page.heading(section.title).table(section.grid);
        }
        page
    }

    fn legend(&self) -> impl Iterator<Item = &'static str> {
        let with_differences =
            || self.summary.iter().filter(|line| line.value("mean_difference_low").is_some());
        let has_lateness = with_differences().any(|line| line.first.instance.objective.is_shifted());
        let has_tardiness = with_differences().any(|line| !line.first.instance.objective.is_shifted());
        let has_thresholds = self.summary.iter().any(|line| line.first.instance.threshold.is_some());
        let lines = [
            (true, LEGEND),
            (has_lateness, LATENESS_LEGEND),
            (has_tardiness, TARDINESS_LEGEND),
            (has_thresholds, THRESHOLD_LEGEND),
        ];
        lines.into_iter().filter(|(is_needed, _)| *is_needed).map(|(_, line)| line)
    }

    fn sections(&self) -> Vec<Section> {
        let key = |line: &Summary| (line.first.instance.class.block, line.first.instance.measure());
        let mut sections = Vec::new();
        for lines in self.summary.chunk_by(|left, right| key(left) == key(right)) {
            let instance = &lines[0].first.instance;
            let title = format!("{} (ratios of {})", instance.class.block_title, instance.measure());
            let mut grid = Grid::default();
            for swept in &instance.class.swept {
                let value =
                    |line: &Summary| line.first.instance.class.parameter(swept).unwrap_or("").to_owned();
                grid.figures(swept, lines.iter().map(value));
            }
            sections.push(Section { title, grid: with_statistics(grid, &lines.iter().collect::<Vec<_>>()) });

            let overall: Vec<_> = self.comparison.iter().filter(|line| key(line) == key(&lines[0])).collect();
            if overall.len() > 1 && !instance.class.swept.is_empty() {
                let (common, all) = overall[0].instances;
                let title = format!(
                    "Over those classes: the {common} of {all} instances that every algorithm solved"
                );
                sections.push(Section { title, grid: with_statistics(Grid::default(), &overall) });
            }
        }
        sections
    }
}

fn with_statistics(mut grid: Grid, lines: &[&Summary]) -> Grid {
    let cells = |cell: &dyn Fn(&Summary) -> String| lines.iter().map(|line| cell(line)).collect::<Vec<_>>();
    let count = |name: &str| cells(&|line| line.count(name).to_string());
    let interval = |name: &str, decimals: usize| {
        cells(&|line| {
            line.interval(name).map(|interval| format!("{interval:.decimals$}")).unwrap_or_default()
        })
    };
    grid.words("algorithm", cells(&|line| line.first.algorithm.to_string()))
        .figures("runs", count("runs"))
        .figures("optimum known", count("proven"))
        .figures("optimal", count("at_optimum"))
        .figures("mean", interval("mean_ratio", 4))
        .figures("median", interval("median_ratio", 4))
        .figures("max", interval("max_ratio", 4))
        .figures("diff", interval("mean_difference", 1))
        .figures("plain", cells(&plain_ratio));
    if lines.iter().any(|line| line.count("common") != line.count("solved")) {
        grid.figures("solved by all", count("common"))
            .figures("mean on those", interval("common_mean_ratio", 4));
    }
    if lines.iter().any(|line| line.first.instance.threshold.is_some()) {
        grid.words("decided", cells(&decisions)).figures("within", count("within_threshold"));
    }
    grid.figures("guarantee", cells(&guarantee))
        .words("verdict", cells(&verdict))
        .times("median time", lines.iter().map(|line| line.value("median_seconds")))
        .times("max time", lines.iter().map(|line| line.value("max_seconds")))
        .words("notes", cells(&notes));
    grid
}

/// A figure, and how many of the solved runs it covers if that is not all.
fn covering(line: &Summary, figure: Option<String>, count: &str) -> String {
    match figure {
        Some(figure) if line.count(count) < line.count("solved") => {
            format!("{figure} (on {})", line.count(count))
        }
        figure => figure.unwrap_or_default(),
    }
}

fn plain_ratio(line: &Summary) -> String {
    covering(line, line.interval("mean_plain_ratio").map(|interval| interval.to_string()), "plain_runs")
}

fn guarantee(line: &Summary) -> String {
    covering(line, line.guarantee.map(ToString::to_string), "guaranteed")
}

/// The counts that are not zero, each with its word.
fn tally<'a>(counts: impl IntoIterator<Item = (usize, &'a str)>) -> String {
    let counts = counts.into_iter().filter(|(count, _)| *count > 0);
    counts.map(|(count, word)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
}

fn verdict(line: &Summary) -> String {
    match (line.count("holds"), line.count("open"), line.count("violated")) {
        (1.., 0, 0) => "holds".to_owned(),
        (holds, open, violated) => tally([(violated, "VIOLATED"), (open, "open"), (holds, "hold")]),
    }
}

fn decisions(line: &Summary) -> String {
    let (yes, no) = (line.count("decided_yes"), line.count("decided_no"));
    tally([(yes, "yes"), (no, "no"), (line.count("runs") - yes - no, "open")])
}

fn notes(line: &Summary) -> String {
    let words = [
        ("failed", "FAILED"),
        ("invalid", "INVALID"),
        ("timeouts", "without a schedule"),
        ("cut_by_clock", "cut by the clock"),
        ("cut_by_work", "cut by the work limit"),
        ("cut_by_memory", "cut by the memory limit"),
        ("not_applicable", "not applicable"),
        ("infeasible", "infeasible"),
        ("infinite", "infinite (not in the mean)"),
    ];
    tally(words.map(|(name, word)| (line.count(name), word)))
}
