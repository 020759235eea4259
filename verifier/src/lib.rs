//! An independent checker for qgt certificates.
