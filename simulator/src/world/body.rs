//! One robot's mechanics.

use std::f64::consts::PI;

use super::surroundings::Surroundings;
use super::{Mount, Point, Pose, Robot, Wall, World};
use crate::{Brick, Direction, Output, Sensor, States};

/// The time step of the mechanics.
pub(super) const STEP: States = States::from_millis(1);
const STEP_SECONDS: f64 = STEP.0 as f64 / States::SECOND.0 as f64;

/// In mm/s, at full power.
const TOP_SPEED: f64 = 250.0;
/// Rates in 1/s at which a wheel's speed relaxes: by the gears' drag, and on top of that while its
/// motor is driven or shorted. They give time constants of 0.25 s, 0.12 s and 0.06 s.
const DRAG: f64 = 4.0;
const DRIVE: f64 = 1.0 / 0.12 - DRAG;
const BRAKE: f64 = 1.0 / 0.06 - DRAG;
/// In mm/s², at any speed. It is why very low power does not start a motor.
const FRICTION: f64 = 100.0;
/// The speed that a driven motor would tend to without drag and friction.
const FREE_SPEED: f64 = TOP_SPEED + (DRAG * TOP_SPEED + FRICTION) / DRIVE;

/// Turns of a rotation sensor for each millimetre that its wheel rolls. It is geared up 3:1.
const SENSOR_TURNS: f64 = 3.0 / (PI * Robot::WHEEL_DIAMETER);
/// How far the bumper stands out, and the cosine of the angle to which it reaches round each side.
const BUMPER_TRAVEL: f64 = 3.0;
const BUMPER_REACH: f64 = 0.1;
/// Both halves of the bumper yield to a blow within this sine of straight ahead.
const BUMPER_OVERLAP: f64 = 0.1;

#[derive(Clone)]
struct Wheel {
    motor: Output,
    speed: f64,
    rolled: f64,
    /// The motor's times forward, in reverse and braking, as of the last step.
    times: [States; 3],
}

impl Wheel {
    fn new(motor: Output) -> Self {
        Self {
            motor,
            speed: 0.0,
            rolled: 0.0,
            times: [States::ZERO; 3],
        }
    }

    /// The seconds that the motor has spent forward, in reverse and braking since the last call.
    fn read_motor(&mut self, brick: &Brick) -> [f64; 3] {
        let directions = [Direction::Forward, Direction::Reverse, Direction::Brake];
        let times = directions.map(|direction| brick.time_in(self.motor, direction));
        let before = std::mem::replace(&mut self.times, times);
        std::array::from_fn(|index| (times[index] - before[index]).min(STEP * 2).as_seconds())
    }

    /// Rolls for one step at the speed that the rotation sensor was told, and returns the distance.
    fn roll(&mut self, [forward, reverse, braking]: [f64; 3]) -> f64 {
        let distance = self.speed * STEP_SECONDS;
        self.rolled += distance;
        let push = DRIVE * FREE_SPEED * (forward - reverse);
        let damping = DRAG * STEP_SECONDS + DRIVE * (forward + reverse) + BRAKE * braking;
        let speed = self.speed + push - damping * self.speed;
        self.speed = (speed.abs() - FRICTION * STEP_SECONDS)
            .max(0.0)
            .copysign(speed);
        distance
    }

    fn sensor(&self) -> Sensor {
        Sensor::Rotation {
            turns: self.rolled * SENSOR_TURNS,
            turns_per_second: self.speed * SENSOR_TURNS,
        }
    }
}

/// A robot in motion.
#[derive(Clone)]
pub(super) struct Body {
    pub pose: Pose,
    /// The unit vector of its heading.
    ahead: Point,
    wheels: [Wheel; 2],
    pub fallen: bool,
    /// Whether the left and the right half of the bumper are pressed.
    bumper: [bool; 2],
    surroundings: Surroundings,
}

impl Body {
    pub fn new(pose: Pose, world: &World) -> Self {
        Self {
            pose,
            ahead: Point::towards(pose.heading),
            wheels: [Output::A, Output::C].map(Wheel::new),
            fallen: false,
            bumper: [false; 2],
            surroundings: Surroundings::around(pose.at, world),
        }
    }

