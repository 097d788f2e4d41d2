//! Runs, debugs and tests compiled programs on the simulated RCX.
