//! Reads users' files as they save them, and writes files without losing any.
