//! The part of a world that one robot can see and touch.

use super::geometry::Segment;
use super::{Point, Robot, Wall, World};

/// What LEGO's firmware would report for white paper, black tape, and nothing below the sensor.
const WHITE_PERCENT: f64 = 60.0;
const BLACK_PERCENT: f64 = 25.0;
const VOID_PERCENT: f64 = 10.0;

/// The width of the patch that a light sensor sees.
const SPOT: f64 = 12.0;
/// How far the robot may go before the lists are made again.
const SLACK: f64 = 30.0;

/// The walls and lines near one place, so that a step costs the same in a large world.
#[derive(Clone)]
pub(super) struct Surroundings {
    centre: Point,
    pub walls: Vec<Segment>,
    /// The near segments of each near line, with the line's index.
    lines: Vec<(usize, Vec<Segment>)>,
}

impl Surroundings {
    pub fn around(centre: Point, world: &World) -> Self {
        let near = |points, width: f64| {
            let reach = Robot::RADIUS + SPOT + 2.0 * SLACK + width / 2.0;
            Segment::chain(points).filter(move |segment| segment.distance_to(centre) <= reach)
        };
        let walls = (world.walls.iter()).flat_map(|wall| near(&wall.points, Wall::THICKNESS));
        let lines =
            (world.lines.iter()).map(|line| near(&line.points, line.width).collect::<Vec<_>>());
        Self {
            centre,
            walls: walls.collect(),
            lines: (lines.enumerate().filter(|(_, near)| !near.is_empty())).collect(),
        }
    }

    pub fn follow(&mut self, robot: Point, world: &World) {
        let moved = robot - self.centre;
        if moved.dot(moved) > SLACK * SLACK {
            *self = Self::around(robot, world);
        }
    }

    /// What a light sensor over `spot` reads.
    pub fn light_percent(&self, spot: Point, world: &World) -> f64 {
        let mut shade = mat_shade(spot, world);
        for (index, segments) in &self.lines {
            let line = &world.lines[*index];
            let distances = segments.iter().map(|segment| segment.distance_to(spot));
            let distance = distances.fold(f64::INFINITY, f64::min);
            let half = line.width / 2.0;
            let covered = share_inside(half - distance) - share_inside(-half - distance);
            shade += (line.shade - shade) * covered;
        }
        let percent = BLACK_PERCENT + (WHITE_PERCENT - BLACK_PERCENT) * shade;
        if !world.table {
            return percent;
        }
        VOID_PERCENT + (percent - VOID_PERCENT) * share_inside(world.distance_to_edge(spot))
    }

    /// What a light sensor reads once its robot has fallen.
    pub const FALLEN_PERCENT: f64 = VOID_PERCENT;
}

/// How much of the spot lies inside a straight edge, when its middle is `depth` inside.
fn share_inside(depth: f64) -> f64 {
    (0.5 + depth / SPOT).clamp(0.0, 1.0)
}

/// The mean shade of the picture under the spot.
fn mat_shade(spot: Point, world: &World) -> f64 {
    // A lattice on which no two samples share a row or a column, so that an edge gives 13 levels.
    const SAMPLES: u32 = 13;
    let Some(picture) = &world.picture else {
        return 1.0;
    };
    let offset = |step: u32| SPOT * ((f64::from(step % SAMPLES) + 0.5) / f64::from(SAMPLES) - 0.5);
    let shades = (0..SAMPLES).map(|sample| {
        let at = spot + Point::new(offset(sample), offset(5 * sample));
        let shade = picture.shade_at(at.x / world.size.x, at.y / world.size.y);
        shade.unwrap_or(1.0)
    });
    shades.sum::<f64>() / f64::from(SAMPLES)
}
