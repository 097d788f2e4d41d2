//! Draws the RCX's display, segment by segment.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, vec2};
use simulator::{Digit, Display, Input, Output, Symbol};

/// The display is laid out on a grid of this size.
pub const SIZE: Vec2 = vec2(200.0, 84.0);
const GLASS: Color32 = Color32::from_rgb(0xB9, 0xC6, 0xA8);
const LIT: Color32 = Color32::from_rgb(0x1B, 0x22, 0x1C);
const UNLIT: Color32 = Color32::from_rgb(0xAF, 0xBC, 0x9F);
/// Where the marks of the three ports stand.
const PORT_COLUMNS: [f32; 3] = [40.0, 100.0, 160.0];

pub fn paint(painter: &Painter, rect: Rect, display: Display) {
    let scale = rect.width() / SIZE.x;
    painter.rect_filled(rect, 5.0 * scale, GLASS);
    let lcd = Lcd {
        painter,
        origin: rect.min,
        scale,
        display,
    };
    lcd.bar(
        pos2(19.0, 42.0),
        pos2(33.0, 42.0),
        4.4,
        lcd.ink(Symbol::Minus),
    );
    for (nth, digit) in display.digits().into_iter().enumerate() {
        let corner = pos2(38.0 + 27.5 * nth as f32, 23.0);
        lcd.digit(digit, Rect::from_min_size(corner, vec2(17.0, 38.0)), 4.4);
        if nth < 3 {
            lcd.dot(corner + vec2(21.0, 39.0), 2.1, ink(digit.has_point()));
        }
    }
    lcd.figure(pos2(157.0, 42.0));
    lcd.digit(
        display.program_digit(),
        Rect::from_min_size(pos2(175.0, 29.0), vec2(13.0, 28.0)),
        3.6,
    );
    lcd.port_marks();
    lcd.status_marks();
}

fn ink(is_lit: bool) -> Color32 {
    if is_lit { LIT } else { UNLIT }
}

struct Lcd<'a> {
    painter: &'a Painter,
    origin: Pos2,
    scale: f32,
    display: Display,
}

