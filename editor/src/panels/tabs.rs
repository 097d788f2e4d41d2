//! A tab for the main graph and one for each subroutine.

use egui::{ScrollArea, Ui};

use crate::command::Command;
use crate::widgets;
use crate::workspace::Workspace;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let program = workspace.program().clone();
    ui.spacing_mut().interact_size.y = 34.0;
    ScrollArea::horizontal()
        .auto_shrink([false, true])
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                for (subroutine, _) in program.sheets() {
                    if widgets::tab(
                        ui,
                        subroutine.unwrap_or("Main"),
                        subroutine == workspace.subroutine(),
                    )
                    .clicked()
                    {
                        workspace.show_sheet(subroutine.map(str::to_owned));
                        workspace.selection = Default::default();
                    }
                }
                ui.spacing_mut().interact_size.y = 26.0;
                Command::NewSubroutine.icon_button(ui, "plus", workspace);
            });
        });
}

/// Goes on to the next tab, and from the last to the first.
pub fn next(workspace: &mut Workspace) {
    let mut names = workspace.program().subroutines.keys();
    let next = names.find(|name| Some(name.as_str()) > workspace.subroutine());
    workspace.show_sheet(next.cloned());
}
