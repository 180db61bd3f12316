//! The names of arcs, no two of which are the same.

use rustc_hash::FxHashMap;

use super::Graph;
use super::labels::Interner;

/// What joins the parts of a name.
const MARKS: [char; 3] = ['-', ':', '#'];

impl Graph {
    /// An arc as `u-v`, or `u-v:red` if it has a colour. Of parallel arcs in one colour, the
    /// second is `u-v#2` and so on. Where that would give two arcs one name, their labels are put
    /// in brackets: `(a-b)-c` and `a-(b-c)`. The first call takes near-linear time.
    ///
    /// # Panics
    /// If there is no such arc.
    pub fn arc_name(&self, arc: usize) -> String {
        let renamed = self.arcs.renamed.get_or_init(|| self.renamed_arcs()).get(&arc);
        renamed.map_or_else(|| self.joined_name(arc, false), String::clone)
    }

    fn joined_name(&self, arc: usize, has_brackets: bool) -> String {
        let (u, v) = self.arcs()[arc];
        let (u, v) = (self.label(u as usize), self.label(v as usize));
        let colour = self.colour(arc).map(|colour| (":", self.colours.get(colour)));
        let mut name = String::new();
        for (mark, part) in [("", &*u), ("-", &*v)].into_iter().chain(colour) {
            let [open, close] =
                if has_brackets && part.contains(MARKS) { ["(", ")"] } else { ["", ""] };
            name.extend([mark, open, part, close]);
        }
        match self.arcs.rank(arc) {
            0 => name,
            rank => format!("{name}#{}", rank + 1),
        }
    }

    /// Each arc whose plain name would be shared, with one that no other has.
    fn renamed_arcs(&self) -> FxHashMap<usize, String> {
        let has_marks = (0..self.node_count()).any(|node| self.label(node).contains(MARKS))
            || self.colour_names().any(|colour| colour.contains('#'));
        let (mut taken, mut renamed) = (Interner::default(), FxHashMap::default());
        if !has_marks {
            return renamed;
        }
        let names = (0..self.arcs().len()).map(|arc| taken.intern(&self.joined_name(arc, false)));
        let names: Vec<_> = names.collect();
        let mut uses = vec![0u32; taken.len()];
        names.iter().for_each(|&name| uses[name] += 1);
        for arc in (0..names.len()).filter(|&arc| uses[names[arc]] > 1) {
            let mut name = self.joined_name(arc, true);
            while taken.find(&name).is_some() {
                name = format!("({name})");
            }
            taken.intern(&name);
            renamed.insert(arc, name);
        }
        renamed
    }
}
