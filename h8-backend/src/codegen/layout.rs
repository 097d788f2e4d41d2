//! Orders blocks so that few jumps run. A conditional branch costs the same whether it is taken or
//! not, so only the `bra` that a block needs when no successor follows it counts.

use petgraph::unionfind::UnionFind;

use super::machine::{Code, Exit};

/// The blocks in their order in memory, the entry first.
pub(super) fn layout(code: &Code) -> Vec<usize> {
    let count = code.blocks.len();
    let mut links = Vec::new();
    for (from, block) in code.blocks.iter().enumerate() {
        let rarer = block
            .edges()
            .map(|edge| edge.1)
            .fold(f32::INFINITY, f32::min);
        for (to, frequency) in block.edges() {
            // A choice has a second chance, so a jump of the same worth goes first.
            let worth = if matches!(block.exit, Exit::Jump(_)) {
                1.01 * frequency
            } else {
                rarer
            };
            let stays_in_loop = code.blocks[to].innermost_loop == block.innermost_loop;
            links.push((worth, (to > from, stays_in_loop), frequency, from, to));
        }
    }
    links.sort_by(|a, b| {
        (b.0.total_cmp(&a.0))
            .then(b.1.cmp(&a.1))
            .then(b.2.total_cmp(&a.2))
    });
    let mut chains = UnionFind::new(count);
    let (mut next, mut follows) = (vec![None; count], vec![false; count]);
    for (.., from, to) in links {
        if to != 0 && next[from].is_none() && !follows[to] && chains.union(from, to) {
            (next[from], follows[to]) = (Some(to), true);
        }
    }
    let heads = (0..count).filter(|&block| !follows[block]);
    let mut chains: Vec<Vec<usize>> = heads
        .map(|head| std::iter::successors(Some(head), |&block| next[block]).collect())
        .collect();
    chains.sort_by_cached_key(|chain| chain.iter().copied().min());
    chains.concat()
}
