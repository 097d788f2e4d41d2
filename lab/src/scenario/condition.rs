//! What a scenario can ask of a robot at a moment.

use std::fmt;

use compiler::Constant;
use files::json::{self, ValueError};
use serde_json::Value;
use simulator::{Mount, Playground, States};

use super::timing::Moment;
use crate::reading::{Entry, ReadError, number_in, unexpected};
use crate::report::OUTPUTS;
use crate::{Change, Happening, Session};

const SUBJECTS: [(&str, &[&str]); 8] = [
    ("motor", &["is", "power"]),
    ("display", &[]),
    ("sound", &[]),
    ("mail", &[]),
    (
        "container",
        &["index", "equals", "tolerance", "at_least", "at_most"],
    ),
    ("finished", &[]),
    ("robot_in", &[]),
    ("on_line", &[]),
];

/// How far around its middle a light sensor sees, in millimetres.
const SPOT_RADIUS: f64 = 6.0;

/// Each word for a motor's state, with the directions that it covers.
const MOTOR_STATES: [(&str, &[&str]); 6] = [
    ("forward", &["forward"]),
    ("reverse", &["reverse"]),
    ("brake", &["brake"]),
    ("float", &["float"]),
    ("running", &["forward", "reverse"]),
    ("stopped", &["brake", "float"]),
];

pub(super) fn keys() -> Vec<&'static str> {
    let keys = SUBJECTS
        .iter()
        .flat_map(|(subject, own)| [subject].into_iter().chain(*own));
    keys.copied().collect()
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    Motor {
        port: &'static str,
        /// An index into [`MOTOR_STATES`].
        state: usize,
        power: Option<u8>,
    },
    Display(String),
    Sound(bool),
    Mail(u8),
    Container {
        name: String,
        index: Option<usize>,
        wanted: Wanted,
    },
    Finished(bool),
    /// Two opposite corners, the lesser first.
    RobotIn([[f64; 2]; 2]),
    OnLine(bool),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    Truth(bool),
    Between(f64, f64),
}

impl Wanted {
    fn read(entry: &Entry) -> Result<Self, ReadError> {
        let bound = |key| entry.optional(key, json::number);
        let tolerance = entry.optional("tolerance", |v| number_in(v, 0.0..=1e38))?;
        let truth = entry.value("equals").and_then(|v| json::boolean(v).ok());
        let equals = if truth.is_some() {
            None
        } else {
            bound("equals")?
        };
        match (
            truth,
            equals,
            tolerance,
            bound("at_least")?,
            bound("at_most")?,
        ) {
            (Some(truth), _, None, None, None) => Ok(Self::Truth(truth)),
            (_, Some(middle), tolerance, None, None) => {
                let tolerance = tolerance.unwrap_or(0.0);
                Ok(Self::Between(middle - tolerance, middle + tolerance))
            }
            (None, None, None, least, most) if least.or(most).is_some() => Ok(Self::Between(
                least.unwrap_or(f64::NEG_INFINITY),
                most.unwrap_or(f64::INFINITY),
            )),
            _ => Err(ReadError::new(
                "a container needs either \"equals\", with a \"tolerance\" if it is a number, or \
                 \"at_least\" or \"at_most\"",
            )),
        }
    }

    fn admits(self, value: Constant) -> bool {
        match (self, value) {
            (Self::Truth(wanted), Constant::Bool(truth)) => truth == wanted,
            (Self::Between(least, most), Constant::Int(int)) => {
                (least..=most).contains(&int.into())
            }
            // The bounds are rounded as the container's value was, so that 0.1 equals 0.1.
            (Self::Between(least, most), Constant::Float(float)) => {
                (least as f32..=most as f32).contains(&float)
            }
            _ => false,
        }
    }
}

fn area(value: &Value) -> Result<[[f64; 2]; 2], ValueError> {
    let numbers: Vec<f64> = json::list(value)?
        .iter()
        .map(json::number)
        .collect::<Result<_, _>>()?;
    match numbers[..] {
        [x0, y0, x1, y1] => Ok([[x0.min(x1), y0.min(y1)], [x0.max(x1), y0.max(y1)]]),
        _ => Err(unexpected(
            value,
            "two corners in millimetres, as [x, y, x, y]",
        )),
    }
}

