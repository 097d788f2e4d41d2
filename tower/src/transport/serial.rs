//! The serial tower, on a real port or behind a USB adapter.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use serialport::{Parity, SerialPort};

use super::{Speed, Transport, WRITE_TIMEOUT, read_some};

pub(crate) struct SerialTower {
    port: Box<dyn SerialPort>,
    opened: Instant,
}

impl SerialTower {
    pub(crate) fn open(path: &str) -> io::Result<Self> {
        let port = serialport::new(path, Speed::Rom.baud())
            .parity(Parity::Odd)
            .open()
            .map_err(|error| match error.kind() {
                // This is how the crate reports a port that another program has locked.
                serialport::ErrorKind::NoDevice if cfg!(unix) => io::ErrorKind::ResourceBusy.into(),
                _ => io::Error::from(error),
            })?;
        Ok(Self {
            port,
            opened: Instant::now(),
        })
    }
}

impl Transport for SerialTower {
    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.set_timeout(WRITE_TIMEOUT)?;
        self.port.write_all(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Vec<u8>> {
        self.port.set_timeout(timeout)?;
        read_some(&mut self.port)
    }

    fn set_speed(&mut self, speed: Speed) -> io::Result<()> {
        self.port.set_baud_rate(speed.baud())?;
        let parity = match speed.has_parity() {
            true => Parity::Odd,
            false => Parity::None,
        };
        Ok(self.port.set_parity(parity)?)
    }

    fn top_speed(&self) -> Speed {
        Speed::Fast
    }

    fn echoes(&self) -> bool {
        true
    }
}
