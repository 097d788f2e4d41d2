//! Warns of blocks and subroutines that never run.

use super::Checked;
use super::graph::{Graph, NodeId};
use super::loops::wired_exits;
use super::report::Report;
use super::{paths, subroutines};
use crate::catalogue::Role;
use crate::diagnostics::{Diagnostic, brief};

/// For each sheet and block, whether it can run or be evaluated, given that its sheet does.
pub(super) fn live_blocks(checked: &Checked) -> Vec<Vec<bool>> {
    let live = |graph: &Graph| {
        let mut to_visit = match graph.subroutine {
            Some(_) => subroutines::body(graph),
            None => (checked.slots.iter().flat_map(|slot| &slot.tasks))
                .flat_map(|task| paths::blocks(&task.points))
                .collect(),
        };
        let mut live = vec![false; graph.len()];
        while let Some(id) = to_visit.pop() {
            if !std::mem::replace(&mut live[id.index()], true) {
                let sources = graph[id].wired_sources().map(|output| output.node);
                to_visit.extend(sources.filter(|&source| graph[source].is(Role::Data)));
            }
        }
        live
    };
    checked.graphs.iter().map(live).collect()
}

pub(super) fn warn(checked: &Checked, report: &mut Report) {
    let live = live_blocks(checked);
    let mut called = vec![false; checked.graphs.len()];
    called[0] = true;
    for &sheet in checked.calls.callees_first.iter().rev() {
        let graph = &checked.graphs[sheet];
        if !called[sheet] {
            let name = brief(graph.subroutine.unwrap_or_default());
            report.add(Diagnostic::warning(
                format!("subroutine {name} never runs"),
                "use it with a \"Call\" block, or remove it",
            ));
            continue;
        }
        for (_, call) in graph.nodes().filter(|(id, _)| live[sheet][id.index()]) {
            if let Some(callee) = checked.calls.callee(call) {
                called[callee] = true;
            }
        }
        flow_blocks(graph, &live[sheet], report);
        for (_, node) in graph.with_role(Role::Data) {
            if !node.used.contains(&true) {
                report.add(node.warning(
                    "gives a value that nothing uses",
                    "wire its output to another block, or remove it",
                ));
            }
        }
    }
}

/// One warning for each run of flow blocks, at its first block.
fn flow_blocks(graph: &Graph, live: &[bool], report: &mut Report) {
    let is_dead = |id: &NodeId| graph[*id].has_flow() && !live[id.index()];
    let followers = |id: NodeId| wired_exits(&graph[id]).map(|(_, target, _)| target);
    let mut dead: Vec<_> = graph.ids().filter(is_dead).collect();
    let mut follows_dead = vec![false; graph.len()];
    let mut follows_loop = vec![false; graph.len()];
    for (id, _) in graph.nodes() {
        let marks = if is_dead(&id) {
            &mut follows_dead
        } else {
            &mut follows_loop
        };
        followers(id).for_each(|target| marks[target.index()] = true);
    }
    dead.sort_by_key(|id| follows_dead[id.index()]);

    let mut covered = live.to_vec();
    for first in dead {
        let mut count = 0;
        let mut to_visit = vec![first];
        while let Some(id) = to_visit.pop() {
            if !std::mem::replace(&mut covered[id.index()], true) {
                count += 1;
                to_visit.extend(followers(id));
            }
        }
        let after_loop = follows_loop[first.index()];
        let cause = match count {
            0 => continue,
            // A red light after an endless loop is only good manners.
            1 if after_loop && graph[first].is(Role::End) => continue,
            1 => "is unreachable: it never runs".into(),
            2 => "is unreachable: it never runs, nor does the block after it".into(),
            _ => format!(
                "is unreachable: it never runs, nor do the {} blocks after it",
                count - 1
            ),
        };
        let help = match after_loop {
            true => "the loop before it never ends: leave that loop with \"Break\"",
            false => "lead a flow wire to its \"in\", or remove it",
        };
        report.add(graph[first].warning(cause, help));
    }
}
