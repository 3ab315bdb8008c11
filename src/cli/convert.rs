//! `schedlab convert`.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::reading::ReadingFlags;
use super::terminal::{note, print};
use crate::error::{Error, Place, Result};
use crate::input::{self, Loaded};
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &[
    "convert jobs.csv --supplies supplies.csv --objective lmax > instance.json",
    "convert mknap2.txt --format mknap --out instances",
];

#[derive(clap::Args)]
pub struct Flags {
    /// A CSV table of jobs, or a file of a public benchmark. Write - for stdin
    file: PathBuf,
    /// The file to write, or a folder if there are several problems [default: stdout, with a line for each problem]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<()> {
    let (all, name) = (flags.reading.read(&flags.file, lab)?, input::name(&flags.file));
    for loaded in &all {
        loaded.send_notes(lab.monitor());
        if let Some(offset) = &loaded.knapsack_offset {
            note(format!("{}: the knapsack value is {offset} minus the makespan", loaded.label(&name)));
        }
    }
    let json = |loaded: &Loaded| loaded.problem.instance().to_json();
    let Some(out) = &flags.out else {
        let line =
            |loaded: &Loaded| if all.len() > 1 { json(loaded).replace('\n', "") } else { json(loaded) };
        return all.iter().try_for_each(|loaded| print(line(loaded) + "\n"));
    };

    let is_folder = all.len() > 1 || out.is_dir() || out.extension().is_none();
    let path = |loaded: &Loaded| if is_folder { out.join(file_name(&name, loaded)) } else { out.clone() };
    let files: Vec<(PathBuf, String)> =
        all.iter().map(|loaded| (path(loaded), json(loaded) + "\n")).collect();
    let mut earlier = HashSet::new();
    for (path, text) in &files {
        if !earlier.insert(path) {
            return Err(Error::usage(format!(
                "{name}: two problems would both be written to {}",
                path.display()
            )));
        }
        if fs::read(path).is_ok_and(|old| old != text.as_bytes()) {
            return Err(Error::usage(format!(
                "{}: it exists with other content, and is not overwritten",
                path.display()
            )));
        }
    }
    for (path, text) in &files {
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(path, text))
            .at(path.display())?;
    }
    note(format!(
        "{} written to {}",
        if files.len() == 1 { "1 instance".to_owned() } else { format!("{} instances", files.len()) },
        out.display()
    ));
    Ok(())
}

fn file_name(source: &str, loaded: &Loaded) -> String {
    let stem = Path::new(source).file_stem().unwrap_or_default().to_string_lossy();
    let part = loaded
        .part
        .as_ref()
        .map(|part| format!("-{}", part.replace(|c: char| !c.is_alphanumeric() && c != '.', "-")));
    format!("{stem}{}.json", part.unwrap_or_default())
}
