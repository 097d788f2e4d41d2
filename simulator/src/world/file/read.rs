//! Reads a world file, and reports all of its faults at once.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use files::json::{self, Fields};
use serde_json::Value;

use super::{EMBEDDED_PNG, VERSION};
use crate::{Cup, Line, Mount, Picture, Point, Pose, Robot, Wall, World};

type Limits = RangeInclusive<f64>;

const SIZE: Limits = 100.0..=100_000.0;
const COORDINATE: Limits = -1e6..=1e6;
const HEADING: Limits = -1e9..=1e9;
const WIDTH: Limits = 1.0..=10_000.0;
const SHADE: Limits = 0.0..=1.0;
const NOISE: Limits = 0.0..=200.0;
/// The range of LEGO's temperature sensor.
const CELSIUS: Limits = -20.0..=70.0;
const SECONDS: Limits = 0.1..=1e6;
const MOST_ROBOTS: usize = 8;
const MOST_POINTS: usize = 100_000;
const MOST_FAULTS: usize = 20;

const KEYS: [&str; 9] = [
    "rcxlab_world",
    "size",
    "table",
    "picture",
    "lines",
    "walls",
    "robots",
    "cup",
    "noise",
];

/// `folder` is where a picture's path starts.
pub(super) fn world(text: &str, folder: Option<&Path>) -> Result<World, Vec<String>> {
    // Parsing takes many times a value's text in memory, so an absurd file is refused before that.
    if text.bytes().filter(|&byte| byte == b',').count() > 10 * MOST_POINTS {
        return Err(vec![format!(
            "the file is too long for a world, which has at most {MOST_POINTS} points"
        )]);
    }
    let value = json::parse(text).map_err(|error| vec![error.to_string()])?;
    check_version(&value).map_err(|fault| vec![fault])?;
    let mut reader = Reader::default();
    let world = reader.world(&value, folder);
    if reader.points > MOST_POINTS {
        let points = reader.points;
        reader.fault(format_args!(
            "the lines and walls have {points} points, and the most is {MOST_POINTS}"
        ));
    }
    if reader.fault_count > MOST_FAULTS {
        let more = reader.fault_count - MOST_FAULTS;
        reader.faults.push(format!("and {more} more faults"));
    }
    world
        .filter(|_| reader.faults.is_empty())
        .ok_or(reader.faults)
}

/// Another kind of file, or a newer one, gets one message rather than one for each key.
fn check_version(value: &Value) -> Result<(), String> {
    let fields = value.as_object().map(|map| Fields::sort(map, &[KEYS[0]]).0);
    let Some(version) = fields.and_then(|fields| fields.get(KEYS[0])) else {
        return Err(format!(
            "this is not a world file, which begins with {{ \"rcxlab_world\": {VERSION}"
        ));
    };
    match json::integer(version, 1..=1_000_000) {
        Ok(VERSION) => Ok(()),
        Ok(newer) => Err(format!(
            "the world has format version {newer}, and this rcxlab reads only {VERSION}; update rcxlab"
        )),
        Err(error) => Err(format!("\"rcxlab_world\" {error}")),
    }
}

#[derive(Default)]
struct Reader {
    faults: Vec<String>,
    fault_count: usize,
    points: usize,
}

/// An object in the file, with the words that name it in a message.
struct Object<'a> {
    name: String,
    fields: Fields<'a>,
}

impl Object<'_> {
    fn name_of(&self, key: &str) -> String {
        format!("\"{key}\" of {}", self.name)
    }
}

impl Reader {
    fn fault(&mut self, message: impl Display) {
        self.fault_count += 1;
        if self.fault_count <= MOST_FAULTS {
            self.faults.push(message.to_string());
        }
    }

    fn accept<T>(&mut self, name: impl Display, outcome: Result<T, impl Display>) -> Option<T> {
        outcome
            .map_err(|error| self.fault(format_args!("{name} {error}")))
            .ok()
    }

