//! A comparison for a terminal, for a comment on a pull request, and for a program.

use schedlab_tables::Page;
use serde_json::{Value, json};

use super::classes::overview;
use super::gate::{Comparison, Remark};

/// Of the remarks that do not fail, these are enough.
const NOTES_SHOWN: usize = 20;
/// GitHub takes no longer comment. The other formats name all regressions, and cut no text.
const COMMENT_LENGTH: usize = 65_536;
const REGRESSIONS_POSTED: usize = 50;
const TEXT_LENGTH: usize = 600;

fn shortened(text: &str) -> String {
    let cut = text.char_indices().nth(TEXT_LENGTH).map(|(end, _)| format!("{} ...", &text[..end]));
    cut.unwrap_or_else(|| text.to_owned())
}

impl Comparison {
    /// Whether the gate is passed.
    pub fn is_passed(&self) -> bool {
        self.findings.is_empty()
    }

    /// The regressions, and the other remarks.
    fn kinds(&self) -> (Vec<&Remark>, Vec<&Remark>) {
        self.remarks.iter().partition(|remark| remark.fails)
    }

    /// What `compare` prints by default.
    pub fn text(&self) -> String {
        let line = |kind: &str, remark: &Remark| {
            let replay = remark.replay.as_ref().map(|command| format!("    {command}\n")).unwrap_or_default();
            format!("{kind}: {}\n{replay}", remark.text.replace(char::is_control, " "))
        };
        let ((regressions, notes), mut text) = (self.kinds(), self.overview.text() + "\n");
        text.extend(notes.iter().take(NOTES_SHOWN).map(|remark| line("note", remark)));
        text.extend(
            (notes.len() > NOTES_SHOWN)
                .then(|| format!("... and {} more notes\n", notes.len() - NOTES_SHOWN)),
        );
        text.extend(regressions.iter().map(|remark| line("REGRESSION", remark)));
        text + if self.is_passed() { "The gate is passed.\n" } else { "" }
    }

    /// What `compare --format markdown` prints.
    pub fn markdown(&self) -> String {
        let comments = (0..=REGRESSIONS_POSTED).rev().map(|most| self.comment(most));
        comments
            .into_iter()
            .find(|comment| comment.len() <= COMMENT_LENGTH)
            .expect("one without any text fits")
    }

    /// With at most so many regressions, and a few times as many algorithms.
    fn comment(&self, most: usize) -> String {
        let mut page =
            Page::new(if self.is_passed() { "The gate is passed" } else { "The gate is not passed" });
        for finding in self.findings.iter().take(NOTES_SHOWN.min(most)) {
            page.paragraph(shortened(&finding.to_string()));
        }
        let (shown, others) = self.tallies.split_at(self.tallies.len().min(4 * most));
        page.table(overview(shown, shortened));
        if !others.is_empty() {
            page.paragraph(format!("There are {} more algorithms.", others.len()));
        }
        let (regressions, notes) = self.kinds();
        for (heading, remarks, most) in
            [("Regressions", regressions, most), ("Notes", notes, NOTES_SHOWN.min(most))]
        {
            if !remarks.is_empty() {
                page.heading(heading);
            }
            for remark in remarks.iter().take(most) {
                page.paragraph(shortened(&remark.text)).code(remark.replay.clone().unwrap_or_default());
            }
            if remarks.len() > most {
                page.paragraph(format!("There are {} more.", remarks.len() - most));
            }
        }
        page.markdown()
    }

    /// What `compare --format json` prints.
    pub fn json(&self) -> String {
        let listed = |remarks: Vec<&Remark>| {
            Value::from_iter(remarks.iter().map(|remark| {
                let Remark { algorithm, class, instance, text, replay, .. } = remark;
                json!({"algorithm": algorithm, "class": class, "instance": instance, "text": text, "replay": replay})
            }))
        };
        let (regressions, notes) = self.kinds();
        let all = json!({
            "passed": self.is_passed(),
            "algorithms": self.tallies,
            "regressions": listed(regressions),
            "notes": listed(notes),
            "findings": Value::from_iter(self.findings.iter().map(ToString::to_string)),
        });
        all.to_string()
    }
}
