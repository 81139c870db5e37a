//! The pieces of the small JSON forms that problems define for themselves.

use std::fmt;
use std::marker::PhantomData;

use homap_formats::Input;
use homap_model::{Names, Number};
use serde::de::{DeserializeOwned, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::Result;

/// Reads a whole file as one form.
pub(crate) fn read<T: DeserializeOwned>(input: &Input) -> Result<T> {
    serde_json::from_str(input.text()?).map_err(|error| {
        let words = error.to_string();
        let cause = words.rsplit_once(" at line ").map_or(words.as_str(), |parts| parts.0);
        input.place(error.line()).error(cause).into()
    })
}

/// Whether the file holds a JSON object.
pub(crate) fn is_object(input: &Input) -> Result<bool> {
    Ok(input.text()?.trim_start().starts_with('{'))
}

/// A number, exactly as written.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) struct Decimal(pub Number);

impl TryFrom<Value> for Decimal {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let number = value.as_number().and_then(|number| number.as_str().parse().ok());
        number.map(Self).ok_or_else(|| format!("expected a finite number, found {}", short(&value)))
    }
}

/// A name, written as a string or a number.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) struct Name(pub String);

impl TryFrom<Value> for Name {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value {
            Value::String(name) => Ok(Self(name)),
            Value::Number(number) => Ok(Self(number.to_string())),
            _ => Err(format!("expected a name, found {}", short(&value))),
        }
    }
}

/// `[u, v]` or `[u, v, weight]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Vec<Value>")]
pub(crate) struct Link {
    pub ends: [String; 2],
    pub weight: Option<Number>,
}

impl TryFrom<Vec<Value>> for Link {
    type Error = String;

    fn try_from(mut items: Vec<Value>) -> Result<Self, String> {
        let weight = if items.len() == 3 { items.pop() } else { None };
        let [u, v] = <[Value; 2]>::try_from(items)
            .map_err(|_| "expected two names and perhaps a number".to_owned())?;
        let weight = weight.map(Decimal::try_from).transpose()?.map(|weight| weight.0);
        Ok(Self { ends: [Name::try_from(u)?.0, Name::try_from(v)?.0], weight })
    }
}

/// The entries of an object in order, with any that repeat a key.
#[derive(Clone, Debug)]
pub(crate) struct Entries<T>(pub Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Collect<T> {
            type Value = Entries<T>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
                let entries = std::iter::from_fn(|| map.next_entry().transpose());
                entries.collect::<Result<_, _>>().map(Entries)
            }
        }

        deserializer.deserialize_map(Collect(PhantomData))
    }
}

/// A table by rows.
pub(crate) type Rows = Vec<Vec<Decimal>>;

/// The entries of the table under `key`, which must have this many rows and columns.
pub(crate) fn table(
    input: &Input,
    key: &str,
    rows: &Rows,
    (height, width): (usize, usize),
) -> Result<Vec<Number>> {
    if rows.len() != height || rows.iter().any(|row| row.len() != width) {
        return Err(input.error(format!("`{key}` needs {height} rows of {width} numbers")).into());
    }
    Ok(rows.iter().flatten().map(|entry| entry.0).collect())
}

/// The names under `key`, which must all differ.
pub(crate) fn names(
    input: &Input,
    key: &str,
    names: impl IntoIterator<Item = String>,
) -> Result<Names> {
    let twice = |name| input.error(format!("`{name}` occurs twice in `{key}`")).into();
    Names::listed(names.into_iter().collect()).map_err(twice)
}

fn short(value: &Value) -> String {
    match value {
        Value::Array(_) => "a list".to_owned(),
        Value::Object(_) => "an object".to_owned(),
        _ => value.to_string().chars().take(40).collect(),
    }
}
