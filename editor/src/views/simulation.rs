//! The editor's simulator: starts runs, and tells the canvas what they do.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use compiler::{BlockRef, Constant, Options, Program};
use egui::{Context, Ui};
use lab::{Probe, Times};
use simulator::{Picture, WorldError};

use super::errand::{Errand, folder};
use super::panel::Tab;
use super::run::{Run, Speed, State};
use super::stage::Stage;
use super::world::WorldView;
use crate::job::Job;
use crate::workspace::{Marks, Workspace};

/// The profile is added up anew this often, in seconds.
const PROFILE_PERIOD: f64 = 0.4;
/// After a longer gap between frames, the simulator does not try to catch up.
const LONGEST_FRAME: f32 = 0.25;

/// What a file is being asked for.
pub enum Purpose {
    OpenWorld,
    SaveWorld,
    Picture,
    Partner,
    SaveSound(Vec<u8>),
}

/// The simulated RCX with its panel.
#[derive(Default)]
pub struct Simulation {
    /// The program of the run, and the world that it named.
    program: Option<Arc<Program>>,
    named_world: Option<String>,
    pub options: Options,
    /// The next frame starts a run.
    pub wants_start: bool,
    starting: Option<Job<Result<Run, String>>>,
    pub run: Option<Run>,
    /// How many runs there have been.
    pub count: u32,
    pub stage: Stage,
    pub speed: Speed,
    pub is_muted: bool,
    pub tab: Tab,
    pub world_view: WorldView,
    /// The breakpoints that the run knows of.
    armed: BTreeSet<BlockRef>,
    pub shows_heat: bool,
    pub times: Option<Times>,
    times_taken: f64,
    pub errand: Option<Errand<Purpose>>,
    /// The cause of what last went wrong, and on further lines the remedy.
    pub problem: Option<String>,
}

impl Simulation {
    pub fn start(&mut self, workspace: &Workspace, options: Options) {
        self.stop();
        self.follow_world(workspace);
        (self.options, self.wants_start) = (options, self.stage.name == self.named_world);
        if options == Options::Debug {
            self.tab = Tab::Debug;
        }
    }

    pub fn stop(&mut self) {
        (self.run, self.starting, self.times, self.wants_start) = (None, None, None, false);
    }

    pub fn is_starting(&self) -> bool {
        self.wants_start || self.starting.is_some()
    }

    pub fn is_running(&self) -> bool {
        let goes_on =
            |run: &Run| !run.session.has_finished() && !matches!(run.state, State::Crashed(_));
        self.is_starting() || self.run.as_ref().is_some_and(goes_on)
    }

    /// The program that is running.
    pub fn program(&self) -> Option<&Program> {
        self.program.as_deref()
    }

    /// Takes up the world that the program names. What was drawn stays while the name does.
    fn follow_world(&mut self, workspace: &Workspace) {
        let named = &workspace.program().world;
        if *named != self.stage.name {
            self.problem = self.stage.open(named.clone(), folder(workspace)).err();
            self.tab = if named.is_some() {
                Tab::World
            } else {
                Tab::Sensors
            };
        }
        self.named_world.clone_from(named);
    }

    /// Makes another world the program's, and starts afresh in it.
    pub fn choose_world(&mut self, name: Option<String>, workspace: &mut Workspace) {
        self.problem = self.stage.open(name, folder(workspace)).err();
        if self.problem.is_none() {
            self.name_world_in(workspace);
            self.wants_start = self.run.take().is_some();
        }
    }

    /// Writes the world to a file, which becomes the program's world.
    pub fn save_world(&mut self, path: &Path, workspace: &mut Workspace) -> Result<(), WorldError> {
        self.stage.save(path, name_of(path, workspace))?;
        self.name_world_in(workspace);
        Ok(())
    }

    /// Stops, and forgets the worlds and the second robot of the program that was open.
    pub fn clear(&mut self) {
        *self = Self {
            count: self.count,
            speed: self.speed,
            is_muted: self.is_muted,
            ..Self::default()
        };
    }

    fn name_world_in(&mut self, workspace: &mut Workspace) {
        self.named_world.clone_from(&self.stage.name);
        let name = self.stage.name.clone();
        workspace.change("Choose a world", |draft| draft.program.world = name);
    }

