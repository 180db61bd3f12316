//! Monadic second-order logic: syntax, sorts, structures and evaluation by definition.
