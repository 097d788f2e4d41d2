//! Asks for a file on behalf of a view.

use std::path::{Path, PathBuf};

use egui::Ui;

use crate::file_chooser::{Answer, FileChooser, Wanted};
use crate::workspace::Workspace;

/// A question for a file, with what the file is wanted for.
pub struct Errand<T> {
    purpose: T,
    wanted: Wanted,
    chooser: Option<FileChooser>,
}

impl<T> Errand<T> {
    /// `words` are the dialog's title, the kind of file and its ending.
    fn new(purpose: T, [title, kind, ending]: [&'static str; 3], is_opening: bool) -> Option<Self> {
        let wanted = Wanted {
            title,
            kind,
            ending,
            is_opening,
        };
        Some(Self {
            purpose,
            wanted,
            chooser: None,
        })
    }

    pub fn open(purpose: T, words: [&'static str; 3]) -> Option<Self> {
        Self::new(purpose, words, true)
    }

    pub fn save(purpose: T, words: [&'static str; 3]) -> Option<Self> {
        Self::new(purpose, words, false)
    }

    /// Shows the question, if there is one. Gives the file once it is chosen.
    pub fn ask(place: &mut Option<Self>, ui: &Ui, workspace: &Workspace) -> Option<(T, PathBuf)> {
        let errand = place.as_mut()?;
        let chooser = errand.chooser.get_or_insert_with(|| {
            let native = workspace.host.native_dialogs.then_some(ui.ctx());
            FileChooser::new(
                errand.wanted,
                folder(workspace).map(Path::to_owned),
                &workspace.name(),
                native,
            )
        });
        let answer = chooser.show(ui)?;
        match (place.take()?.purpose, answer) {
            (purpose, Answer::Chosen(path)) => Some((purpose, path)),
            (_, Answer::Cancelled) => None,
        }
    }
}

/// Where the program's file lies.
pub fn folder(workspace: &Workspace) -> Option<&Path> {
    workspace.path.as_deref()?.parent()
}
