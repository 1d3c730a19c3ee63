//! Co-simulation of many vectors, and its results as text and JUnit XML.
