//! Each of these paths names the very type that its home crate has.

macro_rules! reexports {
    ($user:ident from $home:ident: $($($segment:ident)::+ $(<$argument:ty>)?),+) => {$(
        const _: fn(&$home::$($segment)::+ $(<$argument>)?) -> &$user::$($segment)::+ $(<$argument>)? =
            |same| same;
    )+};
}

macro_rules! reexports_the_engine {
    ($($layer:ident),+) => {$(
        reexports!($layer from mso: Problem, Value);
        reexports!($layer from mso_engine:
            BigInt, BigRational, BigUint, Complex<f64>, Error, Explanation, Mode, Optimisation,
            Optimum<u32>, Options, Question, Slice, Solver, Witness<u32>, semiring::PrimeField);
        const _: fn(mso_engine::Site<'static, u32>) -> $layer::Site<'static, u32> = |same| same;
        const _: fn(mso::Sort) -> $layer::mso::Sort = |same| same;
        const _: fn(treewidth::Graph) -> $layer::treewidth::Graph = |same| same;
    )+};
}

reexports_the_engine!(graph_mso, coloured, tri_mso);
reexports!(coloured from graph_mso: Element, petgraph::graph::NodeIndex);
reexports!(apps from mso_engine: BigRational, BigUint, Error, Explanation, Options, Question, Slice);
reexports!(apps from tri_mso: Face, Route, triangulation::Triangulation);
reexports!(courcelle from tri_mso: Route);

const _: fn(graph_mso::Element) -> coloured::graph_mso::Element = |same| same;
const _: fn(coloured::Route) -> tri_mso::coloured::Route = |same| same;
const _: fn(triangulation::Perm) -> tri_mso::triangulation::Perm = |same| same;
const _: fn(apps::Taut) -> apps::taut::Taut = |same| same;
const _: fn(apps::Morse) -> apps::morse::Morse = |same| same;
const _: fn(apps::MorseMatching) -> apps::morse::MorseMatching = |same| same;
const _: fn(apps::MorseOutcome) -> apps::morse::MorseOutcome = |same| same;
const _: fn(apps::TuraevViro) -> apps::turaev_viro::TuraevViro = |same| same;
const _: fn(apps::Approximation) -> apps::turaev_viro::Approximation = |same| same;
const _: fn(apps::Cyclotomic) -> apps::turaev_viro::Cyclotomic = |same| same;
