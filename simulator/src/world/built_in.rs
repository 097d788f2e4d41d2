//! The worlds that need no file.

use super::{Cup, Line, Mount, Point, Pose, Robot, Wall, World};

const LIGHT_ON_2: [Option<Mount>; 3] = [None, Some(Mount::Light), None];

impl World {
    /// The names of the built-in worlds.
    pub const BUILT_IN: [&str; 5] = ["empty", "oval", "maze", "table", "cup"];

    /// The built-in world with this name, in any letter case.
    pub fn built_in(name: &str) -> Option<Self> {
        let makers = [Self::default, oval, maze, table, cup];
        let index = (Self::BUILT_IN.iter()).position(|known| files::same_word(known, name))?;
        Some(makers[index]())
    }
}

impl Default for World {
    /// The world `empty`.
    fn default() -> Self {
        let [left, right] = [Mount::LeftRotation, Mount::RightRotation].map(Some);
        plain(
            (3000.0, 2000.0),
            (1500.0, 1000.0),
            [left, Some(Mount::Light), right],
        )
    }
}

fn plain(size: (f64, f64), (x, y): (f64, f64), sensors: [Option<Mount>; 3]) -> World {
    let start = Pose {
        at: Point::new(x, y),
        heading: 0.0,
    };
    World {
        size: Point::new(size.0, size.1),
        table: false,
        picture: None,
        lines: Vec::new(),
        walls: Vec::new(),
        robots: vec![Robot { start, sensors }],
        cup: Cup::default(),
        noise: 0.0,
    }
}

/// Two straights of 600 mm and two bends. The robot's sensor starts on the line's outer edge.
fn oval() -> World {
    const RADIUS: f64 = 300.0;
    let bend = |x: f64, first_degree: i32| {
        (first_degree..=first_degree + 180)
            .step_by(5)
            .map(move |degree| {
                let exact = Point::new(x, 600.0) + Point::towards(degree.into()) * RADIUS;
                Point::new(
                    (exact.x * 10.0).round() / 10.0,
                    (exact.y * 10.0).round() / 10.0,
                )
            })
    };
    let mut points: Vec<Point> = bend(1200.0, -90).chain(bend(600.0, 90)).collect();
    points.push(points[0]);
    World {
        lines: vec![Line::tape(points)],
        ..plain((1800.0, 1200.0), (640.0, 290.0), LIGHT_ON_2)
    }
}

/// Five by four cells.
fn maze() -> World {
    const CELL: f64 = 480.0;
    let corners: [&[(u8, u8)]; 6] = [
        &[(0, 0), (5, 0), (5, 4), (0, 4), (0, 0)],
        &[(0, 1), (2, 1)],
        &[(3, 0), (3, 2), (1, 2), (1, 3)],
        &[(2, 4), (2, 3), (3, 3)],
        &[(4, 1), (4, 3)],
        &[(4, 2), (5, 2)],
    ];
    let corner = |&(x, y): &(u8, u8)| Point::new(x.into(), y.into()) * CELL;
    let wall = |corners: &[(u8, u8)]| Wall {
        points: corners.iter().map(corner).collect(),
    };
    let sensors = [Some(Mount::Bumper), Some(Mount::Light), None];
    World {
        walls: corners.map(wall).into(),
        ..plain((5.0 * CELL, 4.0 * CELL), (CELL / 2.0, CELL / 2.0), sensors)
    }
}

fn table() -> World {
    World {
        table: true,
        ..plain((1400.0, 900.0), (700.0, 450.0), LIGHT_ON_2)
    }
}

fn cup() -> World {
    let sensors = [Some(Mount::Temperature), None, None];
    World {
        cup: Cup {
            start: 65.0,
            ..Cup::default()
        },
        ..plain((900.0, 600.0), (300.0, 300.0), sensors)
    }
}
