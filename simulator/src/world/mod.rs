//! The robot's world: a mat with lines and walls, and robots that carry the bricks.

mod body;
mod built_in;
mod file;
mod geometry;
mod picture;
mod playground;
mod surroundings;

pub use file::WorldError;
use geometry::Segment;
pub use geometry::{Point, Pose};
pub use picture::{Picture, PictureError};
pub use playground::Playground;

/// A place for robots, as it is before anything moves. Lengths are millimetres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct World {
    /// The mat's upper right corner.
    pub size: Point,
    /// Whether the mat is a table, from which a robot can fall. Otherwise a white floor lies around it.
    pub table: bool,
    /// A picture that is stretched over the mat. Without one the mat is white.
    pub picture: Option<Picture>,
    /// Painted on the mat, later ones over earlier ones.
    pub lines: Vec<Line>,
    /// What robots bump into.
    pub walls: Vec<Wall>,
    /// Robot *i* carries brick *i*.
    pub robots: Vec<Robot>,
    /// What temperature sensors dip into.
    pub cup: Cup,
    /// The standard deviation of sensor readings, in steps of the A/D converter.
    pub noise: f64,
}

/// A stroke of paint through some points.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// Its middle. A single point is a dot.
    pub points: Vec<Point>,
    /// Its width.
    pub width: f64,
    /// From 0, black, to 1, white.
    pub shade: f64,
}

impl Line {
    /// A black line as wide as insulating tape.
    pub fn tape(points: Vec<Point>) -> Self {
        Self {
            points,
            width: 20.0,
            shade: 0.0,
        }
    }
}

/// A wall through some points.
#[derive(Clone, Debug, PartialEq)]
pub struct Wall {
    /// Its middle. A single point is a post.
    pub points: Vec<Point>,
}

impl Wall {
    /// How thick every wall is.
    pub const THICKNESS: f64 = 16.0;
}

/// A round robot with motor A on its left wheel and motor C on its right.
#[derive(Clone, Debug, PartialEq)]
pub struct Robot {
    /// Where it starts.
    pub start: Pose,
    /// What is plugged into ports 1 to 3. The world leaves an empty port alone.
    pub sensors: [Option<Mount>; 3],
}

impl Robot {
    /// From the middle of its axle to its rim.
    pub const RADIUS: f64 = 90.0;
    /// From wheel to wheel.
    pub const TRACK: f64 = 120.0;
    /// The size of its wheels.
    pub const WHEEL_DIAMETER: f64 = 56.0;
}

/// A sensor, and where on the robot it sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mount {
    /// A touch sensor behind a bumper across the whole front.
    Bumper,
    /// The same for the left half of the front.
    LeftBumper,
    /// The same for the right half.
    RightBumper,
    /// A light sensor that looks down, ahead of the axle.
    Light,
    /// The same, to the left of the middle.
    LeftLight,
    /// The same, to the right.
    RightLight,
    /// A rotation sensor geared to the left wheel.
    LeftRotation,
    /// A rotation sensor geared to the right wheel.
    RightRotation,
    /// A temperature sensor in the cup.
    Temperature,
}

impl Mount {
    /// Every one.
    pub const ALL: [Self; 9] = [
        Self::Bumper,
        Self::LeftBumper,
        Self::RightBumper,
        Self::Light,
        Self::LeftLight,
        Self::RightLight,
        Self::LeftRotation,
        Self::RightRotation,
        Self::Temperature,
    ];

    /// Its name in a world file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bumper => "bumper",
            Self::LeftBumper => "left_bumper",
            Self::RightBumper => "right_bumper",
            Self::Light => "light",
            Self::LeftLight => "left_light",
            Self::RightLight => "right_light",
            Self::LeftRotation => "left_rotation",
            Self::RightRotation => "right_rotation",
            Self::Temperature => "temperature",
        }
    }

    /// Where a light sensor looks, as an offset for [`Pose::place`].
    pub fn spot(self) -> Option<Point> {
        match self {
            Self::Light => Some(Point::new(80.0, 0.0)),
            Self::LeftLight => Some(Point::new(80.0, 20.0)),
            Self::RightLight => Some(Point::new(80.0, -20.0)),
            _ => None,
        }
    }
}

/// A drink that cools by Newton's law. Temperatures are in °C.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cup {
    /// Its temperature at first.
    pub start: f64,
    /// The temperature that it tends to.
    pub room: f64,
    /// The seconds in which the difference falls to 1/e.
    pub time_constant: f64,
}

impl Cup {
    /// Its temperature after so many seconds.
    pub fn celsius_after(self, seconds: f64) -> f64 {
        self.room + (self.start - self.room) * (-seconds / self.time_constant).exp()
    }
}

impl Default for Cup {
    /// One that has gone cold.
    fn default() -> Self {
        Self {
            start: 20.0,
            room: 20.0,
            time_constant: 60.0,
        }
    }
}

impl World {
    /// How far `point` lies outside the nearest line's paint; negative on it, infinite without lines.
    pub fn distance_to_line(&self, point: Point) -> f64 {
        let to_line = |line: &Line| distance_to_chain(&line.points, point) - line.width / 2.0;
        self.lines.iter().map(to_line).fold(f64::INFINITY, f64::min)
    }

    /// The same for walls.
    pub fn distance_to_wall(&self, point: Point) -> f64 {
        let to_wall = |wall: &Wall| distance_to_chain(&wall.points, point) - Wall::THICKNESS / 2.0;
        self.walls.iter().map(to_wall).fold(f64::INFINITY, f64::min)
    }

    /// How far `point` lies inside the mat's edge; negative outside.
    pub fn distance_to_edge(&self, point: Point) -> f64 {
        let to_far_corner = self.size - point;
        (point.x.min(point.y)).min(to_far_corner.x.min(to_far_corner.y))
    }

    /// Adds a robot like the first, at the free place on the mat that is furthest from everything.
    pub fn add_robot(&mut self) {
        const GRID: u32 = 16;
        let room_at = |point: Point| {
            let robots = self.robots.iter().map(|r| r.start.at.distance(point) / 2.0);
            let fixed = self
                .distance_to_wall(point)
                .min(self.distance_to_edge(point));
            robots.fold(fixed, f64::min)
        };
        let share = |step: u32| (f64::from(step % GRID) + 0.5) / f64::from(GRID);
        let at = (0..GRID * GRID)
            .map(|cell| Point::new(self.size.x * share(cell), self.size.y * share(cell / GRID)))
            .max_by(|&a, &b| room_at(a).total_cmp(&room_at(b)))
            .unwrap_or_default();
        self.robots.push(Robot {
            start: Pose { at, heading: 180.0 },
            sensors: self.robots.first().map_or([None; 3], |robot| robot.sensors),
        });
    }
}

fn distance_to_chain(points: &[Point], point: Point) -> f64 {
    let distances = Segment::chain(points).map(|segment| segment.distance_to(point));
    distances.fold(f64::INFINITY, f64::min)
}
