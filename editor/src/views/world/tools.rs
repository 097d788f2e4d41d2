//! Working on the mat with the pointer: moving robots, and drawing and erasing lines and walls.

use egui::{Response, Stroke, Ui};
use simulator::{Line, Point, Pose, Robot, Wall, World};

use super::paint::{Map, handle};
use crate::theme;
use crate::views::simulation::Simulation;
use crate::widgets;

/// How near the pointer has to come, in pixels.
const REACH: f32 = 9.0;
/// The ends of walls snap to this many millimetres.
const WALL_GRID: f64 = 50.0;
/// A drawn line gets a point about this often, in millimetres.
const LINE_STEP: f64 = 15.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Move,
    Line,
    Wall,
    Erase,
}

/// What the pointer is in the middle of.
#[derive(Clone, Copy)]
pub enum Gesture {
    /// A robot, and the way from the pointer to its middle.
    Carry(usize, Point),
    Turn(usize),
    Line,
    Wall,
    Erase,
}

fn snapped(point: Point) -> Point {
    let snap = |x: f64| (x / WALL_GRID).round() * WALL_GRID;
    Point::new(snap(point.x), snap(point.y))
}

impl Simulation {
    pub(super) fn tool_bar(&mut self, ui: &mut Ui) {
        ui.spacing_mut().button_padding.x = 5.0;
        for (tool, help) in [
            (
                Tool::Move,
                "Drag a robot to move it, or the ring before it to turn it",
            ),
            (Tool::Line, "Draw a black line"),
            (Tool::Wall, "Drag from one end of a wall to the other"),
            (Tool::Erase, "Remove the lines and walls that you touch"),
        ] {
            ui.selectable_value(&mut self.world_view.tool, tool, format!("{tool:?}"))
                .on_hover_text(help);
        }
        if self.stage.can_undo()
            && widgets::icon_button(ui, "undo", "Undo the change to the world").clicked()
        {
            self.stage.undo(self.run.as_mut());
        }
    }

    /// Where each robot is now.
    fn poses(&self) -> Vec<Pose> {
        let playground = self.run.as_ref().and_then(|run| run.session.playground());
        let robots = self
            .stage
            .world
            .iter()
            .flat_map(|world| world.robots.iter().enumerate());
        robots
            .map(|(nth, robot)| playground.and_then(|p| p.pose(nth)).unwrap_or(robot.start))
            .collect()
    }

    pub(super) fn use_tool(&mut self, mat: &Response, map: Map) {
        if self.world_view.tool == Tool::Move && mat.contains_pointer() {
            let painter = mat.ctx.layer_painter(mat.layer_id).with_clip_rect(mat.rect);
            for pose in self.poses() {
                painter.circle(
                    map.to_screen(handle(pose)),
                    5.0,
                    egui::Color32::WHITE,
                    Stroke::new(2.0, theme::ACTION),
                );
            }
        }
        let Some(position) = mat.interact_pointer_pos() else {
            self.world_view.gesture = None;
            return;
        };
        if self.world_view.gesture.is_none() && (mat.drag_started() || mat.clicked()) {
            let origin = mat.ctx.input(|input| input.pointer.press_origin());
            self.world_view.gesture = self.begin(
                map.to_world(origin.unwrap_or(position)),
                map.millimetres(REACH),
            );
        }
        if let Some(gesture) = self.world_view.gesture {
            self.go_on(gesture, map.to_world(position), map.millimetres(REACH));
        }
    }

    fn begin(&mut self, at: Point, reach: f64) -> Option<Gesture> {
        let gesture = match self.world_view.tool {
            Tool::Move => self
                .poses()
                .into_iter()
                .enumerate()
                .find_map(|(nth, pose)| {
                    let carry = (pose.at.distance(at) <= Robot::RADIUS.max(reach))
                        .then_some(Gesture::Carry(nth, pose.at - at));
                    carry.or((handle(pose).distance(at) <= reach).then_some(Gesture::Turn(nth)))
                })?,
            Tool::Line => Gesture::Line,
            Tool::Wall => Gesture::Wall,
            Tool::Erase => Gesture::Erase,
        };
        self.stage.remember();
        self.stage.change(self.run.as_mut(), |world| match gesture {
            Gesture::Line => world.lines.push(Line::tape(vec![at])),
            Gesture::Wall => world.walls.push(Wall {
                points: vec![snapped(at); 2],
            }),
            _ => {}
        });
        Some(gesture)
    }

    fn go_on(&mut self, gesture: Gesture, at: Point, reach: f64) {
        match gesture {
            Gesture::Carry(nth, offset) => self.put_down(nth, |pose| pose.at = at + offset),
            Gesture::Turn(nth) => self.put_down(nth, |pose| {
                pose.heading = (at.y - pose.at.y)
                    .atan2(at.x - pose.at.x)
                    .to_degrees()
                    .round();
            }),
            _ => self
                .stage
                .change(self.run.as_mut(), |world| draw(world, gesture, at, reach)),
        }
    }

    /// Puts a robot elsewhere, which is also where it starts from now on.
    fn put_down(&mut self, nth: usize, change: impl FnOnce(&mut Pose)) {
        let Some(mut pose) = self.poses().get(nth).copied() else {
            return;
        };
        change(&mut pose);
        self.stage.change(self.run.as_mut(), |world| {
            if let Some(robot) = world.robots.get_mut(nth) {
                robot.start = pose;
            }
        });
        if let Some(playground) = self
            .run
            .as_mut()
            .and_then(|run| run.session.playground_mut())
        {
            playground.place(nth, pose);
        }
    }
}

fn draw(world: &mut World, gesture: Gesture, at: Point, reach: f64) {
    match (gesture, world.lines.last_mut(), world.walls.last_mut()) {
        (Gesture::Line, Some(line), _)
            if line
                .points
                .last()
                .is_some_and(|last| last.distance(at) >= LINE_STEP) =>
        {
            line.points.push(at);
        }
        (Gesture::Wall, _, Some(wall)) => wall.points[1] = snapped(at),
        (Gesture::Erase, ..) => {
            // The world measures distances only to all its lines or walls, so each is tried alone.
            let mut alone = World::default();
            world.lines.retain(|line| {
                alone.lines = vec![line.clone()];
                alone.distance_to_line(at) > reach
            });
            world.walls.retain(|wall| {
                alone.walls = vec![wall.clone()];
                alone.distance_to_wall(at) > reach
            });
        }
        _ => {}
    }
}
