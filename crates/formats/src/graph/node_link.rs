//! Node-link JSON, as NetworkX and D3 write it.

use serde_json::{Map, Value as JsonValue};

use super::named::NamedGraph;
use crate::json::{self, Json};
use crate::{Input, Place, RawGraph, Result, Value};

type Fields = Map<String, JsonValue>;

pub(super) fn read(input: &Input) -> Result<RawGraph> {
    let members = Json::read(input)?.members()?;
    let member = |keys: &[&str]| {
        let mut found = members.iter().filter(|member| keys.contains(&member.0.as_str()));
        match (found.next(), found.next()) {
            (_, Some((key, value))) => Err(value.place.error(format!("`{key}` is given twice"))),
            (first, None) => Ok(first.map(|member| member.1)),
        }
    };
    let flag = |key, default| member(&[key])?.map_or(Ok(default), Json::parse);
    let no_edges = || input.error("expected a graph with `nodes` and `edges` or `links`");
    let edges = member(&["edges", "links"])?.ok_or_else(no_edges)?;
    let nodes = member(&["nodes", "vertices"])?;
    let mut named = NamedGraph::new(input.name(), flag("directed", false)?);
    named.graph.multigraph = flag("multigraph", true)?;

    // Without ids, edges give either the names of nodes or their positions.
    let first_edge = edges.elements()?.next().map(edge_fields).transpose()?;
    let by_name = first_edge.is_some_and(|(ends, _)| ends[0].is_string());
    let mut numeric_names = nodes.is_none();
    for (position, node) in nodes.map(Json::elements).transpose()?.into_iter().flatten().enumerate()
    {
        let (id, fields) = match node.parse()? {
            JsonValue::Object(mut fields) => {
                let name = fields.get("name").filter(|_| by_name).cloned();
                (fields.shift_remove("id").or(name).unwrap_or(position.into()), fields)
            }
            id => (id, Fields::new()),
        };
        let name = json::name(&id);
        numeric_names |= name.parse::<i64>().is_ok();
        let vertex = named.declare(name, node.place)?;
        for (key, value) in values(&fields) {
            named.graph.set_vertex_value(key, vertex, value)?;
        }
    }
    for edge in edges.elements()? {
        let ([u, v], fields) = edge_fields(edge)?;
        let mut vertex = |end: &JsonValue| match end.as_u64() {
            Some(position) if !numeric_names && position < named.order() as u64 => {
                Ok(position as usize)
            }
            _ if nodes.is_none() => named.vertex(json::name(end), edge.place),
            _ => named.mention(json::name(end), edge.place),
        };
        let ends = (vertex(&u)?, vertex(&v)?);
        let index = named.graph.push_edge(ends, None, edge.place.line)?;
        for (key, value) in values(&fields) {
            named.graph.set_edge_value(key, index, value)?;
        }
    }
    named.finish_declared()
}

/// The ends and the other fields of `{"source": u, "target": v, ...}` or `[u, v, weight]`.
fn edge_fields(edge: Json) -> Result<([JsonValue; 2], Fields)> {
    let mut fields = match edge.parse()? {
        JsonValue::Object(fields) => fields,
        JsonValue::Array(items) if items.len() <= 3 => {
            let mut fields = Fields::new();
            for (key, item) in ["source", "target", "weight"].into_iter().zip(items) {
                match item {
                    JsonValue::Object(more) if key == "weight" => fields.extend(more),
                    item => drop(fields.insert(key.to_owned(), item)),
                }
            }
            fields
        }
        _ => Fields::new(),
    };
    let mut end = |key, other| take_end(&mut fields, key, other, edge.place);
    Ok(([end("source", "from")?, end("target", "to")?], fields))
}

fn take_end(fields: &mut Fields, key: &str, other: &str, place: Place) -> Result<JsonValue> {
    let end = fields.shift_remove(key).or_else(|| fields.shift_remove(other));
    end.filter(|end| !end.is_null()).ok_or_else(|| place.error(format!("the edge has no `{key}`")))
}

fn values(fields: &Fields) -> impl Iterator<Item = (&str, Value)> {
    fields.iter().filter(|field| !field.1.is_null()).map(|(key, value)| {
        let text = json::name(value);
        (key.as_str(), if value.is_number() { Value::parse(&text) } else { text.as_str().into() })
    })
}