fn shown_text(value: &Value) -> Result<String, ValueError> {
    match value {
        Value::Number(number) => Ok(number.to_string()),
        _ => json::text(value).map(|text| text.trim().into()),
    }
}

/// Texts are the same in any letter case, and numbers however many zeros they end in.
fn shows(shown: &str, wanted: &str) -> bool {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    shown.trim().eq_ignore_ascii_case(wanted)
        || number(shown).is_some_and(|n| Some(n) == number(wanted))
}

impl Condition {
    pub(super) fn read(entry: &Entry, has_world: bool) -> Result<Self, ReadError> {
        let key = entry.subject(&SUBJECTS)?;
        Ok(match key {
            "motor" => Self::Motor {
                port: OUTPUTS[entry.required(key, |v| json::choice(v, &OUTPUTS))?],
                state: entry.required("is", |v| json::choice(v, &MOTOR_STATES.map(|s| s.0)))?,
                power: entry.optional("power", |v| Ok(json::integer(v, 0..=100)? as u8))?,
            },
            "display" => Self::Display(entry.required(key, shown_text)?),
            "sound" => Self::Sound(entry.required(key, json::boolean)?),
            "mail" => Self::Mail(entry.required(key, |v| json::integer(v, 0..=255))? as u8),
            "container" => Self::Container {
                name: entry.required(key, json::text)?.into(),
                index: entry.optional("index", |v| Ok(json::integer(v, 0..=0xffff)? as usize))?,
                wanted: Wanted::read(entry)?,
            },
            "finished" => Self::Finished(entry.required(key, json::boolean)?),
            _ if !has_world => return Err(ReadError::new(format!("\"{key}\" needs a \"world\""))),
            "robot_in" => Self::RobotIn(entry.required(key, area)?),
            _ => Self::OnLine(entry.required(key, json::boolean)?),
        })
    }

    /// Whether it holds only for instants.
    pub(super) fn is_momentary(&self) -> bool {
        matches!(self, Self::Mail(_))
    }

    /// How it stands now, if it is a condition that has to be looked at.
    pub(super) fn in_session(&self, session: &Session, at: States) -> Option<Moment> {
        let (holds, state) = match self {
            Self::Container {
                name,
                index,
                wanted,
            } => match element(session, name, *index) {
                Ok(value) => (wanted.admits(value), format!("\"{name}\" was {value}")),
                Err(state) => {
                    return Some(Moment {
                        at,
                        holds: None,
                        state,
                    });
                }
            },
            Self::Finished(wanted) => {
                let has_finished = session.robots()[0].finished_at().is_some();
                let state = if has_finished {
                    "had finished"
                } else {
                    "was running"
                };
                (has_finished == *wanted, format!("the program {state}"))
            }
            Self::RobotIn([least, most]) => {
                let place = session.playground()?.pose(0)?.at;
                let place = [place.x, place.y];
                let is_inside =
                    (0..2).all(|axis| (least[axis]..=most[axis]).contains(&place[axis]));
                (
                    is_inside,
                    format!("the robot was at [{:.0}, {:.0}]", place[0], place[1]),
                )
            }
            Self::OnLine(wanted) => {
                let is_on = is_on_line(session.playground()?)?;
                let side = if is_on { "on" } else { "off" };
                (
                    is_on == *wanted,
                    format!("the light sensor was {side} the line"),
                )
            }
            _ => return None,
        };
        Some(Moment {
            at,
            holds: Some(holds),
            state,
        })
    }

