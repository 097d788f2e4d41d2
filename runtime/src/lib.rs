//! Start-up, tasks and device drivers for the LEGO RCX, in H8/300 assembly.
