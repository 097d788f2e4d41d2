//! Work on another thread, which wakes the window when it is done.

use std::sync::mpsc::{Receiver, channel};

use egui::Context;

pub struct Job<T>(Receiver<T>);

impl<T: Send + 'static> Job<T> {
    pub fn spawn(context: &Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            if sender.send(work()).is_ok() {
                context.request_repaint();
            }
        });
        Self(receiver)
    }

    pub fn result(&self) -> Option<T> {
        self.0.try_recv().ok()
    }
}
