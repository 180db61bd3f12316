//! Thresholds of joins in dense blocks.

/// The values of a full page of a table.
pub(crate) const PAGE_VALUES: usize = 1 << 15;
/// A piece with this many entries stays in a core's cache, with its numbers and its matrices.
pub(crate) const PIECE_ENTRIES: usize = 1 << 15;
pub(crate) const MAX_PIECES: u64 = 1 << 20;
/// What every piece does again may be at most 2 to this power times its own work.
pub(crate) const MIN_LOG_SHARE_OF_PIECE: f32 = -2.0;
/// Scratch space that has grown past this is not kept for the next join.
pub(crate) const MAX_KEPT_PIECE_BYTES: usize = 32 << 20;
/// Reading this many small tiles takes longer than memory does to answer.
pub(crate) const LOOKAHEAD: usize = 12;
/// Smaller joins are not worth starting threads for.
pub(crate) const MIN_PARALLEL_ROWS: usize = 1 << 16;
/// Pieces are dealt out in this many tasks whatever the threads, so that tiles come in one order.
pub(crate) const TASKS: usize = 16;
/// About the multiplications in a panel: the rows of a large product that are done in one go.
pub(crate) const PANEL_WORK: usize = 1 << 21;

/// The logarithm of the entries that a piece counts as, from those of its larger table and of its
/// result. The result only passes through the cache, and its size is a guess.
pub(crate) fn log_piece_work(log_entries: f32, log_result: f32) -> f32 {
    log_entries.max((log_result - 2.0).min(log_entries + 3.0))
}

/// Whether so many tiles have enough `entries` to repay what each costs to read.
pub(crate) fn suits_tiles(entries: usize, tiles: usize) -> bool {
    entries >= 6 * tiles
}

/// The rows of a product that make one tile. A tile has a page to itself if the product is so deep
/// or so wide that the kernel would otherwise spend its time on packing.
pub(crate) fn tile_height([height, depth, width]: [usize; 3]) -> usize {
    if height * width <= PAGE_VALUES || depth >= 256 || width > 1024 {
        height
    } else {
        PAGE_VALUES / width
    }
}

/// A page is judged by this many of its values, and loses its zeros if they are a third of those.
pub(crate) const SAMPLED_VALUES: usize = 48;
pub(crate) fn is_mostly_zero(sampled_zeros: usize) -> bool {
    3 * sampled_zeros > SAMPLED_VALUES
}

/// Whether scanning a cell for each number `below` a bound is faster than hashing those of the `entries`.
pub(crate) fn suits_direct_cells(below: u64, entries: usize) -> bool {
    below <= (16_384 + 48 * entries as u64).min(1 << 24)
}

/// Whether the matrices of a piece are full enough to be multiplied as such. The `cells` are those of
/// the two factors and of the product, and the `entries` those of the factors.
pub(crate) fn suits_matrices(
    cells: [usize; 3],
    multiplications: usize,
    entries: [usize; 2],
) -> bool {
    let ([left, right, product], [a, b]) =
        (cells.map(|own| own as f64), entries.map(|own| own as f64));
    let pairs = multiplications as f64 * (a / left).min(1.0) * (b / right).min(1.0);
    left + right <= 16.0 * (a + b) + 4096.0
        && left + right + 2.0 * product + multiplications as f64 / 4.0
            <= 8.0 * (a + b) + 4.0 * pairs
}

/// Whether a product repays setting up the matrix kernel.
#[inline]
pub(crate) fn suits_kernel([height, depth, width]: [usize; 3]) -> bool {
    height * depth * width >= 96
}
