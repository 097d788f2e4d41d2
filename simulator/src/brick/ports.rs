//! The I/O ports that the RCX uses, with the buttons and their interrupts.

use crate::chip::{Requests, vector};

/// One of the brick's four buttons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Button {
    /// The red one.
    OnOff,
    /// The green one.
    Run,
    /// The black one.
    View,
    /// The grey one.
    Prgm,
}

/// A port's direction and data registers.
#[derive(Clone, Copy, Default)]
pub(super) struct Port {
    pub outputs: u8,
    pub data: u8,
}

impl Port {
    /// Its pins, where those that are inputs have the levels `outside`.
    pub fn pins(self, outside: u8) -> u8 {
        self.data & self.outputs | outside & !self.outputs
    }
}

/// The buttons, and the interrupt inputs that Run (IRQ0) and On/Off (IRQ1) are wired to.
#[derive(Clone, Default)]
pub(super) struct Buttons {
    /// A bit for each [`Button`].
    down: u8,
    /// Which interrupts are enabled, which sense an edge rather than a low level, and which have seen one.
    pub enabled: u8,
    edge_sensed: u8,
    latched: u8,
}

impl Buttons {
    fn bit(&self, button: Button) -> u8 {
        self.down >> button as u8 & 1
    }

    fn low_interrupt_pins(&self) -> u8 {
        self.bit(Button::Run) | self.bit(Button::OnOff) << 1
    }

    pub fn port_4_levels(&self) -> u8 {
        !(self.bit(Button::OnOff) << 1 | self.bit(Button::Run) << 2)
    }

    pub fn port_7_levels(&self) -> u8 {
        !(self.bit(Button::View) << 6 | self.bit(Button::Prgm) << 7)
    }

    pub fn set(&mut self, button: Button, down: bool) {
        let before = self.low_interrupt_pins();
        self.down = self.down & !(1 << button as u8) | u8::from(down) << button as u8;
        self.latched |= self.low_interrupt_pins() & !before & self.edge_sensed & self.enabled;
    }

    pub fn edge_sensed(&self) -> u8 {
        self.edge_sensed
    }

    /// An edge stays latched when its interrupt is disabled. Only sensing the level forgets it.
    pub fn sense_edges(&mut self, bits: u8) {
        self.edge_sensed = bits;
        self.latched &= bits;
    }

    pub fn acknowledge(&mut self, vector: u8) {
        self.latched &= !(1 << (vector - vector::IRQ0));
    }

    pub fn reset(&mut self) {
        *self = Self {
            down: self.down,
            ..Self::default()
        };
    }

    pub fn requests(&self) -> Requests {
        let levels = self.low_interrupt_pins() & self.enabled & !self.edge_sensed;
        Requests::from(self.latched | levels) << vector::IRQ0
    }
}
