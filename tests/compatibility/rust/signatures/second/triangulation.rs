use std::fmt::Debug;
use std::hash::Hash;

use triangulation::formats::{self, Item};
use triangulation::{Complex, Error, Faces, Move, Simplifier, Skeleton, Triangulation};

implements!(Complex: Clone + Debug + Eq + Send + Sync);
implements!(Faces<'static>:
    Clone + Copy + Debug + Send + Sync + From<&'static Skeleton> + From<&'static Complex>);
implements!(Move: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Simplifier: Clone + Debug + Send + Sync);

const _: usize = triangulation::MAX_COMPLEX_FACES;
const _: &[Move] = Move::ALL;
const _: [Move; 6] =
    [Move::TwoThree, Move::ThreeTwo, Move::TwoZero, Move::Collapse, Move::Layer, Move::Shell];
const _: fn(Item) -> Option<Complex> = |item| item.complex;

const _: fn(&Complex) -> usize = Complex::dimension;
const _: fn(&Complex, usize) -> usize = Complex::face_count;
const _: fn(&Complex) -> Vec<usize> = Complex::face_counts;
const _: fn(&Complex) -> &[String] = Complex::labels;
const _: fn(&Complex, usize, usize) -> &[u32] = Complex::vertices;
const _: fn(&Complex, &[u32]) -> Option<usize> = Complex::face_on;
const _: fn(&Complex, usize, usize) -> String = Complex::name;
const _: fn(&Complex, &str) -> Option<(usize, usize)> = Complex::face_named;
const _: fn(&Complex) -> Vec<(usize, usize)> = Complex::maximal_faces;
const _: fn(&Complex) -> Vec<Vec<u32>> = Complex::components;
const _: fn(&Complex) -> Error = Complex::lacks_gluings;
const _: fn(&Triangulation) -> Result<Triangulation, Error> = Triangulation::coned;
const _: fn(Faces<'static>) -> Option<&'static Skeleton> = Faces::skeleton;
const _: fn(Faces<'static>) -> Option<&'static Complex> = Faces::complex;
const _: fn(Faces<'static>) -> usize = Faces::dimension;
const _: fn(Faces<'static>, usize) -> usize = Faces::count;
const _: fn(Faces<'static>) -> Vec<usize> = Faces::counts;
const _: fn(Faces<'static>, usize, usize) -> String = Faces::name;
const _: fn(Faces<'static>, &str) -> Option<(usize, usize)> = Faces::named;
const _: fn(Faces<'static>, usize, usize) -> bool = Faces::is_self_identified;
const _: fn(Faces<'static>) -> bool = Faces::is_cell_complex;
const _: fn(Faces<'static>) -> Vec<usize> = Faces::reversed;
const _: fn(&[Vec<String>]) -> Item = formats::read_facets;
const _: fn(&str) -> Item = formats::read_polymake_item;
const _: fn(&str, &Triangulation) -> Option<Vec<u8>> = formats::read_census_angles;
const _: fn(&Triangulation, u64) -> Result<Triangulation, Error> = Triangulation::simplified;
const _: fn(&Triangulation, u64, &dyn Fn() -> bool) -> Result<Triangulation, Error> =
    Triangulation::simplified_until;
const _: fn(&Triangulation, &Skeleton, u64) -> Result<Simplifier, Error> = Simplifier::new;
const _: fn(&Simplifier, u64) -> Simplifier = Simplifier::fork;
const _: fn(&Simplifier) -> usize = Simplifier::size;
const _: fn(&Simplifier) -> Triangulation = Simplifier::triangulation;
const _: fn(&mut Simplifier) = Simplifier::descend;
const _: fn(&mut Simplifier, &dyn Fn() -> bool) = Simplifier::simplify;
const _: fn(&mut Simplifier, usize, &dyn Fn() -> bool) = Simplifier::search;
const _: fn(&mut Simplifier) = Simplifier::kick;
const _: fn(&mut Simplifier, Move) -> bool = Simplifier::make;
