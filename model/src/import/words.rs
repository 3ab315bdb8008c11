//! Files of numbers between blanks, read by line or by word.

use std::iter::{Peekable, Zip};
use std::ops::RangeFrom;
use std::str::{Lines, SplitWhitespace};

use super::ReadError;
use crate::Number;

#[derive(Clone)]
pub struct Words<'a> {
    lines: Peekable<Zip<RangeFrom<usize>, Lines<'a>>>,
    /// What is left of the current line.
    rest: Peekable<SplitWhitespace<'a>>,
    line: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: (1..).zip(text.lines()).peekable(), rest: "".split_whitespace().peekable(), line: 1 }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::at(self.line, cause)
    }

    /// The next word, on whichever line. `//` starts a comment.
    pub fn peek(&mut self) -> Option<&'a str> {
        while self.rest.peek().is_none() {
            let (line, text) = self.lines.next()?;
            (self.line, self.rest) =
                (line, text.split("//").next().unwrap_or_default().split_whitespace().peekable());
        }
        self.rest.peek().copied()
    }

    /// The words that are left on the next line that has any.
    pub fn peek_line(&mut self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.peek();
        self.rest.clone()
    }

    pub fn skip_line(&mut self) {
        self.peek();
        self.rest = "".split_whitespace().peekable();
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, ReadError> {
        self.peek();
        self.rest.next().ok_or_else(|| self.error(format!("the file ends where {what} should be")))
    }

    /// A number that is not negative.
    pub fn number(&mut self, what: &str) -> Result<Number, ReadError> {
        let number: Number =
            self.word(what)?.parse().map_err(|cause| self.error(format!("{what}: {cause}")))?;
        if number.is_negative() {
            Err(self.error(format!("{what} is negative: {number}")))
        } else {
            Ok(number)
        }
    }

    pub fn count(&mut self, what: &str, most: usize) -> Result<usize, ReadError> {
        let number = self.number(what)?;
        let count = number.to_i64().map(|count| count as usize).filter(|count| (1..=most).contains(count));
        count.ok_or_else(|| {
            self.error(format!(
                "{what} must be a whole number from 1 to {most}, not {:.30}",
                number.to_string()
            ))
        })
    }

    pub fn numbers(&mut self, count: usize, what: &str) -> Result<Vec<Number>, ReadError> {
        (0..count).map(|_| self.number(what)).collect()
    }

    /// Fails unless the next line has as many words as `layout`, which names them.
    pub fn expect_line(&mut self, layout: &str) -> Result<(), ReadError> {
        match self.peek_line().count() {
            0 => Err(self.error(format!("the file ends where a line `{layout}` should be"))),
            found if found == layout.split(' ').count() => Ok(()),
            found => Err(self.error(format!("expected a line `{layout}`, and this one has {found} entries"))),
        }
    }

    /// Fails if anything is left, since it would be lost.
    pub fn finish(&mut self, after: &str) -> Result<(), ReadError> {
        self.peek().map_or(Ok(()), |word| Err(self.error(format!("`{word:.20}` follows {after}"))))
    }
}
