//! A firmware as bytes at an address, and as Motorola S-records.

use std::fmt::Write;

use crate::Address;

/// The bytes of a firmware, without gaps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    /// The address of the first byte.
    pub start: Address,
    /// The bytes.
    pub bytes: Vec<u8>,
    /// Where it starts to run.
    pub entry: Address,
}

/// Why a text is no S-record file. Lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SrecordError {
    #[error("line {line} is no S-record: it should begin with S and a digit")]
    NotARecord { line: usize },
    #[error("line {line} has a character that is no hexadecimal digit, in column {column}")]
    NotHexadecimal { line: usize, column: usize },
    #[error("line {line} is not as long as its count says")]
    WrongLength { line: usize },
    #[error("line {line} is damaged: its checksum is {found:02X}, but should be {expected:02X}")]
    BadChecksum {
        line: usize,
        found: u8,
        expected: u8,
    },
    #[error("line {line} reaches address {address:X}, beyond the RCX's 64 KB")]
    BeyondMemory { line: usize, address: u64 },
    #[error("line {line} gives address {address} another value than an earlier line did")]
    Conflict { line: usize, address: Address },
    #[error("line {line} says that there are {expected} data records, but there are {found}")]
    WrongCount {
        line: usize,
        expected: u64,
        found: u64,
    },
    #[error("line {line} gives a second, different start address")]
    SecondEntry { line: usize },
    #[error("the closing record (S9) is missing, so the file may have been cut short")]
    NoEnd,
    #[error("there are no data records (S1)")]
    Empty,
}

/// Older downloaders read at most 32 bytes a record.
const BYTES_PER_RECORD: usize = 16;
const MEMORY_BYTES: usize = 0x1_0000;
const CONTROL_Z: char = '\x1a';

impl Image {
    /// An image that starts to run at its first byte.
    pub fn new(start: Address, bytes: Vec<u8>) -> Self {
        Self {
            start,
            bytes,
            entry: start,
        }
    }

    /// The address after its last byte, which may be 0x10000.
    pub fn end(&self) -> usize {
        usize::from(self.start) + self.bytes.len()
    }

    /// Its bytes from `address` on; none if that lies outside it.
    pub fn bytes_from(&self, address: Address) -> &[u8] {
        let offset = usize::from(address).checked_sub(self.start.into());
        offset
            .and_then(|offset| self.bytes.get(offset..))
            .unwrap_or_default()
    }

    /// Writes it as S-records.
    pub fn to_srecords(&self) -> String {
        let mut text = String::new();
        write_record(&mut text, 0, Address(0), b"rcxlab");
        for (index, data) in self.bytes.chunks(BYTES_PER_RECORD).enumerate() {
            let address = self.start.offset((index * BYTES_PER_RECORD) as i32);
            write_record(&mut text, 1, address, data);
        }
        write_record(&mut text, 9, self.entry, &[]);
        text
    }

    /// Reads S-records in any order and letter case, with any line ends, blank lines and a
    /// trailing Ctrl-Z. Gaps become zeros. Without a start address, it starts at its first byte.
    pub fn from_srecords(text: &str) -> Result<Self, SrecordError> {
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches(|c: char| c == CONTROL_Z || c == '\0' || c.is_whitespace());
        let lines = text
            .lines()
            .flat_map(|line| line.trim_end_matches('\r').split('\r'));
        let mut reader = Reader {
            memory: vec![None; MEMORY_BYTES],
            data_records: 0,
            count: None,
            entry: None,
        };
        for (line, text) in (1..).zip(lines) {
            if !text.trim().is_empty() {
                reader.take(line, &Record::parse(line, text.trim())?)?;
            }
        }
        reader.finish()
    }
}

fn checksum(bytes: &[u8]) -> u8 {
    !bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte))
}

