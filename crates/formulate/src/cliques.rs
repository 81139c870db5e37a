//! Cliques that cover a graph.

use std::cmp::Reverse;

use homap_model::Graph;

/// Cliques that cover every edge and vertex of a loopless, undirected graph, the largest first.
/// Their sizes add up to at most [`cover_size`].
pub(crate) fn cover(graph: &Graph) -> Vec<Vec<usize>> {
    let degree = |u: usize| graph.leaving(u).len();
    let mut vertices: Vec<usize> = (0..graph.order()).collect();
    vertices.sort_by_key(|&u| Reverse(degree(u)));
    let mut covered = vec![false; graph.size()];
    // A member that covers no new edge only tightens its row, so their number is rationed.
    let mut ration = 2 * graph.size();
    let mut cliques = Vec::new();
    for u in vertices {
        if degree(u) == 0 {
            cliques.push(vec![u]);
        }
        for far in graph.leaving(u) {
            if std::mem::replace(&mut covered[far.edge()], true) {
                continue;
            }
            let mut clique = vec![u, far.vertex()];
            clique.sort_by_key(|&end| degree(end));
            // Each vertex that could join, with the new edges that it would cover.
            let common = graph.leaving(clique[0]).iter().filter_map(|near| {
                let edges = [near.edge(), graph.edge_between(clique[1], near.vertex())?];
                Some((near.vertex(), edges.iter().filter(|&&edge| !covered[edge]).count()))
            });
            let mut candidates: Vec<(usize, usize)> = common.collect();
            while let Some(&(v, gain)) = candidates.iter().max_by_key(|c| (c.1, degree(c.0))) {
                if gain == 0 {
                    let Some(left) = ration.checked_sub(1) else { break };
                    ration = left;
                }
                for edge in clique.iter().filter_map(|&member| graph.edge_between(member, v)) {
                    covered[edge] = true;
                }
                clique.push(v);
                candidates.retain_mut(|(z, gain)| {
                    let edge = graph.edge_between(v, *z);
                    edge.inspect(|&edge| *gain += usize::from(!covered[edge])).is_some()
                });
            }
            cliques.push(clique);
        }
    }
    cliques.sort_by_key(|clique| Reverse(clique.len()));
    cliques
}

/// The most members that [`cover`] returns.
pub(crate) fn cover_size(order: f64, edges: f64) -> f64 {
    order + 4.0 * edges
}
