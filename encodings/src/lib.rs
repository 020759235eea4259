//! SAT and ILP encodings for qgt (internal: no stable API).
