//! JSON taken apart piece by piece, so that every piece knows its line.

use serde::de::{DeserializeOwned, IgnoredAny};

use crate::cursor::{LineCounter, split_outside_quotes};
use crate::{Input, Place, Result};

/// The text of one well-formed JSON value.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    pub place: Place<'a>,
    text: &'a str,
}

impl<'a> Json<'a> {
    pub fn read(input: &'a Input) -> Result<Self> {
        let text = input.text()?;
        Self { place: input.place(1), text }.parse::<IgnoredAny>()?;
        let place = LineCounter::new(input.place(1), text).place_of(text.trim());
        Ok(Self { place, text: text.trim() })
    }

    pub fn is_array(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn parse<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_str(self.text).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |parts| parts.0);
            let line = self.place.line + error.line().saturating_sub(1);
            Place { line, ..self.place }.error(format!("bad JSON: {cause}"))
        })
    }

    /// A string's content, or any other value as written, without spaces.
    pub fn name(self) -> Result<String> {
        Ok(name(&self.parse()?))
    }

    /// The elements of an array.
    pub fn elements(self) -> Result<impl Iterator<Item = Self>> {
        self.pieces('[', "an array")
    }

    /// The keys and values of an object.
    pub fn members(self) -> Result<Vec<(String, Self)>> {
        let member = |piece: Self| {
            let (key, text) = split_outside_quotes(piece.text, ':');
            let place = LineCounter::new(piece.place, piece.text).place_of(text);
            Ok((Self { text: key, ..piece }.parse()?, Self { place, text }))
        };
        self.pieces('{', "an object")?.map(member).collect()
    }

    fn pieces(self, bracket: char, what: &str) -> Result<impl Iterator<Item = Self> + use<'a>> {
        if !self.text.starts_with(bracket) {
            return Err(self.place.expected(what, self.text));
        }
        let mut lines = LineCounter::new(self.place, self.text);
        let mut rest = self.text[1..self.text.len() - 1].trim();
        Ok(std::iter::from_fn(move || {
            let text;
            (text, rest) = split_outside_quotes(rest, ',');
            (!text.is_empty()).then(|| Self { place: lines.place_of(text), text })
        }))
    }
}

/// A string's content, or any other value as compact JSON.
pub(crate) fn name(value: &serde_json::Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
