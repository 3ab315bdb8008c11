//! The grammar of formulas: numbers, names, `+ - * / ^`, parentheses, `min` and `max`.

use schedlab_model::{Number, UnknownName};

use super::{Operation, Term};

const MAX_DEPTH: usize = 50;
const MAX_LENGTH: usize = 2000;

struct Parser<'a> {
    rest: &'a str,
    names: &'a [&'a str],
    depth: usize,
}

type Parsed = Result<Term, String>;

pub fn parse(text: &str, names: &[&str]) -> Parsed {
    if text.len() > MAX_LENGTH {
        return Err(format!("it is longer than {MAX_LENGTH} characters"));
    }
    let mut parser = Parser { rest: text.trim_start(), names, depth: 0 };
    let term = parser.sum()?;
    if parser.rest.is_empty() { Ok(term) } else { Err(parser.expected("an operator such as *")) }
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
            name if self.names.iter().filter(|known| **known == name).count() > 1 => {
                return Err(format!("`{name}` names both a parameter and a figure of the instance"));
            }
            name if self.names.contains(&name) => return Ok(Term::Variable(name.to_owned())),
            name => {
                return Err(
                    UnknownName::new("name", name, self.names.iter().chain(&["e", "min", "max"])).to_string()
                );
            }
        };
        if !self.take('(') {
            return Err(self.expected("`(`"));
        }
        let arguments = self.chain(&[(',', operation)], Self::sum)?;
        self.closed(arguments)
    }
}
