//! Decide, optimise and evaluate MSO problems on simple graphs.
