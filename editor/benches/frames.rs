//! The CPU time of one frame of the whole editor, from input to triangles, in a 1920×1080 window.
//! Beside it, egui-snarl showing a graph of the same size.

use std::time::Duration;

use compiler::{Block, Program, Wire};
use cpu_time::ThreadTime;
use editor::Editor;
use egui::{Context, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect};
use egui::{TouchPhase, Ui, pos2, vec2};
use egui_snarl::ui::{PinInfo, SnarlPin, SnarlViewer, SnarlWidget};
use egui_snarl::{InPin, InPinId, OutPin, OutPinId, Snarl};

const SIZES: [usize; 2] = [500, 5_000];
const FRAMES: usize = 40;
const GROUPS_IN_A_ROW: usize = 8;
const MIDDLE: Pos2 = pos2(900.0, 500.0);

/// Groups of five blocks, as a control loop has them, filling the canvas without gaps.
fn program(blocks: usize) -> Program {
    let mut program = Program::default();
    let mut previous = None;
    for group in 0..blocks / 5 {
        let corner = [
            (group % GROUPS_IN_A_ROW) as f32 * 500.0,
            (group / GROUPS_IN_A_ROW) as f32 * 260.0,
        ];
        let members = [
            ("wait", 0, 0),
            ("display", 150, 0),
            ("motor", 310, 0),
            ("sensor", 0, 120),
            ("add", 170, 130),
        ];
        for (kind, x, y) in members {
            let mut block = match kind {
                "sensor" => Block::new(kind).with("port", 1).with("type", "light"),
                "add" => Block::new(kind).with("b", group),
                "motor" => Block::new(kind).with("ports", "AC"),
                "wait" => Block::new(kind).with("seconds", group),
                _ => Block::new(kind).with("value", group),
            };
            block.at = Some([corner[0] + x as f32, corner[1] + y as f32]);
            program.main.blocks.insert(format!("{kind}{group}"), block);
        }
        let wires = [
            ["wait.next", "display.in"],
            ["display.next", "motor.in"],
            ["sensor.out", "add.a"],
            ["add.out", "motor.power"],
        ];
        let own = |port: &str| port.replace('.', &format!("{group}."));
        program
            .main
            .wires
            .extend(wires.map(|[from, to]| Wire::new(&own(from), &own(to))));
        program.main.wires.extend(
            previous
                .replace(own("motor.next"))
                .map(|from| Wire::new(&from, &own("wait.in"))),
        );
    }
    program
}

struct Window<F> {
    context: Context,
    show: F,
}

impl<F: FnMut(&mut Ui)> Window<F> {
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let start = ThreadTime::now();
        let mut output = self.context.run_ui(
            RawInput {
                screen_rect,
                events,
                ..Default::default()
            },
            &mut self.show,
        );
        output.textures_delta.clear();
        std::hint::black_box(
            self.context
                .tessellate(output.shapes, output.pixels_per_point),
        );
        start.elapsed()
    }

    /// The median, after a few frames in which letters and icons are rasterised.
    fn milliseconds(&mut self, events: impl Fn(usize) -> Vec<Event>) -> f64 {
        let times = (0..FRAMES + 5).map(|frame| self.frame(events(frame)));
        let mut times = times.collect::<Vec<_>>().split_off(5);
        times.sort();
        times[FRAMES / 2].as_secs_f64() * 1e3
    }

    fn panning(&mut self) -> f64 {
        self.milliseconds(|frame| {
            let delta = vec2(0.0, if frame % 2 == 0 { -6.0 } else { 6.0 });
            let (unit, phase, modifiers) =
                (MouseWheelUnit::Point, TouchPhase::Move, Modifiers::NONE);
            vec![
                Event::PointerMoved(MIDDLE),
                Event::MouseWheel {
                    unit,
                    delta,
                    phase,
                    modifiers,
                },
            ]
        })
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.frame(keystroke(modifiers, key));
        self.frame(Vec::new());
    }
}

fn keystroke(modifiers: Modifiers, key: Key) -> Vec<Event> {
    [true, false]
        .map(|pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        })
        .into()
}