    fn object<'a>(&mut self, name: &str, value: &'a Value, keys: &[&str]) -> Option<Object<'a>> {
        let (fields, errors) = Fields::sort(self.accept(name, json::object(value))?, keys);
        for error in errors {
            self.fault(format_args!("in {name}: {error}"));
        }
        Some(Object {
            name: name.into(),
            fields,
        })
    }

    fn required<'a>(&mut self, object: &Object<'a>, key: &str) -> Option<&'a Value> {
        let missing = format_args!("needs \"{key}\"");
        self.accept(&object.name, object.fields.get(key).ok_or(missing))
    }

    fn number(&mut self, object: &Object, key: &str, limits: Limits, default: f64) -> f64 {
        let value = object.fields.get(key);
        let number =
            value.and_then(|value| self.accept(object.name_of(key), within(value, &limits)));
        number.unwrap_or(default)
    }

    fn point(&mut self, name: impl Display, value: &Value, limits: &Limits) -> Option<Point> {
        let Some([x, y]) = value.as_array().map(Vec::as_slice) else {
            self.fault(format_args!("{name} must be two numbers, as in [300, 200]"));
            return None;
        };
        let x = self.accept(format_args!("x in {name}"), within(x, limits));
        let y = self.accept(format_args!("y in {name}"), within(y, limits));
        Some(Point::new(x?, y?))
    }

    fn points(&mut self, object: &Object) -> Option<Vec<Point>> {
        let value = self.required(object, "points")?;
        let values = self.accept(object.name_of("points"), json::list(value))?;
        if values.is_empty() {
            self.fault(format_args!("{} has no points", object.name));
        }
        self.points += values.len();
        let point = |(number, value)| {
            let name = format_args!("point {number} of {}", object.name);
            self.point(name, value, &COORDINATE)
        };
        Some((1..).zip(values).filter_map(point).collect())
    }

    /// Reads the list under `key`, such as `lines`, whose items are then `line 1` and so on.
    fn each<T>(
        &mut self,
        world: &Object,
        key: &str,
        read: fn(&mut Self, &str, &Value) -> Option<T>,
    ) -> Option<Vec<T>> {
        let values = self.accept(world.name_of(key), json::list(world.fields.get(key)?))?;
        let kind = key.trim_end_matches('s');
        let item = |(number, value)| read(self, &format!("{kind} {number}"), value);
        Some((1..).zip(values).filter_map(item).collect())
    }

    fn world(&mut self, value: &Value, folder: Option<&Path>) -> Option<World> {
        let file = self.object("the world", value, &KEYS)?;
        let mut world = World::default();
        if let Some(size) = file.fields.get("size") {
            world.size = (self.point(file.name_of("size"), size, &SIZE)).unwrap_or(world.size);
            world.robots[0].start.at = world.size * 0.5;
        }
        if let Some(table) = file.fields.get("table") {
            world.table = self.accept(file.name_of("table"), json::boolean(table)) == Some(true);
        }
        world.noise = self.number(&file, "noise", NOISE, 0.0);
        let cup = file.fields.get("cup").and_then(|cup| self.cup(cup));
        world.cup = cup.unwrap_or_default();
        world.robots = (self.each(&file, "robots", Self::robot)).unwrap_or(world.robots);
        let robots = file.fields.get("robots").and_then(Value::as_array);
        if let Some(count) = robots
            .map(Vec::len)
            .filter(|n| !(1..=MOST_ROBOTS).contains(n))
        {
            self.fault(format_args!(
                "the world has {count} robots, and needs from 1 to {MOST_ROBOTS}"
            ));
        }
        world.lines = self.each(&file, "lines", Self::line).unwrap_or_default();
        world.walls = self.each(&file, "walls", Self::wall).unwrap_or_default();
        if let Some(value) = file.fields.get("picture") {
            let source = self.accept(file.name_of("picture"), json::text(value))?;
            world.picture = self.accept("the picture cannot be used:", picture(source, folder));
        }
        Some(world)
    }

    fn cup(&mut self, value: &Value) -> Option<Cup> {
        let cup = self.object("the cup", value, &["start", "room", "time_constant"])?;
        let cold = Cup::default();
        let room = self.number(&cup, "room", CELSIUS, cold.room);
        Some(Cup {
            start: self.number(&cup, "start", CELSIUS, room),
            room,
            time_constant: self.number(&cup, "time_constant", SECONDS, cold.time_constant),
        })
    }

    fn robot(&mut self, name: &str, value: &Value) -> Option<Robot> {
        let robot = self.object(name, value, &["at", "heading", "sensors"])?;
        let heading = self.number(&robot, "heading", HEADING, 0.0);
        let sensors = (robot.fields.get("sensors")).and_then(|value| self.sensors(name, value));
        let at = self.required(&robot, "at")?;
        let at = self.point(robot.name_of("at"), at, &COORDINATE)?;
        Some(Robot {
            start: Pose { at, heading },
            sensors: sensors.unwrap_or_default(),
        })
    }

    fn sensors(&mut self, robot: &str, value: &Value) -> Option<[Option<Mount>; 3]> {
        const PORTS: [&str; 3] = ["1", "2", "3"];
        let sensors = self.object(&format!("\"sensors\" of {robot}"), value, &PORTS)?;
        Some(PORTS.map(|port| {
            let choice = json::choice(sensors.fields.get(port)?, &Mount::ALL.map(Mount::name));
            Some(Mount::ALL[self.accept(format_args!("sensor {port} of {robot}"), choice)?])
        }))
    }

    fn line(&mut self, name: &str, value: &Value) -> Option<Line> {
        let line = self.object(name, value, &["points", "width", "shade"])?;
        let tape = Line::tape(Vec::new());
        Some(Line {
            width: self.number(&line, "width", WIDTH, tape.width),
            shade: self.number(&line, "shade", SHADE, tape.shade),
            points: self.points(&line)?,
        })
    }

    fn wall(&mut self, name: &str, value: &Value) -> Option<Wall> {
        let wall = self.object(name, value, &["points"])?;
        self.points(&wall).map(|points| Wall { points })
    }
}

fn within(value: &Value, limits: &Limits) -> Result<f64, String> {
    let number = json::number(value).map_err(|error| error.to_string())?;
    let (least, most) = (limits.start(), limits.end());
    if limits.contains(&number) {
        Ok(number)
    } else {
        let found = json::describe(value);
        Err(format!("must be from {least} to {most}, not {found}"))
    }
}

fn picture(source: &str, folder: Option<&Path>) -> Result<Picture, Box<dyn std::error::Error>> {
    if let Some(encoded) = source.strip_prefix(EMBEDDED_PNG) {
        let png = BASE64_STANDARD.decode(encoded);
        return Ok(Picture::from_png(
            &png.map_err(|_| "its base64 text is damaged")?,
        )?);
    }
    let folder = folder.ok_or("it names a file, but this world has no folder to look in")?;
    // A world made on Windows opens elsewhere too.
    let path = folder.join(source.replace('\\', "/"));
    let png = files::read_up_to(&path, Picture::MAX_BYTES as u64)?;
    Ok(Picture::from_png(&png).map_err(|error| format!("{}: {error}", path.display()))?)
}