    /// Lifts it and puts it down at `pose`. Its wheels turn on as they did.
    pub fn place(&mut self, pose: Pose, world: &World) {
        *self = Self {
            wheels: self.wheels.clone(),
            ..Self::new(pose, world)
        };
    }

    /// Makes the next step ignore what the motors have done so far.
    pub fn connect(&mut self, brick: &Brick) {
        for wheel in &mut self.wheels {
            wheel.read_motor(brick);
        }
    }

    /// Moves for one step, as if nothing stood in the way.
    pub fn drive(&mut self, brick: Option<&Brick>, world: &World) {
        let [left, right] = self.wheels.each_mut().map(|wheel| {
            let motor = brick.map_or([0.0; 3], |brick| wheel.read_motor(brick));
            wheel.roll(motor)
        });
        if self.fallen {
            return;
        }
        let before = self.ahead;
        if left != right {
            self.pose.heading += ((right - left) / Robot::TRACK).to_degrees();
            self.ahead = Point::towards(self.pose.heading);
        }
        self.pose.at = self.pose.at + (before + self.ahead) * ((left + right) / 4.0);
        self.fallen = world.table && world.distance_to_edge(self.pose.at) < 0.0;
        self.surroundings.follow(self.pose.at, world);
        self.bumper = [false; 2];
    }

    /// Keeps two robots apart. Each gives way by half.
    pub fn meet(&mut self, other: &mut Self) {
        if !self.fallen && !other.fallen {
            let middle = (self.pose.at + other.pose.at) * 0.5;
            self.touch(middle, Robot::RADIUS);
            other.touch(middle, Robot::RADIUS);
        }
    }

    /// Keeps it out of the walls. It slides along them, and its wheels slip.
    pub fn meet_walls(&mut self) {
        for index in 0..self.surroundings.walls.len() {
            let nearest = self.surroundings.walls[index].nearest_to(self.pose.at);
            self.touch(nearest, Robot::RADIUS + Wall::THICKNESS / 2.0);
        }
    }

    /// Moves it at least `clearance` from `obstacle`, and presses the bumper if that is where it is.
    fn touch(&mut self, obstacle: Point, clearance: f64) {
        let offset = obstacle - self.pose.at;
        let reach = clearance + BUMPER_TRAVEL;
        if offset.dot(offset) > reach * reach {
            return;
        }
        let distance = offset.length();
        let direction = if distance > 0.0 {
            offset * distance.recip()
        } else {
            self.ahead
        };
        self.pose.at = self.pose.at - direction * (clearance - distance).max(0.0);
        if direction.dot(self.ahead) > BUMPER_REACH {
            let leftward = direction.dot(self.ahead.left());
            self.bumper[0] |= leftward > -BUMPER_OVERLAP;
            self.bumper[1] |= leftward < BUMPER_OVERLAP;
        }
    }

    /// What a sensor on it senses, `elapsed` after the world began.
    pub fn sense(&self, mount: Mount, world: &World, elapsed: States) -> Sensor {
        let [left, right] = self.bumper;
        match mount {
            Mount::Bumper => Sensor::Touch {
                pressed: left || right,
            },
            Mount::LeftBumper => Sensor::Touch { pressed: left },
            Mount::RightBumper => Sensor::Touch { pressed: right },
            Mount::Light | Mount::LeftLight | Mount::RightLight => {
                let offset = mount.spot().unwrap_or_default();
                let spot = self.pose.at + self.ahead * offset.x + self.ahead.left() * offset.y;
                let percent = if self.fallen {
                    Surroundings::FALLEN_PERCENT
                } else {
                    self.surroundings.light_percent(spot, world)
                };
                Sensor::Light { percent }
            }
            Mount::LeftRotation => self.wheels[0].sensor(),
            Mount::RightRotation => self.wheels[1].sensor(),
            Mount::Temperature => Sensor::Temperature {
                celsius: world.cup.celsius_after(elapsed.as_seconds()),
            },
        }
    }
}
