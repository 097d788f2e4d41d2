//! Assembler, linker, disassembler and S-records for the H8/300.
