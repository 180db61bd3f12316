//! What the second release added.

mod apps;
mod coloured;
mod courcelle;
mod courcelle_draw;
mod courcelle_input;
mod graph_mso;
mod mso;
mod mso_engine;
mod reexports;
mod treewidth;
mod tri_mso;
mod triangulation;
