//! The LEGO USB tower's vendor requests, over any [`UsbDevice`].

use std::io;
use std::time::Duration;

use super::{Range, Speed, Transport};

/// The three pipes of the device, and the time.
pub(crate) trait UsbDevice {
    fn now(&self) -> Duration;
    /// A vendor request. All of them read, also those that set something.
    fn request(&mut self, request: u8, value: u16) -> io::Result<Vec<u8>>;
    /// Writes to the interrupt OUT endpoint.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    /// Reads a packet from the interrupt IN endpoint, or nothing after `timeout`.
    fn read(&mut self, timeout: Duration) -> io::Result<Vec<u8>>;
}

const SET_PARAMETER: u8 = 0x02;
const RESET: u8 = 0x04;
const SET_TRANSMIT_SPEED: u8 = 0xEF;
const SET_RECEIVE_SPEED: u8 = 0xF1;
const SET_CARRIER: u8 = 0xF4;

const PARAMETER_MODE: u8 = 0x01;
const PARAMETER_RANGE: u8 = 0x02;
const MODE_INFRARED: u8 = 0x02;
const CARRIER_KHZ: u16 = 38;

/// A reply is its length in two bytes, then one of these.
const STATUS_OFFSET: usize = 2;
const SUCCESS: u8 = 0x00;
const BUSY: u8 = 0x02;
const NO_POWER: u8 = 0x03;

const BUSY_TRIES: u32 = 50;
const BUSY_PAUSE: Duration = Duration::from_millis(10);

pub(crate) struct UsbTower<D> {
    device: D,
}

impl<D: UsbDevice> UsbTower<D> {
    pub(crate) fn new(device: D, range: Range) -> io::Result<Self> {
        let mut tower = Self { device };
        let range = match range {
            Range::Short => 1,
            Range::Medium => 2,
        };
        tower.command(RESET, 0)?;
        for parameter in [[PARAMETER_MODE, MODE_INFRARED], [PARAMETER_RANGE, range]] {
            tower.command(SET_PARAMETER, u16::from_le_bytes(parameter))?;
        }
        tower.set_speed(Speed::Rom)?;
        Ok(tower)
    }

    fn command(&mut self, request: u8, value: u16) -> io::Result<()> {
        for _ in 0..BUSY_TRIES {
            let refusal = match self.device.request(request, value)?.get(STATUS_OFFSET) {
                Some(&SUCCESS) => return Ok(()),
                Some(&BUSY) => {
                    // It is still sending, and what it hears meanwhile is nobody's answer.
                    self.device.read(BUSY_PAUSE)?;
                    continue;
                }
                Some(&NO_POWER) => "the USB port gives it too little power".to_owned(),
                Some(code) => format!("it refused request {request:02X} with code {code:02X}"),
                None => format!("its reply to request {request:02X} is too short"),
            };
            return Err(io::Error::other(refusal));
        }
        Err(io::ErrorKind::ResourceBusy.into())
    }
}

impl<D: UsbDevice> Transport for UsbTower<D> {
    fn now(&self) -> Duration {
        self.device.now()
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.device.write(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Vec<u8>> {
        self.device.read(timeout)
    }

    fn set_speed(&mut self, speed: Speed) -> io::Result<()> {
        let code = (speed.baud() / 300) as u16;
        self.command(SET_TRANSMIT_SPEED, code)?;
        self.command(SET_RECEIVE_SPEED, code)?;
        // At 4800 baud the tower would use 76 kHz, which the RCX does not see.
        self.command(SET_CARRIER, CARRIER_KHZ)
    }

    fn top_speed(&self) -> Speed {
        Speed::FastWithParity
    }

    fn echoes(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod model;
