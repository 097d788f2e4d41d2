//! Keeps a copy of unsaved work, and finds the copies that a crash has left.
//!
//! Each window has a copy `NAME.rcx.json` and beside it `NAME.lock`, which holds the path of the
//! program's own file. The system releases the lock when the window's process ends, however it ends.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use compiler::Program;

const FOLDER: &str = "unsaved";
/// The longest that a change waits to be written.
const DELAY: Duration = Duration::from_secs(1);

/// A locked place for one copy.
struct Slot {
    lock: File,
    lock_path: PathBuf,
}

impl Slot {
    fn take(lock_path: PathBuf, create: bool) -> io::Result<Self> {
        let lock = File::options()
            .read(true)
            .write(true)
            .create_new(create)
            .open(&lock_path)?;
        // On a network drive without locks, a window still writes its own copy.
        match lock.try_lock() {
            Err(fs::TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
            _ => Ok(Self { lock, lock_path }),
        }
    }

    fn new(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let now = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_nanos();
        Self::take(
            folder.join(format!("{now}-{}.lock", std::process::id())),
            true,
        )
    }

    fn copy(&self) -> PathBuf {
        self.lock_path.with_extension("rcx.json")
    }

    fn write(&mut self, program: &Program, path: Option<&Path>) -> io::Result<()> {
        let path = path.map(std::path::absolute).transpose()?;
        self.lock.set_len(0)?;
        self.lock.rewind()?;
        self.lock.write_all(
            path.as_deref()
                .and_then(Path::to_str)
                .unwrap_or_default()
                .as_bytes(),
        )?;
        files::write_atomically(self.copy(), program.to_json()).map_err(io::Error::other)
    }

    fn remove(self) {
        // What cannot be removed is offered once more, which loses nothing.
        let _ = fs::remove_file(self.copy());
        drop(self.lock);
        let _ = fs::remove_file(self.lock_path);
    }
}

/// Work that a window left behind.
pub struct Rescued {
    pub program: Program,
    /// The program's own file, if it had one.
    pub path: Option<PathBuf>,
    slot: Slot,
}

impl Rescued {
    pub fn name(&self) -> String {
        match self.path.as_ref().and_then(|path| path.file_name()) {
            Some(name) => format!("`{}`", name.display()),
            None => format!("a program of {} blocks", self.program.main.blocks.len()),
        }
    }

    pub fn discard(self) {
        self.slot.remove();
    }
}

/// The newest copy that belongs to no open window.
pub fn find(home: Option<&Path>) -> Option<Rescued> {
    let entries = fs::read_dir(home?.join(FOLDER))
        .ok()?
        .flatten()
        .map(|entry| entry.path());
    let mut locks: Vec<_> = entries
        .filter(|path| path.extension() == Some("lock".as_ref()))
        .collect();
    locks.sort();
    locks.into_iter().rev().find_map(|lock_path| {
        let slot = Slot::take(lock_path, false).ok()?;
        let program = Program::read(&files::read(slot.copy()).ok()?).ok()?;
        let mut path = String::new();
        (&slot.lock).take(1 << 16).read_to_string(&mut path).ok()?;
        let path = (!path.is_empty()).then(|| path.into());
        Some(Rescued {
            program,
            path,
            slot,
        })
    })
}

enum Order {
    Keep(Arc<Program>, Option<PathBuf>),
    Forget,
    Adopt(Slot),
}

/// Writes the copy on a thread of its own.
pub struct Autosave {
    worker: Option<(Sender<Order>, JoinHandle<()>)>,
    failures: Receiver<io::Error>,
    kept: Option<Arc<Program>>,
}

impl Autosave {
    pub fn new(home: Option<&Path>) -> Self {
        let (report, failures) = channel();
        let worker = home.map(|home| {
            let (orders, inbox) = channel();
            let folder = home.join(FOLDER);
            (
                orders,
                std::thread::spawn(move || work(&folder, &inbox, report)),
            )
        });
        Self {
            worker,
            failures,
            kept: None,
        }
    }

    fn order(&self, order: Order) {
        if let Some((orders, _)) = &self.worker {
            let _ = orders.send(order);
        }
    }

    /// Notes what is `unsaved` now. The first failure to write it comes back from a later call.
    pub fn keep(&mut self, unsaved: Option<&Arc<Program>>, path: Option<&Path>) -> io::Result<()> {
        if unsaved.map(Arc::as_ptr) != self.kept.as_ref().map(Arc::as_ptr) {
            self.kept = unsaved.cloned();
            self.order(unsaved.map_or(Order::Forget, |program| {
                Order::Keep(program.clone(), path.map(Into::into))
            }));
        }
        self.failures.try_recv().map_or(Ok(()), Err)
    }

    /// Goes on with a rescued copy, so that there is no moment without one.
    pub fn adopt(&self, rescued: Rescued) {
        self.order(Order::Adopt(rescued.slot));
    }
}

/// Waits for the last order to be carried out, also when the window is ending in a panic.
impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some((orders, thread)) = self.worker.take() {
            drop(orders);
            let _ = thread.join();
        }
    }
}

fn work(folder: &Path, orders: &Receiver<Order>, report: Sender<io::Error>) {
    let mut report = Some(report);
    let mut slot: Option<Slot> = None;
    let mut due: Option<(Instant, Arc<Program>, Option<PathBuf>)> = None;
    loop {
        let wait = due.as_ref().map_or(Duration::MAX, |due| {
            due.0.saturating_duration_since(Instant::now())
        });
        match orders.recv_timeout(wait) {
            Ok(Order::Keep(program, path)) => {
                due = Some((
                    due.map_or(Instant::now() + DELAY, |due| due.0),
                    program,
                    path,
                ))
            }
            Ok(Order::Forget) => {
                due = None;
                slot.take().into_iter().for_each(Slot::remove);
            }
            Ok(Order::Adopt(rescued)) => slot.replace(rescued).into_iter().for_each(Slot::remove),
            Err(silence) => {
                if let Some((_, program, path)) = due.take() {
                    let own = slot.take().map_or_else(|| Slot::new(folder), Ok);
                    if let Err(error) =
                        own.and_then(|own| slot.insert(own).write(&program, path.as_deref()))
                    {
                        report.take().map(|report| report.send(error));
                    }
                }
                if silence == RecvTimeoutError::Disconnected {
                    return;
                }
            }
        }
    }
}