    /// Does this frame's work: takes in a run that is ready, and lets time pass.
    pub fn update(&mut self, context: &Context, workspace: &mut Workspace) {
        if workspace.program().world != self.named_world && !self.is_running() {
            self.stop();
            self.follow_world(workspace);
        }
        self.launch(context, workspace);
        let Some(run) = &mut self.run else { return };
        for block in self
            .armed
            .symmetric_difference(&workspace.marks.breakpoints)
        {
            run.session
                .set_breakpoint(block, !self.armed.contains(block));
        }
        self.armed.clone_from(&workspace.marks.breakpoints);
        if run.is_lively() {
            let (now, gap) =
                context.input(|input| (input.time, input.stable_dt.min(LONGEST_FRAME)));
            run.follow_clock(gap.into(), self.speed, !self.is_muted);
            context.request_repaint();
            if let State::Paused(Some(block)) = &run.state {
                workspace.reveal(block);
            }
            if !run.is_lively() || now >= self.times_taken + PROFILE_PERIOD {
                (self.times, self.times_taken) = (run.session.profile(), now);
            }
        }
        self.mark(&mut workspace.marks);
    }

    fn launch(&mut self, context: &Context, workspace: &Workspace) {
        if std::mem::take(&mut self.wants_start) {
            self.stage.seat_partner();
            let (stage, program, options) = (
                self.stage.clone(),
                workspace.program().clone(),
                self.options,
            );
            (self.program, self.problem) = (Some(program.clone()), None);
            self.starting = Some(Job::spawn(context, move || {
                let lost = |_| {
                    Err(
                        "the simulator stopped unexpectedly\nsave your program and report this"
                            .into(),
                    )
                };
                catch_unwind(AssertUnwindSafe(|| stage.start(&program, options)))
                    .unwrap_or_else(lost)
            }));
        }
        let Some(outcome) = self.starting.as_ref().and_then(Job::result) else {
            return;
        };
        self.stop();
        self.armed.clear();
        self.count += 1;
        match outcome {
            Ok(run) => self.run = Some(run),
            Err(problem) => self.problem = Some(problem),
        }
    }

    /// Tells the canvas what to show of the run.
    pub fn mark(&self, marks: &mut Marks) {
        let breakpoints = std::mem::take(&mut marks.breakpoints);
        *marks = Marks {
            breakpoints,
            ..Marks::default()
        };
        let Some(run) = &self.run else { return };
        marks.lit = run
            .session
            .tasks()
            .into_iter()
            .filter_map(|task| task.block)
            .collect();
        for wire in &run.firmware.wires {
            if let Probe::Value(value) = run.session.probe(&wire.block, &wire.port) {
                marks
                    .values
                    .insert((wire.block.clone(), wire.port.clone()), in_brief(value));
            }
        }
        if self.shows_heat {
            marks.heat = self.shares_of_time().collect();
        }
    }

    /// Each block's share of the time that all blocks have taken, the largest first.
    pub fn shares_of_time(&self) -> impl Iterator<Item = (BlockRef, f32)> {
        let times = || self.times.iter().flat_map(|times| &times.blocks);
        let total = times().map(|time| time.states).sum::<u64>().max(1);
        times().map(move |time| (time.block.clone(), time.states as f32 / total as f32))
    }

    /// Shows the question for a file, and uses the answer.
    pub fn run_errand(&mut self, ui: &Ui, workspace: &mut Workspace) {
        if let Some((purpose, path)) = Errand::ask(&mut self.errand, ui, workspace) {
            self.problem = None;
            if let Err(error) = self.use_file(purpose, &path, workspace) {
                self.problem = Some(error.to_string());
            }
        }
    }

    fn use_file(
        &mut self,
        purpose: Purpose,
        path: &Path,
        workspace: &mut Workspace,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let name = name_of(path, workspace);
        match purpose {
            Purpose::OpenWorld => self.choose_world(Some(name), workspace),
            Purpose::SaveWorld => self.save_world(path, workspace)?,
            Purpose::Picture => {
                let picture = Picture::from_png(&files::read(path)?)
                    .map_err(|error| format!("{name}: {error}"))?;
                self.stage.remember();
                (self.stage).change(self.run.as_mut(), |world| {
                    world.picture = Some(picture.clone())
                });
            }
            Purpose::Partner => {
                let program = Program::read(&files::read(path)?)
                    .map_err(|faults| format!("{name}: {faults}"))?;
                self.stage.set_partner(Some((name, program.into())));
                self.wants_start = true;
            }
            Purpose::SaveSound(wav) => files::write_atomically(path, wav)?,
        }
        Ok(())
    }
}

/// A value that is short enough to sit on a pin: a float has four significant digits.
fn in_brief(value: Constant) -> String {
    match value {
        Constant::Float(exact) => Constant::Float(format!("{exact:.3e}").parse().unwrap_or(exact)),
        other => other,
    }
    .to_string()
}

/// A file beside the program is named so that the two can be moved together.
fn name_of(path: &Path, workspace: &Workspace) -> String {
    let beside = folder(workspace).and_then(|folder| path.strip_prefix(folder).ok());
    beside.unwrap_or(path).to_string_lossy().into_owned()
}
