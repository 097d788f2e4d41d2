//! Writes a world file, with one line, wall or robot to a line of text.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::{EMBEDDED_PNG, VERSION};
use crate::{Cup, Input, Line, Point, Robot, Wall, World};

pub(super) fn world(world: &World) -> String {
    let Cup {
        start,
        room,
        time_constant,
    } = world.cup;
    let cup =
        format!(r#"{{ "start": {start}, "room": {room}, "time_constant": {time_constant} }}"#);
    let mut entries = vec![
        ("rcxlab_world", VERSION.to_string()),
        ("size", point(&world.size)),
        ("table", world.table.to_string()),
        ("noise", world.noise.to_string()),
        ("cup", cup),
        ("robots", rows(&world.robots, robot)),
        ("lines", rows(&world.lines, line)),
        ("walls", rows(&world.walls, wall)),
    ];
    if let Some(picture) = &world.picture {
        let encoded = BASE64_STANDARD.encode(picture.png());
        entries.push(("picture", format!("\"{EMBEDDED_PNG}{encoded}\"")));
    }
    let entry = |(key, value): &(&str, String)| format!("  \"{key}\": {value}");
    format!("{{\n{}\n}}\n", joined(&entries, entry, ",\n"))
}

fn joined<T>(items: &[T], text: impl Fn(&T) -> String, separator: &str) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

fn rows<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    if items.is_empty() {
        return "[]".into();
    }
    format!("[\n    {}\n  ]", joined(items, text, ",\n    "))
}

fn point(point: &Point) -> String {
    format!("[{}, {}]", point.x, point.y)
}

fn robot(robot: &Robot) -> String {
    let sensors: Vec<String> = (Input::ALL.iter().zip(robot.sensors))
        .filter_map(|(input, mount)| Some(format!(r#""{}": "{}""#, input.number(), mount?.name())))
        .collect();
    let (at, heading) = (point(&robot.start.at), robot.start.heading);
    let sensors = sensors.join(", ");
    format!(r#"{{ "at": {at}, "heading": {heading}, "sensors": {{ {sensors} }} }}"#)
}

fn line(line: &Line) -> String {
    let (width, shade, points) = (line.width, line.shade, joined(&line.points, point, ", "));
    format!(r#"{{ "width": {width}, "shade": {shade}, "points": [{points}] }}"#)
}

fn wall(wall: &Wall) -> String {
    format!(r#"{{ "points": [{}] }}"#, joined(&wall.points, point, ", "))
}
