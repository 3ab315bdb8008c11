//! From SVG to PDF, with the one font that is compiled into the program.

use svg2pdf::usvg::{self, Group, Node};
use svg2pdf::{ConversionOptions, PageOptions};

use crate::error::{Error, Result};

pub fn from_svg(svg: &str) -> Result<Vec<u8>> {
    let failure = |cause: &dyn std::fmt::Display| Error::usage(format!("cannot make the PDF: {cause}"));
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    options.fontdb_mut().set_sans_serif_family("DejaVu Sans");
    let tree = usvg::Tree::from_str(svg, &options).map_err(|cause| failure(&cause))?;
    if let Some(letter) = missing_letter(tree.root()) {
        return Err(failure(&format!("its font has no `{letter}`; give the name a label, or write SVG")));
    }
    let pdf = svg2pdf::to_pdf(&tree, ConversionOptions::default(), PageOptions { dpi: 100.0 });
    let pdf = pdf.map_err(|cause| failure(&cause))?;
    Ok(settled(&pdf))
}

/// The same bytes for the same chart, which svg2pdf does not give: it lists resources in the order of a hash map.
/// Nothing changes its length, so the file's offsets stay right.
fn settled(pdf: &[u8]) -> Vec<u8> {
    let is_resource = |line: &[u8]| line.trim_ascii_start().starts_with(b"/") && line.ends_with(b" 0 R\n");
    let mut lines: Vec<_> = pdf.split_inclusive(|&byte| byte == b'\n').collect();
    lines.chunk_by_mut(|left, right| is_resource(left) && is_resource(right)).for_each(<[_]>::sort);
    // pdfLaTeX warns of any later version, and these charts use nothing that came after 1.5.
    lines.iter_mut().take(1).filter(|line| **line == b"%PDF-1.7\n").for_each(|line| *line = b"%PDF-1.5\n");
    lines.concat()
}

fn missing_letter(group: &Group) -> Option<&str> {
    group.children().iter().find_map(|node| match node {
        Node::Group(inner) => missing_letter(inner),
        Node::Text(text) => {
            let mut glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
            glyphs.find(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.as_str())
        }
        _ => None,
    })
}