fn write_record(text: &mut String, kind: u8, address: Address, data: &[u8]) {
    let mut bytes = vec![data.len() as u8 + 3];
    bytes.extend(address.0.to_be_bytes());
    bytes.extend(data);
    bytes.push(checksum(&bytes));
    let _ = write!(text, "S{kind}");
    for byte in bytes {
        let _ = write!(text, "{byte:02X}");
    }
    text.push('\n');
}

struct Record {
    kind: u8,
    address: u64,
    data: Vec<u8>,
}

impl Record {
    fn parse(line: usize, text: &str) -> Result<Self, SrecordError> {
        let [b'S' | b's', kind @ (b'0'..=b'3' | b'5'..=b'9'), digits @ ..] = text.as_bytes() else {
            return Err(SrecordError::NotARecord { line });
        };
        let kind = kind - b'0';
        let nibbles = (3..)
            .zip(digits)
            .map(|(column, &digit)| match char::from(digit).to_digit(16) {
                Some(nibble) => Ok(nibble as u8),
                None => Err(SrecordError::NotHexadecimal { line, column }),
            })
            .collect::<Result<Vec<u8>, _>>()?;
        let (pairs, odd) = nibbles.as_chunks();
        let bytes: Vec<u8> = pairs.iter().map(|[high, low]| high << 4 | low).collect();
        let address_bytes = match kind {
            2 | 6 | 8 => 3,
            3 | 7 => 4,
            _ => 2,
        };
        if !odd.is_empty()
            || bytes.len() < address_bytes + 2
            || usize::from(bytes[0]) != bytes.len() - 1
        {
            return Err(SrecordError::WrongLength { line });
        }
        let (summed, found) = (&bytes[..bytes.len() - 1], bytes[bytes.len() - 1]);
        let expected = checksum(summed);
        if found != expected {
            return Err(SrecordError::BadChecksum {
                line,
                found,
                expected,
            });
        }
        let (address, data) = summed[1..].split_at(address_bytes);
        Ok(Self {
            kind,
            address: address.iter().fold(0, |a, &byte| a << 8 | u64::from(byte)),
            data: data.to_vec(),
        })
    }
}

struct Reader {
    memory: Vec<Option<u8>>,
    data_records: u64,
    /// The line of the count record, and what it says.
    count: Option<(usize, u64)>,
    entry: Option<Address>,
}

impl Reader {
    fn take(&mut self, line: usize, record: &Record) -> Result<(), SrecordError> {
        let checked = |address: u64| match u16::try_from(address) {
            Ok(address) => Ok(Address(address)),
            Err(_) => Err(SrecordError::BeyondMemory { line, address }),
        };
        match record.kind {
            0 => {}
            1..=3 => {
                self.data_records += 1;
                for (address, &byte) in (record.address..).zip(&record.data) {
                    let address = checked(address)?;
                    if *self.memory[usize::from(address)].get_or_insert(byte) != byte {
                        return Err(SrecordError::Conflict { line, address });
                    }
                }
            }
            5 | 6 => self.count = Some((line, record.address)),
            _ => {
                let entry = checked(record.address)?;
                if *self.entry.get_or_insert(entry) != entry {
                    return Err(SrecordError::SecondEntry { line });
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Image, SrecordError> {
        let first = self.memory.iter().position(Option::is_some);
        let last = self.memory.iter().rposition(Option::is_some);
        let (first, last) = first.zip(last).ok_or(SrecordError::Empty)?;
        match self.count {
            Some((line, expected)) if expected != self.data_records => {
                return Err(SrecordError::WrongCount {
                    line,
                    expected,
                    found: self.data_records,
                });
            }
            None if self.entry.is_none() => return Err(SrecordError::NoEnd),
            _ => {}
        }
        let start = Address(first as u16);
        let bytes = self.memory[first..=last].iter();
        Ok(Image {
            start,
            bytes: bytes.map(|byte| byte.unwrap_or(0)).collect(),
            // Tools write 0 when they know no start address.
            entry: self.entry.filter(|entry| entry.0 != 0).unwrap_or(start),
        })
    }
}
