//! MSO problems on edge-coloured graphs, and their reduction to simple graphs.