impl Lcd<'_> {
    fn ink(&self, symbol: Symbol) -> Color32 {
        ink(self.display.shows(symbol))
    }

    fn on_screen(&self, points: &[Pos2]) -> Vec<Pos2> {
        points
            .iter()
            .map(|point| self.origin + point.to_vec2() * self.scale)
            .collect()
    }

    fn area(&self, points: &[Pos2], colour: Color32) {
        self.painter.add(Shape::convex_polygon(
            self.on_screen(points),
            colour,
            Stroke::NONE,
        ));
    }

    fn line(&self, points: &[Pos2], width: f32, colour: Color32) {
        self.painter.add(Shape::line(
            self.on_screen(points),
            Stroke::new(width * self.scale, colour),
        ));
    }

    fn dot(&self, at: Pos2, radius: f32, colour: Color32) {
        self.painter
            .circle_filled(self.on_screen(&[at])[0], radius * self.scale, colour);
    }

    /// A segment with pointed ends.
    fn bar(&self, from: Pos2, to: Pos2, width: f32, colour: Color32) {
        let along = (to - from).normalized() * width / 2.0;
        let (from, to, across) = (from + along * 0.3, to - along * 0.3, along.rot90());
        let (start, end) = (from + along, to - along);
        self.area(
            &[
                from,
                start + across,
                end + across,
                to,
                end - across,
                start - across,
            ],
            colour,
        );
    }

    fn digit(&self, digit: Digit, rect: Rect, width: f32) {
        const SLANT: f32 = 0.06;
        let at = |x: f32, y: f32| {
            rect.lerp_inside(vec2(x, y)) + vec2((0.5 - y) * rect.height() * SLANT, 0.0)
        };
        let segments = [
            (at(0.0, 0.0), at(1.0, 0.0)),
            (at(1.0, 0.0), at(1.0, 0.5)),
            (at(1.0, 0.5), at(1.0, 1.0)),
            (at(0.0, 1.0), at(1.0, 1.0)),
            (at(0.0, 0.5), at(0.0, 1.0)),
            (at(0.0, 0.0), at(0.0, 0.5)),
            (at(0.0, 0.5), at(1.0, 0.5)),
        ];
        for (bit, (from, to)) in segments.into_iter().enumerate() {
            self.bar(from, to, width, ink(digit.0 >> bit & 1 == 1));
        }
    }

    fn figure(&self, hip: Pos2) {
        let at = |x: f32, y: f32| hip + vec2(x, y);
        let mut limbs = [
            (
                Symbol::StandingLegs,
                vec![at(-2.0, 19.0), at(-1.0, 4.0), at(1.0, 4.0), at(2.0, 19.0)],
            ),
            (
                Symbol::WalkingLegs,
                vec![at(-8.0, 18.0), at(0.0, 3.0), at(6.0, 10.0), at(8.0, 18.0)],
            ),
            (
                Symbol::Arms,
                vec![at(-8.0, 1.0), at(0.0, -9.0), at(4.0, -2.0), at(9.0, -2.0)],
            ),
            (Symbol::Body, vec![at(0.0, -11.0), at(0.0, 5.0)]),
        ];
        // Where they cross, a lit limb lies over an unlit one.
        limbs.sort_by_key(|(symbol, _)| self.display.shows(*symbol));
        for (symbol, points) in limbs {
            let width = if symbol == Symbol::Body { 4.6 } else { 2.3 };
            self.line(&points, width, self.ink(symbol));
        }
        self.dot(at(0.0, -15.5), 3.4, self.ink(Symbol::Body));
    }

    fn port_marks(&self) {
        for (nth, x) in PORT_COLUMNS.into_iter().enumerate() {
            let (input, output) = (Input::ALL[nth], Output::ALL[nth]);
            let at = |dx: f32, y: f32| pos2(x + dx, y);
            self.line(
                &[at(-7.0, 12.0), at(0.0, 4.5), at(7.0, 12.0)],
                1.8,
                self.ink(Symbol::SensorSelected(input)),
            );
            self.area(
                &[at(-3.4, 14.0), at(0.0, 9.6), at(3.4, 14.0)],
                self.ink(Symbol::SensorActive(input)),
            );
            self.line(
                &[at(-5.0, 74.0), at(0.0, 79.5), at(5.0, 74.0)],
                1.8,
                self.ink(Symbol::MotorSelected(output)),
            );
            for (side, symbol) in [
                (-1.0, Symbol::MotorLeft(output)),
                (1.0, Symbol::MotorRight(output)),
            ] {
                self.area(
                    &[
                        at(side * 9.0, 71.0),
                        at(side * 16.0, 75.5),
                        at(side * 9.0, 80.0),
                    ],
                    self.ink(symbol),
                );
            }
        }
    }

    fn status_marks(&self) {
        for nth in 0..5 {
            self.dot(
                pos2(57.0 + 6.5 * f32::from(nth), 10.0),
                1.9,
                self.ink(Symbol::Dot(nth)),
            );
        }
        for nth in 0..4 {
            let turned = |share: f32| {
                Vec2::angled((f32::from(nth) - 1.0 + share) * std::f32::consts::FRAC_PI_2)
            };
            let middle = pos2(186.0, 12.0) + turned(0.5);
            let rim = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| middle + turned(share) * 5.5);
            self.area(
                &[&[middle][..], &rim].concat(),
                self.ink(Symbol::Quarter(nth)),
            );
        }
        self.area(
            &[pos2(10.0, 34.0), pos2(6.8, 25.0), pos2(13.2, 25.0)],
            self.ink(Symbol::InfraredNear),
        );
        let far = [
            pos2(6.3, 23.5),
            pos2(3.5, 16.0),
            pos2(16.5, 16.0),
            pos2(13.7, 23.5),
        ];
        self.area(&far, self.ink(Symbol::InfraredFar));
        let battery = self.ink(Symbol::LowBattery);
        let outline = [
            (122.0, 6.0),
            (138.0, 6.0),
            (138.0, 14.0),
            (122.0, 14.0),
            (122.0, 6.0),
            (138.0, 14.0),
        ];
        self.line(&outline.map(Pos2::from), 1.3, battery);
        self.line(&[pos2(122.0, 14.0), pos2(138.0, 6.0)], 1.3, battery);
        self.line(&[pos2(139.5, 8.0), pos2(139.5, 12.0)], 2.0, battery);
    }
}