fn button(pos: Pos2, pressed: bool) -> Vec<Event> {
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    vec![
        Event::PointerMoved(pos),
        Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        },
    ]
}

fn editor_rows(blocks: usize) -> Vec<(&'static str, f64)> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("large.rcx.json");
    std::fs::write(&file, program(blocks).to_json()).expect("room for the file");
    let context = Context::default();
    let mut editor = Editor::new(&context, None);
    editor.open(&file);
    let mut window = Window {
        context,
        show: |ui: &mut Ui| editor.show(ui),
    };
    window.panning();
    let mut rows = Vec::new();

    window.press(Modifiers::COMMAND, Key::Num0);
    rows.push(("Panning at actual size", window.panning()));
    // Which zoom costs most depends on how much detail is drawn at each.
    let zoomed_out = (0..8).map(|_| {
        window.press(Modifiers::COMMAND, Key::Minus);
        window.panning()
    });
    rows.push((
        "Panning at the dearest zoom",
        zoomed_out.fold(0.0, f64::max),
    ));
    window.press(Modifiers::COMMAND, Key::Num9);
    rows.push(("Panning with every block in view", window.panning()));

    // The first block is brought to a known place: the canvas's middle, a little above its centre.
    window.press(Modifiers::NONE, Key::Home);
    window.press(Modifiers::COMMAND, Key::A);
    let grip = pos2(925.0, 425.0);
    window.frame(button(grip, true));
    let dragging = window.milliseconds(|frame| {
        vec![Event::PointerMoved(
            grip + vec2(20.0 + frame as f32 * 3.0, 0.0),
        )]
    });
    rows.push(("Dragging every block", dragging));
    window.frame(button(grip + vec2(200.0, 0.0), false));

    window.press(Modifiers::NONE, Key::Home);
    rows.push((
        "An edit in every frame",
        window.milliseconds(|_| keystroke(Modifiers::COMMAND, Key::ArrowUp)),
    ));
    let place = |id: &str| editor.program().main.blocks[id].at.unwrap_or_default();
    assert!(place("wait0")[0] > 0.0, "the drag missed");
    assert!(place("add0")[1] < 0.0, "the edits missed");
    rows
}

struct Viewer;

impl SnarlViewer<f32> for Viewer {
    fn title(&mut self, _: &f32) -> String {
        "Wait".into()
    }

    fn inputs(&mut self, _: &f32) -> usize {
        2
    }

    fn outputs(&mut self, _: &f32) -> usize {
        1
    }

    fn show_input(
        &mut self,
        pin: &InPin,
        ui: &mut Ui,
        graph: &mut Snarl<f32>,
    ) -> impl SnarlPin + 'static {
        if pin.remotes.is_empty() {
            ui.add(egui::DragValue::new(&mut graph[pin.id.node]));
        }
        PinInfo::circle()
    }

    fn show_output(
        &mut self,
        _: &OutPin,
        _: &mut Ui,
        _: &mut Snarl<f32>,
    ) -> impl SnarlPin + 'static {
        PinInfo::circle()
    }
}

fn snarl_panning(blocks: usize) -> f64 {
    let mut graph = Snarl::new();
    let places = program(blocks)
        .main
        .blocks
        .into_values()
        .filter_map(|block| block.at);
    let nodes: Vec<_> = places.map(|at| graph.insert_node(at.into(), 1.0)).collect();
    for pair in nodes.windows(2) {
        graph.connect(
            OutPinId {
                node: pair[0],
                output: 0,
            },
            InPinId {
                node: pair[1],
                input: 0,
            },
        );
    }
    let show = |ui: &mut Ui| _ = SnarlWidget::new().show(&mut graph, &mut Viewer, ui);
    Window {
        context: Context::default(),
        show,
    }
    .panning()
}

fn main() {
    let [small, large] = SIZES.map(|blocks| {
        let mut rows = editor_rows(blocks);
        rows.push(("egui-snarl 0.12 alone, panning", snarl_panning(blocks)));
        rows
    });
    println!("| ms of CPU a frame | 500 blocks | 5,000 blocks |\n|---|--:|--:|");
    for ((name, small), (_, large)) in small.into_iter().zip(large) {
        println!("| {name} | {small:.1} | {large:.1} |");
    }
}
