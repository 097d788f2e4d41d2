//! The running program: the simulated brick's display and motors.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use compiler::Firmware;
use egui::{Align2, Context, FontId, Sense, Ui, WidgetInfo, WidgetType, vec2};
use lab::{Pause, Session, Setup, StartError};
use simulator::{Output, States};

use crate::panels::{self, controls::row};
use crate::theme::{self, Theme};
use crate::widgets;
use crate::workspace::Workspace;

#[derive(Default)]
pub struct Views {
    run: Run,
}

#[derive(Default)]
enum Run {
    #[default]
    Off,
    /// The simulated download is under way, on a thread of its own.
    Starting(Receiver<Result<Session, StartError>>),
    On(Box<Session>),
    Failed(String),
}

impl Views {
    /// Downloads the program to a simulated brick and presses Run.
    pub fn start(
        &mut self,
        context: &Context,
        firmware: Arc<Firmware>,
        _workspace: &mut Workspace,
    ) {
        let (sender, receiver) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            if sender
                .send(Session::start(firmware, &Setup::default()))
                .is_ok()
            {
                context.request_repaint();
            }
        });
        self.run = Run::Starting(receiver);
    }

    pub fn start_debugging(&mut self, _context: &Context, _workspace: &mut Workspace) {}

    pub fn investigator(&mut self, _ui: &mut Ui, _workspace: &mut Workspace) {}

    pub fn stop(&mut self, workspace: &mut Workspace) {
        self.run = Run::Off;
        workspace.marks.lit.clear();
    }

    pub fn is_running(&self) -> bool {
        match &self.run {
            Run::On(session) => !session.has_finished(),
            other => matches!(other, Run::Starting(_)),
        }
    }

    /// Moves the simulation on. Called in every frame, whether the panel shows or not.
    pub fn update(&mut self, context: &Context, workspace: &mut Workspace) {
        if let Run::Starting(receiver) = &self.run
            && let Ok(started) = receiver.try_recv()
        {
            self.run = started.map_or_else(
                |error| Run::Failed(error.to_string()),
                |session| Run::On(session.into()),
            );
        }
        let Run::On(session) = &mut self.run else {
            return;
        };
        if session.has_finished() {
            return;
        }
        let span = States::from_seconds(context.input(|input| input.stable_dt).min(0.1).into());
        let pause = match session.advance(span) {
            Pause::Finished => session.advance(simulator::Brick::SETTLING),
            other => other,
        };
        workspace.marks.lit = session
            .tasks()
            .into_iter()
            .filter_map(|task| task.block)
            .collect();
        if let Pause::Crashed { fault, .. } = pause {
            self.run = Run::Failed(fault.to_string());
        }
        context.request_repaint();
    }

    /// The side panel's "Simulator" tab.
    pub fn show(&mut self, ui: &mut Ui, _workspace: &mut Workspace) {
        let theme = Theme::of(ui.ctx());
        panels::page(ui, "simulator", |ui| match &self.run {
            Run::Off => {
                _ = widgets::prose(
                    ui,
                    "Press `Run` to try the program on a simulated RCX.",
                    theme.weak_text,
                )
            }
            Run::Starting(_) => _ = ui.weak("Downloading to the simulated RCX…"),
            Run::Failed(cause) => widgets::message(ui, ("error", theme.error), cause, ""),
            Run::On(session) => brick(ui, session),
        });
    }
}

fn brick(ui: &mut Ui, session: &Session) {
    let text = session.brick().display().text();
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 96.0), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(WidgetType::Label, true, format!("The display shows {text}"))
    });
    ui.painter().rect_filled(rect, 10, theme::BRICK);
    ui.painter().rect_filled(
        rect.shrink(16.0),
        4,
        egui::Color32::from_rgb(0xC3, 0xCC, 0xB4),
    );
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        text,
        FontId::monospace(38.0),
        theme::LIGHT.text,
    );
    for output in [Output::A, Output::B, Output::C] {
        let motor = session.brick().motor(output);
        row(ui, &format!("Motor {output:?}"), |ui| {
            ui.label(format!("{} {} %", motor.direction, motor.power))
        });
    }
    let state = if session.has_finished() {
        "Finished"
    } else {
        "Running"
    };
    ui.weak(format!("{state}, {:.1} s", session.now().as_seconds()));
}
