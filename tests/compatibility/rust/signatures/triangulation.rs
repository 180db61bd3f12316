use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Mul;

use triangulation::{
    Error, Gluing, Perm, Skeleton, Subface, Triangulation, VertexLink, VertexSequence, families,
    formats,
};

implements!(Error: Clone + Debug + Eq + std::error::Error + Send + Sync);
implements!(formats::Item: Clone + Debug + Eq + Send + Sync);
implements!(Perm:
    Clone + Copy + Debug + Eq + Ord + Hash + Send + Sync + Mul<Output = Perm> + Display);
implements!(VertexSequence:
    Clone + Copy + Default + Eq + Hash + Send + Sync + Ord + Display + Debug);
implements!(VertexLink: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Skeleton: Clone + Debug + Send + Sync);
implements!(Subface: Clone + Copy + Debug + Eq + Ord + Hash + Send + Sync);
implements!(Gluing: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Triangulation: Clone + Debug + Eq + Hash + Send + Sync);

const _: fn(&Error) -> bool = Error::is_beyond_limit;

const _: fn(u64, u64) -> Result<Triangulation, Error> = families::layered_solid_torus;
const _: fn(u64, u64) -> Result<Triangulation, Error> = families::lens_space;
const _: fn(usize, bool) -> Result<Triangulation, Error> = families::layered_loop;
const _: fn(&str) -> Result<Triangulation, Error> = families::punctured_torus_bundle;
const _: fn(usize) -> Result<Triangulation, Error> = families::sphere;
const _: fn(usize) -> Result<Triangulation, Error> = families::simplex_boundary;
const _: fn(usize) -> Result<Triangulation, Error> = families::orientable_surface;
const _: fn(usize) -> Result<Triangulation, Error> = families::non_orientable_surface;
const _: fn(&str) -> Result<Triangulation, Error> = formats::read_dehydration;
const _: fn(&str) -> Vec<formats::Item> = formats::read_facet_lists;
const _: fn(&str) -> Result<Triangulation, Error> = formats::read_polymake;
const _: fn(&str) -> Vec<formats::Item> = formats::read_regina;

const _: fn(&Triangulation) -> Result<String, Error> = Triangulation::canonical_signature;
const _: fn(&str, usize) -> Result<Triangulation, Error> = Triangulation::from_signature;
const _: fn(&Triangulation) -> String = Triangulation::signature;

const _: fn(&str, usize) -> Result<Triangulation, Error> = formats::read_suffixed_signature;
const _: fn(&str) -> Vec<formats::Item> = formats::read_snappea;
const _: fn(&Triangulation, &str) -> Result<String, Error> = formats::write_snappea;
const _: fn(&str) -> Vec<formats::Item> = formats::read_source;
const _: fn(&str) -> bool = formats::is_gluing_table_header;
const _: fn(&str) -> Vec<formats::Item> = formats::read_gluing_tables;
const _: fn(&Triangulation) -> String = formats::write_gluing_table;
const _: usize = triangulation::MAX_DIMENSION;
const _: fn(usize) -> usize = triangulation::max_size;

const _: fn(&Triangulation, usize, VertexSequence) -> Option<Triangulation> =
    Triangulation::pachner_move;

const _: fn(Vec<usize>) -> Option<Perm> = Perm::new;
const _: fn(usize) -> Perm = Perm::identity;
const _: fn(Perm) -> usize = Perm::degree;
const _: fn(Perm, usize) -> usize = Perm::apply;
const _: fn(Perm) -> VertexSequence = Perm::images;
const _: fn(Perm) -> Perm = Perm::inverse;
const _: fn(Perm) -> bool = Perm::is_even;

const _: fn(usize, usize, usize, u64) -> Result<Triangulation, Error> = Triangulation::random;
const _: fn(&Triangulation, u64) -> Triangulation = Triangulation::randomly_relabelled;
const _: fn(&Triangulation, usize, u64) -> Option<Triangulation> =
    Triangulation::random_pachner_move;

const _: fn(Vec<usize>) -> Option<VertexSequence> = VertexSequence::new;
const _: fn(&str) -> Option<VertexSequence> = VertexSequence::from_digits;
const _: fn(VertexSequence) -> usize = VertexSequence::len;
const _: fn(VertexSequence) -> bool = VertexSequence::is_empty;

const _: fn(&Skeleton, u32) -> Result<Vec<usize>, Error> = Skeleton::betti_numbers;

const _: fn(VertexLink) -> i64 = VertexLink::euler_characteristic;

const _: fn(&Skeleton) -> Vec<VertexLink> = Skeleton::vertex_links;
const _: fn(&Skeleton) -> Result<(), Error> = Skeleton::check_valid;
const _: fn(&Skeleton) -> usize = Skeleton::dimension;
const _: fn(&Skeleton, usize) -> usize = Skeleton::face_count;
const _: fn(&Skeleton) -> Vec<usize> = Skeleton::face_counts;
const _: fn(&Skeleton, usize, usize) -> (usize, VertexSequence) = Skeleton::first_appearance;
const _: fn(&Skeleton, usize, VertexSequence) -> Option<usize> = Skeleton::face_at;
const _: fn(&Skeleton, usize, usize) -> String = Skeleton::name;
const _: fn(&Skeleton, &str) -> Option<(usize, usize)> = Skeleton::face_named;
const _: fn(&Skeleton, usize, usize) -> bool = Skeleton::is_self_identified;
const _: fn(&Skeleton) -> Option<(usize, usize)> = Skeleton::first_self_identified;
const _: fn(&Skeleton, usize, usize) -> bool = Skeleton::is_boundary;
const _: fn(&Skeleton, usize, usize) -> Vec<(usize, usize)> = Skeleton::subface_pairs;

const _: fn(usize, usize, Vec<Gluing>) -> Result<Triangulation, Error> =
    Triangulation::from_gluings;
const _: fn(&Triangulation) -> usize = Triangulation::dimension;
const _: fn(&Triangulation) -> usize = Triangulation::size;
const _: fn(&Triangulation, usize, usize) -> Option<(usize, Perm)> = Triangulation::adjacent;
const _: fn(&Triangulation) -> Vec<Vec<usize>> = Triangulation::components;
const _: fn(&Triangulation) -> bool = Triangulation::is_orientable;
const _: fn(&Triangulation) -> Skeleton = Triangulation::skeleton;
const _: fn(&Triangulation, &[(usize, Perm)]) -> Result<Triangulation, Error> =
    Triangulation::relabelled;
