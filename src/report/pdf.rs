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
    // pdfLaTeX warns of any later version, and these charts use nothing that came after 1.5.
    Ok(pdf.strip_prefix(b"%PDF-1.7").map_or(pdf.clone(), |rest| [b"%PDF-1.5", rest].concat()))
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
