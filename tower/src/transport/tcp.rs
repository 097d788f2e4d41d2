//! An infrared hub on TCP, such as brickEmu's: bare bytes, each passed to everybody connected.

use std::io::{self, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::{Speed, Transport, WRITE_TIMEOUT, read_some};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

pub(crate) struct TcpTower {
    stream: TcpStream,
    opened: Instant,
}

impl TcpTower {
    pub(crate) fn open(host: &str, port: u16) -> io::Result<Self> {
        let mut connection = Err(io::ErrorKind::AddrNotAvailable.into());
        for address in (host, port).to_socket_addrs()? {
            connection =
                connection.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT));
        }
        let stream = connection?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
        Ok(Self {
            stream,
            opened: Instant::now(),
        })
    }
}

impl Transport for TcpTower {
    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Vec<u8>> {
        // A socket refuses a timeout of zero.
        let timeout = timeout.max(Duration::from_micros(1));
        self.stream.set_read_timeout(Some(timeout))?;
        read_some(&mut self.stream)
    }

    /// The hub carries no baud rate: each brick takes the bytes at its own.
    fn set_speed(&mut self, _: Speed) -> io::Result<()> {
        Ok(())
    }

    fn top_speed(&self) -> Speed {
        Speed::Fast
    }

    fn echoes(&self) -> bool {
        true
    }
}
