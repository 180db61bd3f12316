//! MSO problems on triangulations, and their reduction to edge-coloured graphs.
