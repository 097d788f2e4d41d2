//! What a run is set in: the world, its seed and the second robot's program. It outlasts a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use compiler::{Firmware, Options, Program};
use lab::{Action, Inputs, Session, Setup};
use simulator::{Input, States, World, WorldError};

use super::run::Run;
use super::sensors::at_rest;

/// How many changes to the world can be undone.
const MOST_UNDONE: usize = 100;

#[derive(Clone, Default)]
pub struct Stage {
    /// The world's name or file, as a program names it.
    pub name: Option<String>,
    pub world: Option<World>,
    pub seed: u64,
    /// The title and the program of the second robot.
    pub partner: Option<(String, Arc<Program>)>,
    earlier: Vec<World>,
    /// The world as it was opened or last saved.
    stored: Option<World>,
    /// Worlds that were drawn on and then left without saving, by name.
    set_aside: BTreeMap<String, World>,
}

impl Stage {
    /// Takes a built-in world, or else a file, which may lie beside the program.
    pub fn open(&mut self, name: Option<String>, folder: Option<&Path>) -> Result<(), String> {
        let open = |name: &String| {
            let path = folder.map_or(PathBuf::from(name), |folder| folder.join(name));
            World::built_in(name).map_or_else(|| World::open(path), Ok)
        };
        let world = name
            .as_ref()
            .map(open)
            .transpose()
            .map_err(|error| error.to_string())?;
        if self.is_drawn_on() {
            self.set_aside
                .extend(self.name.take().zip(self.world.take()));
        }
        let drawn = name.as_ref().and_then(|name| self.set_aside.remove(name));
        (self.name, self.world, self.stored) = (name, drawn.or(world.clone()), world);
        self.earlier.clear();
        Ok(())
    }

    fn is_drawn_on(&self) -> bool {
        let both = self.world.as_ref().zip(self.stored.as_ref());
        both.is_some_and(|(now, stored)| {
            (&now.lines, &now.walls, &now.picture)
                != (&stored.lines, &stored.walls, &stored.picture)
        })
    }

    /// The name of a world whose drawing has not been saved: this one, or one that was left.
    pub fn unsaved(&self) -> Option<&String> {
        let this = self.name.as_ref().filter(|_| self.is_drawn_on());
        this.or(self.set_aside.keys().next())
    }

    /// Writes the world to `path`, and calls it `name` from now on.
    pub fn save(&mut self, path: &Path, name: String) -> Result<(), WorldError> {
        self.world.iter().try_for_each(|world| world.save(path))?;
        (self.name, self.stored) = (Some(name), self.world.clone());
        Ok(())
    }

    /// Makes the world as it is now the one that [`Stage::undo`] goes back to.
    pub fn remember(&mut self) {
        if self.earlier.len() == MOST_UNDONE {
            self.earlier.remove(0);
        }
        self.earlier.extend(self.world.clone());
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn undo(&mut self, run: Option<&mut Run>) {
        if let Some(earlier) = self.earlier.pop() {
            self.change(run, |world| *world = earlier.clone());
        }
    }

    /// Changes the world, for the run that is under way too.
    pub fn change(&mut self, run: Option<&mut Run>, change: impl Fn(&mut World)) {
        if let Some(world) = &mut self.world {
            change(world);
        }
        if let Some(run) = run {
            run.stir();
            if let Some(playground) = run.session.playground_mut() {
                playground.edit(change);
            }
        }
    }

    /// Gives the second robot a program, and a place in the world if it has none.
    pub fn set_partner(&mut self, partner: Option<(String, Arc<Program>)>) {
        let wanted = 1 + usize::from(partner.is_some());
        self.partner = partner;
        if let Some(world) = &mut self.world {
            world.robots.truncate(wanted);
        }
        self.seat_partner();
    }

    pub fn seat_partner(&mut self) {
        if let (Some(world), Some(_)) = (&mut self.world, &self.partner)
            && world.robots.len() < 2
        {
            world.add_robot();
        }
    }

    /// On each port that the program reads and the world leaves empty, a sensor to work by hand.
    fn resting_sensors(&self, firmware: &Firmware) -> Inputs {
        let robot = self.world.as_ref().and_then(|world| world.robots.first());
        let is_free =
            |input: &Input| robot.is_none_or(|robot| robot.sensors[*input as usize].is_none());
        let plug = |input: Input| {
            Some((
                States::ZERO,
                Action::Sensor(input, at_rest(firmware.sensors[input as usize]?)),
            ))
        };
        Input::ALL
            .into_iter()
            .filter(is_free)
            .filter_map(plug)
            .collect()
    }

    /// Builds and downloads the programs, and presses Run. This takes a moment.
    pub fn start(&self, program: &Program, options: Options) -> Result<Run, String> {
        let build = |program: &Program, options: Options| {
            let first_fault = |faults: compiler::Diagnostics| {
                faults
                    .first()
                    .map(|fault| format!("{}\n{}", fault.message, fault.help))
                    .unwrap_or_default()
            };
            compiler::build(program, &options)
                .map(Arc::new)
                .map_err(first_fault)
        };
        let firmware = build(program, options)?;
        let mut setup = Setup::default();
        (setup.world, setup.seed) = (self.world.clone(), self.seed);
        setup.profile = options == Options::Debug;
        if let Some((title, partner)) = &self.partner {
            let built = build(partner, Options::default());
            setup.partners.push(
                built
                    .map_err(|fault| format!("in `{title}`, {fault}"))?
                    .into(),
            );
        }
        setup.inputs = self.resting_sensors(&firmware);
        let session =
            Session::start(firmware.clone(), &setup).map_err(|error| error.to_string())?;
        Ok(Run::new(session, firmware))
    }
}
