//! Tests each step from the tower's device to the brick's answer, and says what to do.

use crate::line::Miss;
use crate::packet::opcode;
use crate::{Error, Link, Range, Settings, Status, System, TowerName, Transport, choose};

const QUALITY_REQUESTS: usize = 10;
/// About where LEGO's firmware shows its battery symbol.
const LOW_BATTERY_MILLIVOLTS: u16 = 6700;

/// How a step went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It works.
    Good,
    /// Downloads can work, but the user should know.
    Warning,
    /// Nothing works until this is mended. It is the last finding.
    Failed,
}

/// The result of one of the [`doctor`]'s steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What was tested, in a word.
    pub step: &'static str,
    /// How it went.
    pub verdict: Verdict,
    /// What was found.
    pub text: String,
    /// What to do, one step a line. It may be empty.
    pub advice: String,
}

impl Finding {
    fn new(step: &'static str, verdict: Verdict, text: impl ToString, advice: &str) -> Self {
        Self {
            step,
            verdict,
            text: text.to_string(),
            advice: advice.into(),
        }
    }

    fn good(step: &'static str, text: impl ToString) -> Self {
        Self::new(step, Verdict::Good, text, "")
    }

    fn failed(step: &'static str, error: &Error) -> Self {
        Self::new(step, Verdict::Failed, error, &error.advice())
    }
}

/// Tests the tower that [`choose`] gives, and the brick before it. It changes nothing on the brick.
pub fn doctor(named: Option<TowerName>, range: Range, settings: &Settings) -> Vec<Finding> {
    let chosen = match choose(named, settings) {
        Ok(chosen) => chosen,
        Err(error) => return vec![Finding::failed("tower", &error)],
    };
    let text = format!("{} ({})", chosen.name, chosen.source);
    let mut findings = vec![Finding::good("tower", text)];
    match chosen.name.open(range) {
        Ok(tower) => {
            findings.push(Finding::good("access", "it is there, free and permitted"));
            findings.extend(Link::new(tower).examine());
        }
        Err(error) => findings.push(Finding::failed("access", &error)),
    }
    findings
}

impl<T: Transport> Link<T> {
    /// The [`doctor`]'s steps from the open tower on.
    pub fn examine(&mut self) -> Vec<Finding> {
        let status = self.ping();
        let mut findings = Vec::new();
        match &status {
            Err(error @ (Error::NoEcho | Error::Unplugged(_))) => {
                return vec![Finding::failed("sending", error)];
            }
            Err(_) if !self.transport().echoes() => {}
            _ => findings.push(Finding::good("sending", "the tower sends and receives")),
        }
        match status {
            Ok(status) => {
                let text = format!("an RCX with ROM {} answers", status.rom);
                findings.extend([Finding::good("brick", text), firmware(&status)]);
                findings.extend(status.battery_millivolts.map(battery));
                let quality = self.quality();
                findings.push(quality.unwrap_or_else(|error| Finding::failed("signal", &error)));
            }
            Err(error) => findings.push(Finding::failed("brick", &error)),
        }
        findings
    }

    fn quality(&mut self) -> Result<Finding, Error> {
        let mut misses = Vec::new();
        for _ in 0..QUALITY_REQUESTS {
            misses.extend(self.attempt(opcode::ALIVE, &[], 0, 1)?.err());
        }
        let answered = QUALITY_REQUESTS - misses.len();
        let text = format!("{answered} of {QUALITY_REQUESTS} requests were answered");
        if misses.is_empty() {
            return Ok(Finding::good("signal", text));
        }
        let advice = match Miss::overall(&misses) {
            Miss::Garbled => Error::Garbled.advice(),
            _ => "move the RCX closer, and shade it and the tower from lamps and sun".into(),
        };
        Ok(Finding::new("signal", Verdict::Warning, text, &advice))
    }
}

fn firmware(status: &Status) -> Finding {
    const LEGO_BACK: &str = "to get LEGO's firmware back, download the file firm0309.lgo or \
         firm0328.lgo from LEGO's CD as you would a program";
    let (verdict, advice) = match status.system {
        System::Rom => (
            Verdict::Warning,
            format!("{}\n{LEGO_BACK}", Error::NoProgram.advice()),
        ),
        System::Rcxlab { .. } => (Verdict::Good, LEGO_BACK.into()),
        System::Other(_) => (
            Verdict::Good,
            format!("a download replaces it and its programs\n{LEGO_BACK}"),
        ),
    };
    Finding::new("firmware", verdict, status.system, &advice)
}

fn battery(millivolts: u16) -> Finding {
    let text = format!("{:.1} V", f32::from(millivolts) / 1000.0);
    if millivolts >= LOW_BATTERY_MILLIVOLTS {
        return Finding::good("battery", text);
    }
    let advice = "change the batteries: with the RCX off and within a minute, it keeps its program";
    Finding::new("battery", Verdict::Warning, text, advice)
}
