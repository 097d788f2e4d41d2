use std::net::TcpListener;
use std::time::Duration;

use egui::{Key, ViewportId};
use egui_kittest::kittest::{NodeT, Queryable};

use crate::support::{Desk, SHORT};

#[test]
fn run_with_an_error_lists_it_and_the_list_leads_to_the_block() {
    let mut desk = Desk::with(&SHORT.replace(r#", "with": { "seconds": 1 }"#, ""));
    desk.wait_for("1 error");
    desk.click("Run");
    assert!(desk.get("Wait block wait").is_focused());
    desk.press(Key::Home);
    let message = compiler::check(desk.program())[0].message.clone();
    desk.click(&message);
    desk.type_text("\t2\n");
    desk.wait_for("Memory ");
    assert!(!desk.shows(&message));
}

#[test]
fn the_assembly_marks_the_lines_of_the_selected_block() {
    let mut desk = Desk::with(SHORT);
    desk.click("Assembly tab");
    desk.wait_for("With runtime");
    let marked = |desk: &Desk| -> Vec<String> {
        let is_marked = |node: &egui_kittest::kittest::AccessKitNode| {
            node.role() == egui::accesskit::Role::Label && node.toggled() == Some(true.into())
        };
        let lines = desk.harness.query_all_by(is_marked);
        lines
            .filter_map(|line| line.accesskit_node().value())
            .collect()
    };
    assert_eq!(marked(&desk), [""; 0]);
    desk.click_at(desk.grip("Wait block wait"));
    let lines = marked(&desk).join("\n");
    assert!(
        lines.contains("block wait") && !lines.contains("block motor"),
        "{lines}"
    );
}

#[test]
fn an_idle_window_does_not_repaint() {
    let mut desk = Desk::with(SHORT);
    desk.wait_for("Memory ");
    for part in ["Motor block motor", "wait seconds", "Search blocks"] {
        desk.click(part);
        desk.harness.run_steps(20);
        let delay = desk.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay;
        assert_eq!(
            delay,
            Duration::MAX,
            "after {part}: {:?}",
            desk.harness.ctx.repaint_causes()
        );
    }
}

fn download_through(desk: &mut Desk, tower: &str) {
    desk.click("Choose the tower…");
    desk.click("Another tower");
    desk.type_text(tower);
    desk.click("Download");
}

#[test]
fn a_failed_download_gives_the_doctors_advice() {
    let mut desk = Desk::with(SHORT);
    let port = desk.path("ttyUSB9").display().to_string();
    download_through(&mut desk, &port);
    desk.wait_for("The download did not work");
    desk.wait_until("the doctor", |desk| !desk.shows("Testing each step"));
    let findings = tower::doctor(
        Some(port.parse().unwrap()),
        Default::default(),
        &Default::default(),
    );
    let advice = findings.last().unwrap().advice.lines().next().unwrap();
    assert!(desk.shows(&advice[1..].replace('`', "")), "{advice}");
}

#[test]
fn a_download_that_nobody_answers_leaves_the_window_alive_and_can_be_cancelled() {
    let silent_hub = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut desk = Desk::with(SHORT);
    desk.wait_for("Memory ");
    download_through(
        &mut desk,
        &format!("tcp:{}", silent_hub.local_addr().unwrap()),
    );
    desk.press(Key::Escape);
    desk.wait_until("the dialog to close", |desk| {
        !desk.shows("Downloading to the RCX")
    });
    assert!(!desk.shows("did not work"));
}
