//! A chart's file, whose ending chooses its format. It replaces only an earlier chart of ours.

use std::path::Path;

use super::pdf;
use crate::error::{Error, Result};
use crate::paths::{refuse_other_kind, replace_bytes};

pub struct PictureFile<'a> {
    path: &'a Path,
    is_pdf: bool,
}

impl<'a> PictureFile<'a> {
    pub fn new(path: &'a Path) -> Result<Self> {
        let is_pdf = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("pdf") => true,
            Some("svg") => false,
            _ => return Err(Error::input(path.display(), None, "the name of a figure ends in .pdf or .svg")),
        };
        refuse_other_kind(path, "a chart of schedlab", if is_pdf { is_our_pdf } else { is_our_svg })?;
        Ok(Self { path, is_pdf })
    }

    pub fn write(&self, svg: &str) -> Result<()> {
        replace_bytes(self.path, &if self.is_pdf { pdf::from_svg(svg)? } else { svg.into() })
    }
}

/// svg2pdf itself writes a later version. A paper that includes our figure has another second line.
fn is_our_pdf(text: &str) -> bool {
    text.starts_with("%PDF-1.5\n%\u{fffd}\u{fffd}\u{fffd}\u{fffd}\n\n")
        && text.contains("/Producer (svg2pdf)")
}

/// Each starts with its white ground.
fn is_our_svg(text: &str) -> bool {
    let mut lines = text.lines();
    lines.next().is_some_and(|line| line.starts_with("<svg width="))
        && lines.next().is_some_and(|line| {
            line.starts_with("<rect x=\"0\" y=\"0\"") && line.ends_with("fill=\"#FFFFFF\" stroke=\"none\"/>")
        })
}
