//! Running a brick: instructions, interrupts, sleep and standby.

use h8_asm::Address;

use super::Brick;
use crate::chip::vector;
use crate::cpu::{Bus, Exit};
use crate::{EventKind, Fault, States};

/// Why a brick returned to its caller, short of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It ran for as long as it was asked to.
    Time,
    /// It is about to run the instruction at a breakpoint. It will do so when it next runs.
    Breakpoint(Address),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Running,
    AtBreakpoint,
    /// The CPU waits for an interrupt.
    Asleep,
    /// The clock has stopped, and will take this long to start.
    Standby(States),
    /// The clock will be steady at this moment.
    Waking(States),
    Dead(Fault),
}

impl Brick {
    /// Runs until `end` on its clock, and on to the end of the instruction under way.
    ///
    /// After a fault only its clock runs, and every call returns that fault.
    pub fn run_until(&mut self, end: States) -> Result<Stop, Fault> {
        let end = end.min(States::NEVER);
        if let Some(fault) = self.fault() {
            self.cpu.now = self.cpu.now.max(end);
            return Err(fault);
        }
        while self.cpu.now < end {
            let exit = self.advance(end, false);
            if let Some(stop) = self.follow(exit)? {
                return Ok(stop);
            }
        }
        Ok(Stop::Time)
    }

    /// Runs for `span`.
    pub fn run_for(&mut self, span: States) -> Result<Stop, Fault> {
        self.run_until(self.cpu.now + span)
    }

    /// Runs one instruction, or enters one interrupt. A sleeping CPU gets a second to wake.
    pub fn step(&mut self) -> Result<Stop, Fault> {
        let end = self.cpu.now + States::SECOND;
        loop {
            if let Some(fault) = self.fault() {
                return Err(fault);
            }
            let exit = self.advance(end, true);
            self.follow(exit)?;
            if exit.is_some() || self.cpu.now >= end {
                return Ok(Stop::Time);
            }
        }
    }

    /// Does the next thing, not beyond `end`. Returns `None` if the CPU only waited.
    fn advance(&mut self, end: States, single: bool) -> Option<Exit> {
        let (cpu, board) = (&mut self.cpu, &mut self.board);
        board.catch_up(cpu.now);
        if let Some(awake) = board.take_ram_switch() {
            cpu.memory.set_external_ram_awake(awake);
        }
        let request = board.request(!cpu.accepts_interrupts());
        match (self.activity, request) {
            (Activity::AtBreakpoint, _) => {
                self.activity = Activity::Running;
                return Some(cpu.step(board));
            }
            (Activity::Running | Activity::Asleep, Some(vector::RESET)) => self.reset(),
            (Activity::Running | Activity::Asleep, Some(vector)) => {
                self.activity = Activity::Running;
                board.acknowledge(vector, cpu.now);
                return Some(cpu.take_interrupt(board, vector));
            }
            (Activity::Running, None) if single => return Some(cpu.step(board)),
            (Activity::Running, None) => {
                let attention = board.next_attention(cpu.flags.masked()).min(end);
                return Some(cpu.execute(board, attention.max(cpu.now + States(1))));
            }
            (Activity::Asleep, None) => {
                let until = board.due().min(end);
                self.time_asleep += until - cpu.now;
                cpu.now = until;
            }
            (Activity::Standby(delay), Some(_)) => {
                self.activity = Activity::Waking(cpu.now + delay)
            }
            (Activity::Waking(ready), _) if ready <= cpu.now => {
                board.stop_devices(cpu.now);
                board.log.push(cpu.now, EventKind::Power(true));
                self.activity = Activity::Asleep;
            }
            (Activity::Waking(ready), _) => cpu.now = ready.min(end),
            (Activity::Standby(_), None) | (Activity::Dead(_), _) => cpu.now = end,
        }
        None
    }

    fn follow(&mut self, exit: Option<Exit>) -> Result<Option<Stop>, Fault> {
        match exit {
            None | Some(Exit::Deadline) => {}
            Some(Exit::Sleep) => self.fall_asleep(),
            Some(Exit::Breakpoint) => {
                self.activity = Activity::AtBreakpoint;
                return Ok(Some(Stop::Breakpoint(Address(self.cpu.pc))));
            }
            Some(Exit::Fault(fault)) => {
                self.activity = Activity::Dead(fault);
                return Err(fault);
            }
        }
        Ok(None)
    }

    fn fall_asleep(&mut self) {
        self.activity = match self.board.standby_wake_up_time() {
            Some(delay) => {
                self.board.stop_devices(self.cpu.now);
                self.board.log.push(self.cpu.now, EventKind::Power(false));
                Activity::Standby(delay)
            }
            None => Activity::Asleep,
        };
    }

    pub(super) fn reset(&mut self) {
        self.board.reset(self.cpu.now);
        self.cpu.reset();
        self.activity = Activity::Running;
    }
}
