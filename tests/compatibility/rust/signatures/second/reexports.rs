//! Each layer passes on the engine's types.

macro_rules! reexports_the_engine {
    ($($layer:ident),+) => {$(
        const _: fn(mso_engine::Given<u32>) -> $layer::Given<u32> = |same| same;
        const _: fn(mso_engine::Marginals<u32, u8>) -> $layer::Marginals<u32, u8> = |same| same;
        const _: fn(mso_engine::Probabilities<u32>) -> $layer::Probabilities<u32> = |same| same;
        const _: fn(mso_engine::Ranked<u32>) -> $layer::Ranked<u32> = |same| same;
        const _: fn(mso_engine::Samples<u32>) -> $layer::Samples<u32> = |same| same;
        implements!(f64: $layer::Exact);
    )+};
}

reexports_the_engine!(graph_mso, coloured, tri_mso);
