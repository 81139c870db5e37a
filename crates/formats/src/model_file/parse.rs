//! A JSON parser that keeps the line of every value, and refuses repeated keys.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::node::{Data, Node};
use crate::error::quoted;
use crate::{Error, Input, Place, Result, limits};

/// The one value that `input` holds.
pub fn parse(input: &Input) -> Result<Node<'_>> {
    let mut parser = Parser { rest: input.text()?, place: input.place(1) };
    let node = parser.value(0)?;
    match parser.peek() {
        None => Ok(node),
        Some(_) => Err(parser.expected("the end of the file")),
    }
}

struct Parser<'a> {
    rest: &'a str,
    place: Place<'a>,
}

impl<'a> Parser<'a> {
    /// Skips white space, and shows the byte after it.
    fn peek(&mut self) -> Option<u8> {
        let blank = self.rest.bytes().take_while(u8::is_ascii_whitespace);
        let (length, lines) =
            blank.fold((0, 0), |sum, byte| (sum.0 + 1, sum.1 + usize::from(byte == b'\n')));
        self.rest = &self.rest[length..];
        self.place.line += if self.rest.is_empty() { 0 } else { lines };
        self.rest.bytes().next()
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expected(&self, what: &str) -> Error {
        match self.rest.lines().next() {
            Some(found) => self.place.expected(what, found),
            None => self.place.error(format!("expected {what}, but the file ends")),
        }
    }

    fn value(&mut self, depth: usize) -> Result<Node<'a>> {
        let (first, place) = (self.peek(), self.place);
        limits::within(depth, limits::NESTING, "levels of nesting", place)?;
        let data = if self.take(b'[') {
            Data::List(self.items(b']', |parser| parser.value(depth + 1))?)
        } else if self.take(b'{') {
            let members = self.items(b'}', |parser| parser.member(depth + 1))?;
            let mut seen = FxHashSet::default();
            for (key, _) in &members {
                if !seen.insert(key.text()?) {
                    return Err(key.error(format!("duplicate key {}", quoted(key.text()?))));
                }
            }
            Data::Object(members)
        } else if first == Some(b'"') {
            Data::Text(self.text()?)
        } else {
            self.word()?
        };
        Ok(Node { place, data })
    }

    fn items<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Result<T>) -> Result<Box<[T]>> {
        let mut items = Vec::new();
        while !self.take(close) {
            if !items.is_empty() && !self.take(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
            items.push(item(self)?);
        }
        Ok(items.into())
    }

    fn member(&mut self, depth: usize) -> Result<(Node<'a>, Node<'a>)> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        let key = self.value(depth)?;
        if !self.take(b':') {
            return Err(self.expected("`:`"));
        }
        Ok((key, self.value(depth)?))
    }

    fn text(&mut self) -> Result<Cow<'a, str>> {
        let (mut end, mut escaped) = (1, false);
        loop {
            match self.rest.as_bytes().get(end) {
                None | Some(b'\n') => return Err(self.place.error("a string is not closed")),
                Some(b'"') => break,
                Some(b'\\') => (end, escaped) = (end + 2, true),
                Some(_) => end += 1,
            }
        }
        let (literal, rest) = self.rest.split_at(end + 1);
        self.rest = rest;
        if !escaped {
            return Ok(Cow::Borrowed(&literal[1..end]));
        }
        let text = serde_json::from_str(literal).map(Cow::Owned);
        text.map_err(|_| self.place.expected("a string with valid escapes", literal))
    }

    fn word(&mut self) -> Result<Data<'a>> {
        let within = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(within).count());
        let data = match word {
            "null" => Data::Null,
            "true" | "false" => Data::Flag(word == "true"),
            _ if word.parse::<f64>().is_ok_and(f64::is_finite) => Data::Number(word),
            _ if word.parse::<f64>().is_ok() => {
                return Err(self.place.expected("a finite number", word));
            }
            _ => return Err(self.expected("a JSON value")),
        };
        self.rest = rest;
        Ok(data)
    }
}
