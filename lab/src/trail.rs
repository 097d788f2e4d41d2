//! The robots' trails over their world, as an SVG picture.

use base64::prelude::{BASE64_STANDARD, Engine};
use simulator::{Playground, Point, Robot, Wall};

const TRAIL_COLOURS: [&str; 2] = ["#d6336c", "#1c7ed6"];
const MARGIN: f64 = 40.0;
/// The picture's longer side on a screen.
const PIXELS: f64 = 900.0;

/// Where a robot has been, up to where it is now.
pub(crate) fn path(playground: &Playground, robot: usize) -> impl Iterator<Item = Point> {
    let trail = playground.trail(robot);
    let now = playground.pose(robot).map(|pose| pose.at);
    trail.iter().copied().chain(now)
}

/// A single point becomes a dot.
fn stroke(points: &[Point], colour: &str, width: f64) -> String {
    let points = points.first().into_iter().chain(points);
    let points: Vec<String> = points.map(|p| format!("{:.1},{:.1}", p.x, p.y)).collect();
    let points = points.join(" ");
    format!(r#"<polyline points="{points}" stroke="{colour}" stroke-width="{width}"/>"#)
}

/// Draws the mat, its lines and walls, and the trail and place of the first `robots` robots.
pub(crate) fn svg(playground: &Playground, robots: usize) -> String {
    let world = playground.world();
    let Point {
        x: width,
        y: height,
    } = world.size;
    let mut shapes = vec![format!(
        r##"<rect width="{width}" height="{height}" fill="#fff" stroke="#adb5bd" stroke-width="4"/>"##
    )];
    if let Some(picture) = &world.picture {
        shapes.push(format!(
            r#"<image y="-{height}" width="{width}" height="{height}" transform="scale(1 -1)" preserveAspectRatio="none" href="data:image/png;base64,{}"/>"#,
            BASE64_STANDARD.encode(picture.png())
        ));
    }
    for line in &world.lines {
        let grey = format!("#{0:02x}{0:02x}{0:02x}", (255.0 * line.shade) as u8);
        shapes.push(stroke(&line.points, &grey, line.width));
    }
    shapes.extend(
        world
            .walls
            .iter()
            .map(|wall| stroke(&wall.points, "#8d6e4a", Wall::THICKNESS)),
    );

    // A robot may have left the mat.
    let (mut least, mut most) = (Point::default(), world.size);
    for (robot, colour) in (0..robots).zip(TRAIL_COLOURS.into_iter().cycle()) {
        let Some(pose) = playground.pose(robot) else {
            break;
        };
        let points: Vec<Point> = path(playground, robot).collect();
        for point in &points {
            let reach = Robot::RADIUS;
            least = Point::new(least.x.min(point.x - reach), least.y.min(point.y - reach));
            most = Point::new(most.x.max(point.x + reach), most.y.max(point.y + reach));
        }
        let (Point { x, y }, radius) = (pose.at, Robot::RADIUS);
        shapes.extend([
            stroke(&points, colour, 5.0),
            stroke(&points[..1], colour, 24.0),
            format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" stroke="{colour}" stroke-width="8"/>"#
            ),
            stroke(&[pose.at, pose.place(Point::new(radius, 0.0))], colour, 12.0),
        ]);
    }

    let (left, top) = (least.x - MARGIN, -most.y - MARGIN);
    let (across, down) = (
        most.x - least.x + 2.0 * MARGIN,
        most.y - least.y + 2.0 * MARGIN,
    );
    let scale = PIXELS / across.max(down);
    let frame = format!(
        r#"width="{:.0}" height="{:.0}""#,
        across * scale,
        down * scale
    );
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" {frame} viewBox="{left:.0} {top:.0} {across:.0} {down:.0}">
<rect x="{left:.0}" y="{top:.0}" width="{across:.0}" height="{down:.0}" fill="#e9ecef"/>
<g transform="scale(1 -1)" fill="none" stroke-linecap="round" stroke-linejoin="round">
{}
</g>
</svg>
"##,
        shapes.join("\n")
    )
}