    /// Its moments from the start on, if it is a condition that events tell of.
    pub(super) fn in_events(&self, events: &[Happening]) -> Vec<Moment> {
        let at_first = match self {
            Self::Motor { port, .. } => Change::Motor {
                motor: port,
                direction: "float",
                power: 0,
            },
            Self::Display(_) => Change::Display {
                display: String::new(),
            },
            _ => Change::Tone { tone: 0.0 },
        };
        let changes = events.iter().map(|event| (event.ms, &event.change));
        let mut moments = Vec::new();
        let no_mail = |at| Moment {
            at,
            holds: Some(false),
            state: "no such mail had been sent".into(),
        };
        moments.extend(self.is_momentary().then(|| no_mail(States::ZERO)));
        for (ms, change) in [(0.0, &at_first)].into_iter().chain(changes) {
            let at = States::from_seconds(ms / 1e3);
            if let Some((holds, state)) = self.after(change) {
                moments.push(Moment {
                    at,
                    holds: Some(holds),
                    state,
                });
                moments.extend(self.is_momentary().then(|| no_mail(at + States(1))));
            }
        }
        moments
    }

    fn after(&self, change: &Change) -> Option<(bool, String)> {
        Some(match (self, change) {
            (
                Self::Motor {
                    port,
                    state,
                    power: wanted,
                },
                Change::Motor {
                    motor,
                    direction,
                    power,
                },
            ) if port == motor => {
                let is_so = MOTOR_STATES[*state].1.contains(direction);
                (
                    is_so && wanted.is_none_or(|wanted| wanted == *power),
                    format!("it was {change}"),
                )
            }
            (Self::Display(wanted), Change::Display { display }) => (
                shows(display, wanted),
                format!("the display showed \"{display}\""),
            ),
            (Self::Sound(wanted), Change::Tone { tone }) => {
                ((*tone > 0.0) == *wanted, format!("there was {change}"))
            }
            (Self::Mail(wanted), Change::Mail { mail }) if mail == wanted => {
                (true, "it was sent".into())
            }
            _ => return None,
        })
    }
}

/// Whether a line is within the spot that any of the first robot's light sensors sees.
fn is_on_line(playground: &Playground) -> Option<bool> {
    let (world, pose) = (playground.world(), playground.pose(0)?);
    let mounts = world.robots.first()?.sensors.into_iter().flatten();
    let mut spots = mounts.filter_map(Mount::spot).map(|spot| pose.place(spot));
    Some(spots.any(|spot| world.distance_to_line(spot) <= SPOT_RADIUS))
}

fn element(session: &Session, name: &str, index: Option<usize>) -> Result<Constant, String> {
    use crate::Value::{Array, One};
    match (session.robots()[0].container(session.brick(), name), index) {
        (Some(One(value)), None) => Ok(value),
        (Some(Array(values)), Some(index)) if index < values.len() => Ok(values[index]),
        (Some(Array(_)), None) => Err(format!("\"{name}\" was an array, which needs an \"index\"")),
        (Some(_), Some(index)) => Err(format!("\"{name}\" had no element {index}")),
        (None, _) => Err(format!("there was no container \"{name}\"")),
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Motor { port, state, power } => {
                write!(f, "motor {port} {}", MOTOR_STATES[*state].0)?;
                power.map_or(Ok(()), |power| write!(f, " {power} %"))
            }
            Self::Display(text) => write!(f, "\"{text}\" on the display"),
            Self::Sound(true) => f.write_str("a sound"),
            Self::Sound(false) => f.write_str("silence"),
            Self::Mail(value) => write!(f, "mail {value}"),
            Self::Container {
                name,
                index,
                wanted,
            } => {
                write!(f, "\"{name}\"")?;
                index.map_or(Ok(()), |index| write!(f, "[{index}]"))?;
                match *wanted {
                    Wanted::Truth(truth) => write!(f, " = {truth}"),
                    Wanted::Between(least, most) if least == most => write!(f, " = {least}"),
                    Wanted::Between(least, f64::INFINITY) => write!(f, " at least {least}"),
                    Wanted::Between(f64::NEG_INFINITY, most) => write!(f, " at most {most}"),
                    Wanted::Between(least, most) => {
                        write!(f, " from {} to {}", least as f32, most as f32)
                    }
                }
            }
            Self::Finished(true) => f.write_str("the program finished"),
            Self::Finished(false) => f.write_str("the program running"),
            Self::RobotIn([least, most]) => write!(f, "the robot between {least:?} and {most:?}"),
            Self::OnLine(true) => f.write_str("the light sensor on the line"),
            Self::OnLine(false) => f.write_str("the light sensor off the line"),
        }
    }
}
