//! Adaptive quantitative group testing with two defectives.
