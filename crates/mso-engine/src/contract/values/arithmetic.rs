//! What a join may ask of the values of its tables.

use rayon::ThreadPool;

use super::tiles::Tile;
use crate::base::{Lists, Result};

/// The values of the tables that wait to be joined, each in some pages. A *listed* table has one, in the
/// order of its rows. A table's *depth* is the number of those above it.
pub(in crate::contract) trait ValueStack: Sync {
    fn clear(&mut self);

    /// Whether copying a value allocates.
    fn owns_memory(&self) -> bool;

    /// The number of a table's values, and their bytes.
    fn size(&self, depth: usize) -> (usize, usize);

    fn bytes_of_each(&self, depth: usize) -> usize {
        let (values, bytes) = self.size(depth);
        bytes.div_ceil(values.max(1))
    }

    /// Moves the entries of one page of a table.
    fn rearrange(&mut self, depth: usize, page: usize, placement: Placement) -> Result<()>;

    /// Moves all entries of a table into a list, and then drops those that are zero with their `keys`.
    fn list(&mut self, depth: usize, placement: Placement, keys: &mut Vec<u64>) -> Result<()>;

    /// For a join of the tables at these `depths`. Large products go to the `pool`.
    fn arithmetic<'s>(
        &'s self,
        depths: [usize; 2],
        pool: Option<&'s ThreadPool>,
    ) -> Box<dyn Arithmetic + 's>;

    /// Replaces the last two tables by the pages that were [handed in](Arithmetic::hand_in).
    fn replace_by_pages(&mut self);

    /// The same, with those pages end to end.
    fn replace_by_list(&mut self) -> Result<()>;

    /// Replaces two listed tables by the sum of products for each list of `pairs` of their rows.
    fn replace_by_sums(&mut self, pairs: &Lists<[u32; 2]>) -> Result<()>;

    /// Adds the values of the one listed table that is left to the total.
    fn add_up(&mut self);
}

/// Where the entries of some tiles go among so many `cells`. Those whose place is past them are left out.
#[derive(Clone, Copy)]
pub(in crate::contract) struct Placement<'a> {
    pub(in crate::contract) tiles: &'a [Tile],
    pub(in crate::contract) places: &'a [u32],
    pub(in crate::contract) cells: usize,
    /// Whether several may have one place, where they then add.
    pub(in crate::contract) repeats: bool,
}

/// Two matrices by where they start, and their height, depth and width.
pub(in crate::contract) struct Product {
    pub(in crate::contract) starts: [u32; 2],
    pub(in crate::contract) shape: [u32; 3],
}

/// One thread's work on the values of a join. It holds the left and the right matrices of a piece, and
/// the pages made so far.
pub(in crate::contract) trait Arithmetic: Send {
    /// Fills the matrices of one side from its table.
    fn lay_out(&mut self, side: usize, placement: Placement) -> Result<()>;

    /// Appends the products to the open page, which then has so many `values`.
    fn multiply(&mut self, products: &[Product], values: usize) -> Result<()>;

    /// Appends the left matrices, and then the right ones.
    fn keep_factors(&mut self);

    /// Extends the open page to so many `values`. Each triple has one of those, and a left and a
    /// right cell whose product is added to it.
    fn add_pairs(&mut self, triples: &[[u32; 3]], values: usize);

    /// The same for `pairs` of rows of two listed tables, and the value of each. Returns the page's bytes.
    fn add_products(&mut self, pairs: &[[u32; 2]], places: &[u32], values: usize) -> usize;

    /// How many of the open page's values at these `places` are zero.
    fn zeros(&self, places: &[u32]) -> usize;

    /// Moves the entries of the open page, and then drops those that are zero with their `keys`.
    fn list(&mut self, placement: Placement, keys: &mut Vec<u64>) -> Result<()>;

    /// Returns the bytes of its values.
    fn close_page(&mut self) -> Result<usize>;

    /// Gives up the matrices, and leaves their memory to other threads if it `is_wanted`.
    fn release_matrices(&mut self, is_wanted: bool);

    /// Leaves its pages with the stack, after those that were handed in before.
    fn hand_in(self: Box<Self>);
}
