//! The tokens of the DOT language.

use std::borrow::Cow;

use crate::cursor::LineCounter;
use crate::{Error, Input, Place, Result};

#[derive(Clone, PartialEq)]
pub(super) enum Token<'a> {
    Name(Cow<'a, str>),
    /// A keyword in lower case, or punctuation.
    Mark(&'static str),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const PUNCTUATION: [&str; 11] = ["--", "->", "{", "}", "[", "]", ";", ",", "=", ":", "+"];

/// A stream of tokens with one in view.
pub(super) struct DotTokens<'a> {
    pub next: Token<'a>,
    /// Where `next` starts.
    pub place: Place<'a>,
    rest: &'a str,
    lines: LineCounter<'a>,
}

impl<'a> DotTokens<'a> {
    pub fn new(input: &'a Input) -> Result<Self> {
        let (rest, place) = (input.text()?, input.place(1));
        let mut tokens =
            Self { next: Token::End, place, rest, lines: LineCounter::new(place, rest) };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Takes the next token if it is `mark`.
    pub fn take(&mut self, mark: &'static str) -> Result<bool> {
        let found = self.next == Token::Mark(mark);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn require(&mut self, mark: &'static str) -> Result<()> {
        if self.take(mark)? { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Takes the next token if it is a name, and joins the strings of `"a" + "b"`.
    pub fn take_name(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Name(name) = &mut self.next else { return Ok(None) };
        let mut name = std::mem::take(name);
        self.advance()?;
        while self.take("+")? {
            let Token::Name(more) = &self.next else { return Err(self.expected("a string")) };
            name.to_mut().push_str(more);
            self.advance()?;
        }
        Ok(Some(name))
    }

    pub fn name(&mut self) -> Result<Cow<'a, str>> {
        self.take_name()?.ok_or_else(|| self.expected("a name"))
    }

    pub fn expected(&self, what: &str) -> Error {
        match &self.next {
            Token::Name(name) => self.place.expected(what, name),
            Token::Mark(mark) => self.place.expected(what, mark),
            Token::End => self.place.error(format!("the file ends before {what}")),
        }
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            self.place = self.lines.place_of(self.rest);
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.rest = self.rest.trim_start_matches(|letter| letter != '\n');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let open = || self.place.error("a comment is not closed");
                self.rest = comment.split_once("*/").ok_or_else(open)?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn advance(&mut self) -> Result<()> {
        self.skip_comments()?;
        let rest = self.rest;
        let (token, length) = match rest.bytes().next() {
            None => (Token::End, 0),
            Some(b'"') => string(rest).ok_or_else(|| self.place.error("a quote is not closed"))?,
            Some(b'<') => markup(rest).ok_or_else(|| self.place.error("a `<` is not closed"))?,
            _ => match PUNCTUATION.iter().find(|mark| rest.starts_with(**mark)) {
                Some(mark) => (Token::Mark(mark), mark.len()),
                None => word(rest).ok_or_else(|| self.place.expected("a name", rest))?,
            },
        };
        (self.next, self.rest) = (token, &rest[length..]);
        Ok(())
    }
}

fn word(text: &str) -> Option<(Token<'_>, usize)> {
    let inside = |letter: char| {
        letter.is_ascii_alphanumeric() || "_.".contains(letter) || !letter.is_ascii()
    };
    let end_from = |start: usize| text.len() - text[start..].trim_start_matches(inside).len();
    let sign = usize::from(text.starts_with('-'));
    let mut length = end_from(sign);
    // Programs write `1e-05` without the quotes that DOT asks for.
    if text[..length].ends_with(['e', 'E']) && text[length..].starts_with(['-', '+']) {
        length = Some(end_from(length + 1))
            .filter(|&end| text[..end].parse::<f64>().is_ok())
            .unwrap_or(length);
    }
    let word = &text[..length];
    let keyword = KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
    let valid = sign == 0 || word.parse::<f64>().is_ok();
    (length > 0 && valid)
        .then(|| (keyword.map_or(Token::Name(word.into()), |mark| Token::Mark(mark)), length))
}

fn string(text: &str) -> Option<(Token<'_>, usize)> {
    let mut end = 1;
    while *text.as_bytes().get(end)? != b'"' {
        end += 1 + usize::from(text.as_bytes()[end] == b'\\');
    }
    let inside = &text[1..end];
    let unescaped = || inside.replace("\\\n", "").replace("\\\"", "\"").into();
    Some((Token::Name(if inside.contains('\\') { unescaped() } else { inside.into() }), end + 1))
}

fn markup(text: &str) -> Option<(Token<'_>, usize)> {
    let mut depth = 0i64;
    let end = text.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    })?;
    Some((Token::Name(text[1..end].into()), end + 1))
}
