//! The formats in which pages and grids are set. In each of them a name or a message stays text.

mod fitting;
pub mod html;
pub mod latex;
pub mod markdown;
pub mod spreadsheet;
pub mod widths;
