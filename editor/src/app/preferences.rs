//! What the editor remembers from one day to the next.

use std::path::{Path, PathBuf};

use egui::{Context, ThemePreference};
use serde::{Deserialize, Serialize};

const FILE: &str = "editor.json";
const MOST_RECENT: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Appearance {
    System,
    Light,
    Dark,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    #[serde(rename = "theme")]
    pub appearance: Appearance,
    pub scale_percent: u16,
    /// Whether the palette shows only the beginner's blocks.
    pub beginner: bool,
    /// The newest first.
    pub recent: Vec<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            appearance: Appearance::System,
            scale_percent: 100,
            beginner: true,
            recent: Vec::new(),
        }
    }
}

impl Preferences {
    /// The defaults stand in for a file that is missing or damaged.
    pub fn load(home: Option<&Path>) -> Self {
        let text = home.and_then(|home| files::read_text(home.join(FILE)).ok());
        text.and_then(|file| serde_json::from_str(&file.text).ok())
            .unwrap_or_default()
    }

    /// Where the folder is read-only, as on some school computers, they last until the window closes.
    pub fn save(&self, home: Option<&Path>) {
        if let Some((home, text)) = home.zip(serde_json::to_string_pretty(self).ok()) {
            let _ = std::fs::create_dir_all(home);
            let _ = files::write_atomically(home.join(FILE), text);
        }
    }

    pub fn apply(&self, context: &Context) {
        context.options_mut(|options| options.fallback_theme = egui::Theme::Light);
        context.set_theme(match self.appearance {
            Appearance::System => ThemePreference::System,
            Appearance::Light => ThemePreference::Light,
            Appearance::Dark => ThemePreference::Dark,
        });
        context.set_zoom_factor(f32::from(self.scale_percent.clamp(50, 300)) / 100.0);
        context.request_repaint();
    }

    pub fn note_recent(&mut self, path: &Path) {
        // JSON cannot hold a name that is not Unicode.
        if let Some(path) = std::path::absolute(path)
            .ok()
            .filter(|path| path.to_str().is_some())
        {
            self.recent.retain(|other| *other != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
    }
}
