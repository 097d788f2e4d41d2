//! Scenarios: circumstances for a program, and what must hold when it runs in them.

mod condition;
mod timing;

use std::path::Path;
use std::sync::Arc;

use compiler::{Firmware, Options, Program};
use files::json;
use serde_json::Value;
use simulator::{States, World};

use self::condition::Condition;
use self::timing::{Moment, Timing};
use crate::reading::{Entry, MAX_SECONDS, ReadError, number_in, read_file, read_list, unexpected};
use crate::report::printable;
use crate::{Inputs, Pause, Session, Setup};

/// How often containers and the robot's place are looked at.
const GLANCE: States = States::from_millis(10);
const MOST_EXPECTATIONS: usize = 1_000;

/// A scenario file, with the files that it names.
#[derive(Clone, Debug)]
pub struct Scenario {
    setup: Setup,
    length: States,
    expectations: Vec<Expectation>,
}

#[derive(Clone, Debug)]
struct Expectation {
    /// The author's words for it.
    name: Option<String>,
    condition: Condition,
    is_negated: bool,
    timing: Timing,
}

impl Scenario {
    /// Reads a scenario file. The files that it names are looked for beside it.
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        let folder = path.parent().unwrap_or(Path::new(""));
        read_file(path, |value| Self::from_json(value, folder))
    }

    /// Reads a scenario whose files are in `folder`.
    pub fn from_json(value: &Value, folder: &Path) -> Result<Self, ReadError> {
        let keys = [
            "about", "seconds", "inputs", "world", "seed", "program", "partner", "expect",
        ];
        let entry = Entry::new(value, &keys)?;
        entry.optional("about", json::text)?;
        let seconds = entry.optional("seconds", |v| number_in(v, 0.0..=MAX_SECONDS))?;
        let length = States::from_seconds(seconds.unwrap_or(60.0));
        let setup = read_setup(&entry, folder)?;
        let list = entry.required("expect", |value| match json::list(value)?.len() {
            1..=MOST_EXPECTATIONS => Ok(value),
            _ => Err(unexpected(
                value,
                format!("a list of 1 to {MOST_EXPECTATIONS} expectations"),
            )),
        })?;
        let read = |value: &Value| Expectation::read(value, length, setup.world.is_some());
        Ok(Self {
            expectations: read_list(list, "expectation", read)?,
            setup,
            length,
        })
    }

    /// Runs a program for the scenario's whole time. Gives a sentence for each thing that went
    /// wrong, and so none if it passes.
    pub fn check(&self, firmware: impl Into<Arc<Firmware>>) -> Vec<String> {
        let mut session = match Session::start(firmware.into(), &self.setup) {
            Ok(session) => session,
            Err(error) => return vec![error.to_string()],
        };
        let mut seen = self.watch(&mut session);
        let report = session.conclude();
        if let Some(crash) = report.robots().find_map(|robot| robot.crash) {
            return vec![crash.to_string()];
        }
        let fault = report
            .fault
            .as_ref()
            .map(|fault| fault.diagnostic.message.clone());
        let failures = self
            .expectations
            .iter()
            .zip(&mut seen)
            .filter_map(|(expectation, seen)| {
                seen.extend(expectation.condition.in_events(&report.events));
                expectation.failure(seen)
            });
        fault.into_iter().chain(failures).map(printable).collect()
    }

    /// Runs the session, and notes for each expectation the moments that no event tells of.
    fn watch(&self, session: &mut Session) -> Vec<Vec<Moment>> {
        let mut seen = vec![Vec::<Moment>::new(); self.expectations.len()];
        let edges = self.expectations.iter().flat_map(|e| e.timing.edges());
        let mut edges: Vec<States> = edges.chain([self.length]).collect();
        edges.sort_by(|a, b| b.cmp(a));
        loop {
            let now = session.now();
            let is_edge = std::iter::from_fn(|| edges.pop_if(|edge| *edge <= now)).count() > 0;
            for (expectation, seen) in self.expectations.iter().zip(&mut seen) {
                let moment = expectation.condition.in_session(session, now);
                let is_news =
                    |new: &Moment| is_edge || seen.last().is_none_or(|old| old.holds != new.holds);
                seen.extend(moment.filter(is_news));
            }
            let Some(&edge) = edges.last() else {
                return seen;
            };
            if let Pause::Crashed { .. } = session.advance(GLANCE.min(edge - session.now())) {
                return seen;
            }
        }
    }
}

fn read_setup(entry: &Entry, folder: &Path) -> Result<Setup, ReadError> {
    let inputs = match entry.value("inputs") {
        Some(Value::String(file)) => Inputs::read(&folder.join(file))?,
        Some(list) => Inputs::from_json(list).map_err(|error| error.inside("\"inputs\""))?,
        None => Inputs::default(),
    };
    let world = entry.optional("world", json::text)?;
    let partner = entry.optional("partner", json::text)?;
    let partner = partner.map(|file| build(&folder.join(file))).transpose()?;
    let seed = entry.optional("seed", |value| json::integer(value, 0..=u32::MAX.into()))?;
    let program = entry.optional("program", |value| json::integer(value, 1..=5))?;
    Ok(Setup {
        inputs,
        world: world.map(|name| find_world(name, folder)).transpose()?,
        seed: seed.unwrap_or(0) as u64,
        partners: partner.into_iter().map(Into::into).collect(),
        program: program.map(|number| number as u8),
        ..Setup::default()
    })
}

fn find_world(name: &str, folder: &Path) -> Result<World, ReadError> {
    let file = folder.join(name);
    let is_name =
        World::built_in(name).is_some() || !name.contains(['.', '/', '\\']) && !file.exists();
    World::open(if is_name { Path::new(name) } else { &file }).map_err(ReadError::new)
}

fn build(path: &Path) -> Result<Firmware, ReadError> {
    let bytes = files::read(path).map_err(ReadError::new)?;
    Program::read(&bytes)
        .and_then(|program| compiler::build(&program, &Options::default()))
        .map_err(|errors| ReadError::new(errors).inside(path.display()))
}

impl Expectation {
    fn read(value: &Value, length: States, has_world: bool) -> Result<Self, ReadError> {
        let keys = [&["name", "not"][..], &condition::keys(), &timing::KEYS].concat();
        let entry = Entry::new(value, &keys)?;
        let condition = Condition::read(&entry, has_world)?;
        let is_negated = entry.optional("not", json::boolean)?.unwrap_or(false);
        let unstated = match (condition.is_momentary(), is_negated) {
            (true, false) => Timing::Sometime(States::ZERO, length),
            (true, true) => Timing::Throughout(States::ZERO, length),
            (false, _) => Timing::Throughout(length, length),
        };
        Ok(Self {
            name: entry.optional("name", json::text)?.map(Into::into),
            is_negated,
            timing: Timing::read(&entry, length, unstated)?,
            condition,
        })
    }

    fn failure(&self, moments: &[Moment]) -> Option<String> {
        let instead = self.timing.judge(moments, self.is_negated).err()?;
        let not = if self.is_negated { "not " } else { "" };
        let wanted = || format!("expected {not}{} {}", self.condition, self.timing);
        Some(match &self.name {
            Some(name) => format!("{name}: {instead}"),
            None => format!("{}, but {instead}", wanted()),
        })
    }
}
