//! The runs of `branch-and-cut` in the layouts of Györgyi's thesis: Tables 5.1-5.6 and Figure 5.2.

mod cuts;
mod published;
mod runs;
mod tables;

use schedlab_tables::{Page, Row};

use crate::config::{Layout, SweepConfig};

const DIFFERENCES: &str = "This is not the thesis's experiment. The instances are made anew from its recipe, Cbc 2.10 \
    takes the place of Xpress 7.9, and the machine is another. The thesis's limits are 600 s, and 1200 s for 100 jobs.";
const ADDITIONS: &str = "additions of ours that the thesis does not have: branching on the periods first, a schedule \
    from each node's LP solution, or Cbc's fixing at the nodes";
const GAPS: &str = "gap: ub/lb of the run itself. avg. gap leaves out the runs whose lb is 0 or less, or missing, which \
    \"no lb\" counts. The median takes them as infinite.";

pub fn page(layout: Layout, config: &SweepConfig, rows: &[Row], warning: &str) -> Page {
    let mut page = Page::new(&config.header.name);
    page.paragraph(warning.trim())
        .paragraph(&config.header.description)
        .paragraph(DIFFERENCES)
        .paragraph(GAPS);
    match layout {
        Layout::ThesisTables => tables::add(&mut page, config, rows),
        Layout::ThesisCuts => cuts::add(&mut page, config, rows),
    }
    page
}

/// The limits under which the class of `row` ran.
fn limits(config: &SweepConfig, row: &Row) -> String {
    let class = config.classes.iter().find(|class| class.info == row.instance.class);
    let limits = class.map(|class| class.settings.limits).unwrap_or_default();
    let time = limits.time.map(|time| format!("{} s", time.as_secs_f64()));
    let both: Vec<_> = time.into_iter().chain(limits.work.map(|work| format!("{work} work units"))).collect();
    format!("at most {} a run", both.join(" and "))
}
