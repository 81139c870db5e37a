//! The ARG database (De Santo, Foggia, Sansone and Vento, 2003): little-endian 16-bit words.

use homap_model::Names;

use crate::{Input, RawGraph, Result};

/// Whether the bytes are exactly one graph of this kind.
pub(crate) fn fits(input: &Input, labeled: bool) -> bool {
    // Text has no zero bytes, while a degree below 256 has one.
    input.bytes().iter().take(1 << 18).any(|&byte| byte == 0) && read(input, labeled).is_ok()
}

pub(super) fn read(input: &Input, labeled: bool) -> Result<RawGraph> {
    let mut rest = input.bytes();
    let mut word = |what: &str| {
        let cut_short = || input.error(format!("the file ends before {what}"));
        let (word, after) = rest.split_first_chunk().ok_or_else(cut_short)?;
        rest = after;
        Ok(usize::from(u16::from_le_bytes(*word)))
    };
    let order = word("the number of vertices")?;
    let mut graph = RawGraph::new(input.name(), Names::numbered(0, order), true);
    for vertex in (0..order).filter(|_| labeled) {
        graph.set_vertex_value("label", vertex, word("the label of a vertex")?.into())?;
    }
    for u in 0..order {
        for _ in 0..word("a degree")? {
            let edge = graph.add_edge(u, word("a neighbour")?, 0)?;
            if labeled {
                graph.set_edge_value("label", edge, word("the label of an arc")?.into())?;
            }
        }
    }
    match rest.len() {
        0 => Ok(graph),
        extra => Err(input.error(format!("{extra} bytes follow the last vertex"))),
    }
}
