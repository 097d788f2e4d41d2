//! Looks into a brick over infrared while its program runs: containers, sensors and the data log.

use std::fmt::Write;
use std::ops::Range;

use compiler::catalogue::SensorType;
use compiler::{Constant, Firmware, Options, Program, Variable};
use h8_asm::Address;
use runtime::inspect::{self, LogEntry, LogValue, Place, Probe};
use runtime::{Port, Sensor};
use tower::{Error, Link, Transport};

use crate::Session;
use crate::debugger::between_stores;

/// One request reads so much, all from one moment. No value is split between two.
const READ_BYTES: usize = 64;
/// Skipping this many bytes costs as much as another request.
const LARGEST_GAP: usize = 10;

/// Finds the build of a program that the brick holds. `built` is the usual one.
pub fn firmware_on_brick<T: Transport>(
    link: &mut Link<T>,
    program: &Program,
    built: Firmware,
) -> Result<Firmware, Error> {
    let others = [Options::Unoptimised, Options::Debug].into_iter();
    let others = others.filter_map(|options| compiler::build(program, &options).ok());
    for firmware in [built].into_iter().chain(others) {
        match link.expect_program(&firmware.image) {
            Ok(()) => return Ok(firmware),
            Err(Error::OtherProgram) => {}
            Err(error) => return Err(error),
        }
    }
    Err(Error::OtherProgram)
}

/// A value that can be watched.
#[derive(Clone, Debug)]
pub struct Gauge {
    /// A container's name, `name[index]` for an element of an array, or such as `light 2`.
    pub name: String,
    /// The same without the index.
    pub group: String,
    bytes: Range<usize>,
    decoder: Decoder,
}

#[derive(Clone, Debug)]
enum Decoder {
    Container(compiler::ContainerType),
    Sensor(Probe, SensorType),
}

impl Gauge {
    /// Every container, element of an array and sensor of a program.
    pub fn all(firmware: &Firmware) -> Vec<Self> {
        let containers = firmware.containers.iter().flat_map(Self::of_container);
        let ports = Port::ALL.into_iter().zip(firmware.sensors);
        let sensors = ports.filter_map(|(port, ty)| Self::of_sensor(firmware, port, ty?));
        containers.chain(sensors).collect()
    }

    fn of_container(variable: &Variable) -> impl Iterator<Item = Self> {
        (0..variable.length.unwrap_or(1)).map(move |index| {
            let start = usize::from(variable.address) + index * variable.ty.bytes();
            Self {
                name: match variable.length {
                    Some(_) => format!("{}[{index}]", variable.name),
                    None => variable.name.clone(),
                },
                group: variable.name.clone(),
                bytes: start..start + variable.ty.bytes(),
                decoder: Decoder::Container(variable.ty),
            }
        })
    }

    fn of_sensor(firmware: &Firmware, port: Port, ty: SensorType) -> Option<Self> {
        let sensor = match ty {
            SensorType::Raw => Sensor::Raw,
            SensorType::Touch => Sensor::Touch,
            SensorType::Light => Sensor::Light,
            SensorType::Temperature => Sensor::Temperature,
            SensorType::Rotation => Sensor::Rotation,
        };
        let probe = Probe::new(port, sensor);
        let start = match &probe.place {
            Place::Register(address) => usize::from(*address),
            Place::Variable(symbol) => firmware.symbol(symbol)?.into(),
        };
        let name = format!("{} {}", ty.name(), port.number());
        Some(Self {
            group: name.clone(),
            name,
            bytes: start..start + probe.bytes,
            decoder: Decoder::Sensor(probe, ty),
        })
    }

    fn decode(&self, bytes: &[u8]) -> Constant {
        match &self.decoder {
            Decoder::Container(ty) => ty.decode(bytes).expect("a gauge spans one value"),
            Decoder::Sensor(probe, SensorType::Touch) => (probe.value(bytes) != 0.0).into(),
            Decoder::Sensor(probe, SensorType::Temperature) => (probe.value(bytes) as f32).into(),
            Decoder::Sensor(probe, _) => (probe.value(bytes) as i32).into(),
        }
    }
}

