//! Watching and uploading.
