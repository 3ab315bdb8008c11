//! `schedlab convert`.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::Convert;
use crate::error::{Error, Place, Result, note, print};
use crate::input::{self, Loaded};

pub fn convert(options: &Convert) -> Result<()> {
    let (all, name) = (options.reading.read(&options.file)?, input::name(&options.file));
    for loaded in &all {
        loaded.show_notes(&options.file);
        if let Some(offset) = &loaded.knapsack_offset {
            note(format!("{}: the knapsack value is {offset} minus the makespan", loaded.label(&name)));
        }
    }
    let json = |loaded: &Loaded| loaded.problem.instance().to_json();
    let Some(out) = &options.out else {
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
            return Err(Error::new(format!(
                "{name}: two problems would both be written to {}",
                path.display()
            )));
        }
        if fs::read(path).is_ok_and(|old| old != text.as_bytes()) {
            return Err(Error::new(format!(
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