impl Session {
    /// The present value of each gauge on the first robot, from its memory and not over infrared.
    pub fn gauges(&self, gauges: &[Gauge]) -> Vec<Constant> {
        let brick = match self.firmware() {
            Some(firmware) => between_stores(firmware, self.brick()),
            None => return Vec::new(),
        };
        let bytes =
            |gauge: &Gauge| brick.peek(Address(gauge.bytes.start as u16), gauge.bytes.len());
        gauges
            .iter()
            .map(|gauge| gauge.decode(&bytes(gauge)))
            .collect()
    }
}

/// The present value of each gauge, in as few requests as possible.
pub fn read<T: Transport>(link: &mut Link<T>, gauges: &[Gauge]) -> Result<Vec<Constant>, Error> {
    let mut order: Vec<usize> = (0..gauges.len()).collect();
    order.sort_by_key(|&index| gauges[index].bytes.start);
    let mut requests: Vec<(Range<usize>, Vec<usize>)> = Vec::new();
    for index in order {
        let bytes = &gauges[index].bytes;
        match requests.last_mut() {
            Some((span, members))
                if bytes.start <= span.end + LARGEST_GAP
                    && bytes.end <= span.start + READ_BYTES =>
            {
                span.end = span.end.max(bytes.end);
                members.push(index);
            }
            _ => requests.push((bytes.clone(), vec![index])),
        }
    }
    let mut values = vec![Constant::Int(0); gauges.len()];
    for (span, members) in requests {
        let memory = link.read_memory(Address(span.start as u16), span.len())?;
        for index in members {
            let gauge = &gauges[index];
            let bytes = &memory[gauge.bytes.start - span.start..gauge.bytes.end - span.start];
            values[index] = gauge.decode(bytes);
        }
    }
    Ok(values)
}

/// Fetches the data log, or `None` if the program keeps none. `progress` gets the bytes fetched
/// and their total, and returns whether to go on.
pub fn upload<T: Transport>(
    link: &mut Link<T>,
    firmware: &Firmware,
    progress: &mut dyn FnMut(usize, usize) -> bool,
) -> Result<Option<Vec<LogEntry>>, Error> {
    let places = [inspect::LOG_START, inspect::LOG_BYTES].map(|name| firmware.symbol(name));
    let [Some(start), Some(count)] = places else {
        return Ok(None);
    };
    let count = link.read_memory(count, 2)?;
    let total = usize::from(u16::from_be_bytes([count[0], count[1]])).min(firmware.budget.free);
    let mut bytes = Vec::new();
    while bytes.len() < total {
        if !progress(bytes.len(), total) {
            return Err(Error::Cancelled);
        }
        let length = READ_BYTES.min(total - bytes.len());
        bytes.extend(link.read_memory(start.offset(bytes.len() as i32), length)?);
    }
    Ok(Some(inspect::log_entries(&bytes)))
}

/// A data log as CSV: the time, and a column for each series. Entries of one moment share a row.
pub fn log_to_csv(firmware: &Firmware, entries: &[LogEntry]) -> String {
    let columns = firmware.log_series.len();
    let mut rows: Vec<(u32, Vec<String>)> = Vec::new();
    for entry in entries
        .iter()
        .filter(|entry| usize::from(entry.series) < columns)
    {
        let column = usize::from(entry.series);
        let fits = |(time, cells): &(u32, Vec<String>)| {
            *time == entry.milliseconds && cells[column].is_empty()
        };
        if !rows.last().is_some_and(fits) {
            rows.push((entry.milliseconds, vec![String::new(); columns]));
        }
        let row = rows.len() - 1;
        rows[row].1[column] = match entry.value {
            LogValue::Int(whole) => whole.to_string(),
            LogValue::Float(x) => x.to_string(),
        };
    }
    let mut csv = String::from("seconds");
    for series in &firmware.log_series {
        let _ = write!(csv, ",{}", files::csv_text(&series.name));
    }
    for (time, cells) in rows {
        let _ = write!(
            csv,
            "\n{}.{:03},{}",
            time / 1000,
            time % 1000,
            cells.join(",")
        );
    }
    csv + "\n"
}
