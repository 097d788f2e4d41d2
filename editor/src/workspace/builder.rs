//! Compiles the program as it is edited, on a thread of its own.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use compiler::{
    BlockRef, Diagnostic, Diagnostics, Firmware, ListingLine, Options, Program, Severity,
};
use egui::Context;

/// What became of one state of the program.
pub struct Build {
    pub program: Arc<Program>,
    pub firmware: Option<Arc<Firmware>>,
    /// Errors first.
    pub problems: Diagnostics,
    /// For each block with problems, their indices.
    pub by_block: HashMap<BlockRef, Vec<usize>>,
    pub listing: Vec<ListingLine>,
}

impl Build {
    fn of(program: Arc<Program>) -> Self {
        let build = || {
            let firmware = compiler::build(&program, &Options::default())?;
            Ok((firmware.listing_lines(), Arc::new(firmware)))
        };
        let crashed = |_| {
            let help = "this is a fault of rcxlab, not of your program; save it and report it";
            Err(Diagnostic::error("the compiler stopped unexpectedly", help).into())
        };
        let (problems, listing, firmware) =
            match catch_unwind(AssertUnwindSafe(build)).unwrap_or_else(crashed) {
                Ok((listing, firmware)) => (firmware.warnings.clone(), listing, Some(firmware)),
                Err(problems) => (problems, Vec::new(), None),
            };
        let mut by_block: HashMap<_, Vec<_>> = HashMap::new();
        for (index, problem) in problems.iter().enumerate() {
            if let Some(block) = &problem.block {
                by_block.entry(block.clone()).or_default().push(index);
            }
        }
        Self {
            program,
            firmware,
            problems,
            by_block,
            listing,
        }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.problems
            .iter()
            .filter(|p| p.severity == severity)
            .count()
    }

    pub fn problems_of(&self, block: &BlockRef) -> impl Iterator<Item = &Diagnostic> + use<'_> {
        let indices = self.by_block.get(block).into_iter().flatten();
        indices.map(|&index| &self.problems[index])
    }
}

pub struct Builder {
    requests: Sender<Arc<Program>>,
    results: Receiver<Build>,
    wanted: Option<Arc<Program>>,
    latest: Option<Arc<Build>>,
}

impl Builder {
    pub fn new(context: &Context) -> Self {
        let (requests, programs) = channel();
        let (builds, results) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            while let Ok(first) = programs.recv() {
                let newest = programs.try_iter().last().unwrap_or(first);
                if builds.send(Build::of(newest)).is_ok() {
                    context.request_repaint();
                }
            }
        });
        Self {
            requests,
            results,
            wanted: None,
            latest: None,
        }
    }

    pub fn request(&mut self, program: &Arc<Program>) {
        if !self.is_wanted(program) && self.requests.send(program.clone()).is_ok() {
            self.wanted = Some(program.clone());
        }
    }

    fn is_wanted(&self, program: &Arc<Program>) -> bool {
        (self.wanted.as_ref()).is_some_and(|wanted| Arc::ptr_eq(wanted, program))
    }

    /// Takes in what the thread has finished.
    pub fn poll(&mut self) {
        if let Some(build) = self.results.try_iter().last() {
            self.latest = Some(Arc::new(build));
        }
    }

    /// The newest build, which may be a few edits old.
    pub fn latest(&self) -> Option<&Arc<Build>> {
        self.latest.as_ref()
    }

    /// The build of the program as it is now, once it is done.
    pub fn current(&self) -> Option<&Arc<Build>> {
        self.latest().filter(|build| self.is_wanted(&build.program))
    }
}
