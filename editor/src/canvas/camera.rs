//! Which part of a sheet is in view, and how large.

use std::ops::RangeInclusive;

use egui::emath::TSTransform;
use egui::{Pos2, Rangef, Rect, Vec2, vec2};

/// Zoom goes in steps, because text and icons are rasterised afresh for each size.
const STEPS_TO_DOUBLE: f32 = 8.0;
const ZOOMS: RangeInclusive<f32> = 1.0 / 512.0..=4.0;
/// What is kept free at the edges of the window.
const MARGIN: f32 = 28.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Camera {
    /// The point of the sheet in the canvas's top left corner.
    corner: Pos2,
    /// The zoom in steps from actual size, before rounding.
    level: f32,
}

impl Camera {
    pub fn zoom(self) -> f32 {
        (self.level.round() / STEPS_TO_DOUBLE).exp2()
    }

    /// From the sheet to the screen, where the canvas fills `window`.
    pub fn view(self, window: Rect) -> TSTransform {
        let shift = window.min.to_vec2() - self.corner.to_vec2() * self.zoom();
        TSTransform::new(shift.round(), self.zoom())
    }

    /// Moves the sheet by a distance on the screen.
    pub fn pan(&mut self, by: Vec2) {
        self.corner -= by / self.zoom();
    }

    /// Zooms about the point that is `pivot` from the canvas's corner.
    pub fn zoom_by(&mut self, factor: f32, pivot: Vec2) {
        let fixed = self.corner + pivot / self.zoom();
        let level = |zoom: &f32| zoom.log2() * STEPS_TO_DOUBLE;
        self.level = (self.level + level(&factor)).clamp(level(ZOOMS.start()), level(ZOOMS.end()));
        self.corner = fixed - pivot / self.zoom();
    }

    /// Shows all of `area`, no larger than life. If that takes a zoom below `least`, shows its start.
    pub fn fitting(area: Rect, window: Vec2, least: f32) -> Self {
        let room = (window - Vec2::splat(2.0 * MARGIN)).max(Vec2::splat(1.0));
        let zoom = (room / area.size())
            .min_elem()
            .clamp(least.max(*ZOOMS.start()), 1.0);
        let mut camera = Self {
            corner: area.min,
            level: (zoom.log2() * STEPS_TO_DOUBLE).floor(),
        };
        let spare = (room - area.size() * camera.zoom()).max(Vec2::ZERO);
        camera.pan(Vec2::splat(MARGIN) + spare * vec2(0.5, 0.35));
        camera
    }

    /// Pans as little as it takes to show `area`, or else its start.
    pub fn reveal(&mut self, area: Rect, window: Vec2) {
        let seen = Rect::from_min_size(self.corner, window / self.zoom());
        let area = area.expand(MARGIN / self.zoom());
        let shift =
            |area: Rangef, seen: Rangef| (area.max - seen.max).max(0.0).min(area.min - seen.min);
        self.corner += vec2(
            shift(area.x_range(), seen.x_range()),
            shift(area.y_range(), seen.y_range()),
        );
    }
}
