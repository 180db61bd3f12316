//! Thresholds of joins in dense blocks.

/// The values of a full page of a table.
pub(crate) const PAGE_VALUES: usize = 1 << 15;
/// Scratch space that has held more rows than this is not kept for the next join.
pub(crate) const MAX_KEPT_GROUP_ROWS: usize = 1 << 18;
/// Unpacking this many small tiles takes longer than memory does to answer.
pub(crate) const LOOKAHEAD: usize = 24;
/// So few tiles stay in the cache in any order.
pub(crate) const FEW_TILES: usize = 1 << 12;
/// Smaller joins are not worth starting threads for.
pub(crate) const MIN_PARALLEL_ROWS: usize = 1 << 17;
/// Groups are dealt out in this many tasks whatever the threads, so that tiles come in one order.
pub(crate) const TASKS: usize = 32;
/// About the multiplications in a panel: the rows of a large product that are done in one go.
pub(crate) const PANEL_WORK: usize = 1 << 21;

/// How many of the `available` bits to add to the `block` bits, so that the groups of a table fit
/// a core's cache. Constraints leave most keys unused, so that aims at only a thousand rows.
pub(crate) fn split_bits(rows: usize, block: u32, available: u32) -> u32 {
    let wanted = if rows < 1 << 16 { 0 } else { rows.ilog2() - 10 };
    wanted.saturating_sub(block).min(available.saturating_sub(6))
}

/// On how many bits a join of `rows` can be split, if each piece takes time for `repeated` rows.
pub(crate) fn spare_bits(rows: usize, repeated: usize) -> u32 {
    (rows / repeated.max(1) / 4).checked_ilog2().unwrap_or(0)
}

/// The rows to prepare for, from a table of `rows`. The `estimate` knows nothing of slices.
pub(crate) fn expected_rows(estimate: usize, rows: usize) -> usize {
    estimate.min(rows.saturating_mul(8))
}

/// Whether a matrix is large and full enough to be kept without a key for each entry.
pub(crate) fn suits_tiles(cells: usize, zeros: usize) -> bool {
    cells >= 32 && 3 * zeros <= cells
}

/// Whether a block's right factor is too empty to be laid out as a matrix.
pub(crate) fn is_sparse_block(cells: usize, entries: usize) -> bool {
    cells > 8 * entries + 256
}

/// Whether the matrix kernel repays laying out the left factor too, which has so many `entries`.
pub(crate) fn suits_kernel([height, depth, width]: [usize; 3], entries: usize) -> bool {
    height.min(depth) >= 2 && width >= 4 && height * depth <= 4 * entries
}
