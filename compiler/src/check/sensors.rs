//! Works out which sensor is on each input, and refuses uses that disagree.

use super::graph::{Graph, Node};
use super::report::Report;
use crate::catalogue::SensorType;

/// The sensor that a block needs, and the index of its input.
pub(crate) fn claim(node: &Node) -> Option<(usize, SensorType)> {
    let chosen = node.text("type").and_then(SensorType::from_name);
    let fixed = node.kind?.sensor?;
    Some((node.whole("port")? as usize - 1, chosen.unwrap_or(fixed)))
}

pub(super) fn check(graphs: &[Graph], report: &mut Report) {
    let mut first: [Option<(&Node, SensorType)>; 3] = [None; 3];
    for (_, node) in graphs.iter().flat_map(Graph::nodes) {
        let Some((port, sensor)) = claim(node).filter(|(_, s)| *s != SensorType::Raw) else {
            continue;
        };
        let (other, other_sensor) = *first[port].get_or_insert((node, sensor));
        if other_sensor != sensor {
            let cause = format!(
                "needs a {} sensor on port {}, but {} needs a {} sensor there",
                sensor.name(),
                port + 1,
                other.name(),
                other_sensor.name()
            );
            report.add(
                node.error(cause, "give each sensor a port of its own")
                    .on("port"),
            );
        }
    }
}
