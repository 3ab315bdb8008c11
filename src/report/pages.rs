//! Writing a page of tables in each format.

use std::io;
use std::path::Path;

use minijinja::{Environment, Value, context};
use schedlab_tables::Page;

use crate::error::{Place, Result};
use crate::paths::replace;

/// Every page starts with it, and its template goes on inside the `head`.
const HEAD: &str = include_str!("head.html");
const STYLE: &str = include_str!("style.css");
/// Marks a page of [`write_html`].
pub const GENERATOR: &str = r#"<meta name="generator" content="schedlab">"#;

/// Writes a page as Markdown and as LaTeX.
pub fn write_page(folder: &Path, stem: &str, page: &Page) -> Result<()> {
    replace(&folder.join(format!("{stem}.md")), &page.markdown())?;
    replace(&folder.join(format!("{stem}.tex")), &page.latex())
}

/// Writes a page as one HTML file, in the style of the report.
pub fn write_html(path: &Path, title: &str, page: &Page) -> Result<()> {
    write_template(
        path,
        include_str!("page.html"),
        context! { generator => GENERATOR, title, body => page.html() },
    )
}

/// Fills in an HTML template, which also gets the `style`.
pub fn write_template(path: &Path, template: &str, values: Value) -> Result<()> {
    replace(path, &render(template, values)?)
}

pub fn render(template: &str, values: Value) -> Result<String> {
    // The name's ending makes it escape the values.
    let html =
        Environment::new().render_named_str("page.html", template, context! { style => STYLE, ..values });
    Ok(HEAD.to_owned() + &html.map_err(io::Error::other).at("the HTML page")?)
}
