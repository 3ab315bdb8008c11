//! The grammar of formulas: numbers, names, `+ - * / ^`, parentheses, `min` and `max`. Conditions add
//! comparisons, `and` and `or`.

use std::cmp::Ordering;

use schedlab_model::Number;

use super::enclosure::Operation;
use super::names::Names;
use super::term::Term;

const MAX_DEPTH: usize = 50;
const MAX_LENGTH: usize = 2000;

type Relation = fn(Ordering) -> bool;

/// A symbol stands before those that it starts with.
const RELATIONS: [(&str, Relation); 10] = [
    ("<=", Ordering::is_le),
    ("≤", Ordering::is_le),
    ("<", Ordering::is_lt),
    (">=", Ordering::is_ge),
    ("≥", Ordering::is_ge),
    (">", Ordering::is_gt),
    ("==", Ordering::is_eq),
    ("=", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("≠", Ordering::is_ne),
];

#[derive(Debug, Clone)]
pub struct Comparison {
    pub left: Term,
    pub allowed: Relation,
    pub right: Term,
}

struct Parser<'a> {
    rest: &'a str,
    names: Names<'a>,
    depth: usize,
}

type Parsed<T = Term> = Result<T, String>;

pub fn formula(text: &str, names: Names) -> Parsed {
    whole(text, names, |parser| parser.sum())
}

/// The alternatives, each with the comparisons that it needs.
pub fn condition(text: &str, names: Names) -> Parsed<Vec<Vec<Comparison>>> {
    whole(text, names, |parser| {
        parser.joined("or", |parser| Ok(parser.joined("and", |parser| parser.comparisons())?.concat()))
    })
}

fn whole<T>(text: &str, names: Names, read: fn(&mut Parser) -> Parsed<T>) -> Parsed<T> {
    if text.len() > MAX_LENGTH {
        return Err(format!("it is longer than {MAX_LENGTH} characters"));
    }
    let mut parser = Parser { rest: text.trim_start(), names, depth: 0 };
    let parsed = read(&mut parser)?;
    if parser.rest.is_empty() { Ok(parsed) } else { Err(parser.expected("an operator such as *")) }
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at `{rest:.10}`"),
        }
    }

    fn take(&mut self, symbol: char) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn take_while(&mut self, mut test: impl FnMut(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|character| !test(character)).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        taken
    }

    fn joined<T>(&mut self, word: &str, part: fn(&mut Parser) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut parts = vec![part(self)?];
        loop {
            let before = self.rest;
            if !self.take_while(char::is_alphanumeric).eq_ignore_ascii_case(word) {
                self.rest = before;
                return Ok(parts);
            }
            parts.push(part(self)?);
        }
    }

    /// `1 <= a <= p` is two of them.
    fn comparisons(&mut self) -> Parsed<Vec<Comparison>> {
        let (mut left, mut all) = (self.sum()?, Vec::new());
        while let Some(&(symbol, allowed)) =
            RELATIONS.iter().find(|(symbol, _)| self.rest.starts_with(symbol))
        {
            self.rest = self.rest[symbol.len()..].trim_start();
            let right = self.sum()?;
            all.push(Comparison { left: std::mem::replace(&mut left, right.clone()), allowed, right });
        }
        if all.is_empty() { Err(self.expected("a comparison such as <=")) } else { Ok(all) }
    }

    fn chain(&mut self, operations: &[(char, Operation)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some((_, operation)) = operations.iter().find(|(symbol, _)| self.take(*symbol)) {
            rest.push((*operation, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Term::Chain(Box::new(first), rest) })
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[('+', Operation::Add), ('-', Operation::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain(&[('*', Operation::Multiply), ('/', Operation::Divide)], Self::signed)
    }

    /// A sign binds less tightly than a power, and powers group from the right.
    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("it is nested more than {MAX_DEPTH} deep"));
        }
        let term = if self.take('-') {
            Term::Chain(Box::new(Term::Number(Number::ZERO)), vec![(Operation::Subtract, self.signed()?)])
        } else {
            let base = self.atom()?;
            if self.take('^') {
                Term::Chain(Box::new(base), vec![(Operation::Power, self.signed()?)])
            } else {
                base
            }
        };
        self.depth -= 1;
        Ok(term)
    }

    fn closed(&mut self, term: Term) -> Parsed {
        if self.take(')') { Ok(term) } else { Err(self.expected("`)`")) }
    }

    /// In `1e9` the e starts an exponent, since a product needs its `*`.
    fn number(&mut self) -> Parsed {
        let mut previous = ' ';
        let is_part = |character: char| {
            let is_sign = std::mem::replace(&mut previous, character) == 'e' && "+-".contains(character);
            character.is_ascii_digit() || ".e".contains(character) || is_sign
        };
        self.take_while(is_part).parse().map(Term::Number).map_err(|cause| cause.to_string())
    }

    fn atom(&mut self) -> Parsed {
        if self.take('(') {
            let inner = self.sum()?;
            return self.closed(inner);
        }
        if self.rest.starts_with(|character: char| character.is_ascii_digit() || character == '.') {
            return self.number();
        }
        let operation = match self.take_while(|character| character.is_alphanumeric() || character == '_') {
            "" => return Err(self.expected("a number or a name")),
            "e" => return Ok(Term::E),
            "min" => Operation::Min,
            "max" => Operation::Max,
            name => return self.names.meaning(name).map(Term::Name),
        };
        if !self.take('(') {
            return Err(self.expected("`(`"));
        }
        let arguments = self.chain(&[(',', operation)], Self::sum)?;
        self.closed(arguments)
    }
}
