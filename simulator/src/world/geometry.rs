//! Points and segments on the mat.

use std::ops::{Add, Mul, Sub};

/// A place in millimetres from the mat's lower left corner. `y` points up the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Up.
    pub y: f64,
}

impl Point {
    /// The point at `x`, `y`.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// How far it is from `other`.
    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The unit vector at an angle.
    pub(super) fn towards(degrees: f64) -> Self {
        let (y, x) = degrees.to_radians().sin_cos();
        Self { x, y }
    }

    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Turned a quarter anticlockwise.
    pub(super) fn left(self) -> Self {
        Self::new(-self.y, self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// Where a robot is, and which way it faces.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// The middle of its axle.
    pub at: Point,
    /// Degrees anticlockwise from the right. It counts whole turns too.
    pub heading: f64,
}

impl Pose {
    /// The place that lies `offset.x` ahead of the robot and `offset.y` to its left.
    pub fn place(self, offset: Point) -> Point {
        let ahead = Point::towards(self.heading);
        self.at + ahead * offset.x + ahead.left() * offset.y
    }
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    from: Point,
    along: Point,
    /// `along`, divided by its squared length.
    measure: Point,
}

impl Segment {
    /// The segments through `points`. A single point is a dot.
    pub fn chain(points: &[Point]) -> impl Iterator<Item = Self> {
        let ends = points.iter().skip(usize::from(points.len() > 1));
        points.iter().zip(ends).map(|(&from, &to)| {
            let along = to - from;
            Self {
                from,
                along,
                measure: along * along.dot(along).max(1e-12).recip(),
            }
        })
    }

    pub fn nearest_to(&self, point: Point) -> Point {
        self.from + self.along * (point - self.from).dot(self.measure).clamp(0.0, 1.0)
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.nearest_to(point).distance(point)
    }
}
