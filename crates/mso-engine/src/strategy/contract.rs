//! Thresholds of joining tables, and of sweeping their record.

/// Pairs of rows are handed on in batches of this many, which stay in a core's cache.
pub(crate) const BATCH: usize = 1 << 12;
/// The most pairs kept for one join pattern that recurs, and the most bytes for all such patterns.
pub(crate) const MAX_KEPT_PAIRS: usize = 1 << 23;
pub(crate) const MAX_KEPT_BYTES: usize = 1 << 30;

/// Keeping a join pattern's pairs costs about as much as pairing twice. In a short plan a join pattern that comes
/// again seldom has the same rows.
pub(crate) fn recurs(uses: u32, instructions: usize) -> bool {
    uses >= 3 && instructions >= 64
}

/// Large tables often differ each time, so their pairs are kept only once the same rows come again.
pub(crate) const MAX_ROWS_KEPT_AT_ONCE: usize = 1 << 9;

/// Whether a join pattern that recurs so often is better served by its kept pairs than by pruning its rows.
pub(crate) fn prefers_reuse(uses: u32, rows: usize) -> bool {
    uses >= 32 && rows <= 1 << 15
}

/// The pieces of a paired join. Each row of the smaller table stands for many pairs.
pub(crate) fn pieces_of_join([a, b]: [usize; 2]) -> usize {
    let pieces = (a.max(b) + 16 * a.min(b)) >> 12;
    if pieces < 4 { 1 } else { pieces.next_power_of_two().min(1 << 10) }
}

/// Whether to list the partners for every value of the columns that decide them, which have so many
/// `bits`. Most values must recur, and the list must fit the cache.
pub(crate) fn suits_partner_table(bits: u32, rows: usize, partners: usize) -> bool {
    bits <= 14 && rows >= 256.max(4 << bits) && partners << bits <= 1 << 17
}

/// Rows whose pairs are known go to the threads this many at a time.
pub(crate) const TASK_ROWS: usize = 1 << 13;

/// Traces are cleared of dead ends past these bytes, or sooner if memory is short.
pub(crate) const MIN_COLLECTED_BYTES: usize = 64 << 20;
/// But only once they have doubled since the last time, and grown by this much.
pub(crate) const MIN_TRACE_GROWTH: usize = 1 << 18;
/// Longer counts are multiplied by a method that is not quadratic.
pub(crate) const MAX_SCHOOLBOOK_WORDS: usize = 64;
/// An ordered counter with this many states is taken for a size bound.
pub(crate) const MIN_BOUND_STATES: usize = 6;

/// Whether a join of this many rows is best done in dense blocks. Setting them up takes a few
/// microseconds; and only on large tables do they beat pairs that are already known.
pub(crate) fn suits_blocks(rows: usize, recurs: bool, instructions: usize) -> bool {
    rows > if recurs && instructions >= 256 { 1 << 13 } else { 128 }
}

/// Blocks copy values freely. For values that own memory, that pays only in a join with many
/// products for each row, which is one that `cost`s this much more than reading its `rows`.
pub(crate) fn suits_blocks_of_large_values(cost: f32, rows: f64) -> bool {
    f64::from(cost) > 2.0 * super::plan::prices(true).read * rows
}

/// Keys of up to this many bits index a table directly. That is so for a table that fits the
/// nearest cache, and for one that is at most sixteen times the rows expected.
pub(crate) fn direct_bits(expected_rows: usize) -> u32 {
    (expected_rows.max(1).ilog2() + 4).clamp(12, 27)
}

/// Smaller tables gain more from keeping their rows, and so their pairs, than from pruning.
pub(crate) const MIN_PRUNED_ROWS: usize = 32;
/// A row is compared with at most this many survivors, the cheapest, so pruning stays linear.
pub(crate) const MAX_COMPARED: usize = 128;

/// Rows are prepared for comparing this many at a time, which stay in the nearest cache.
pub(crate) const SUMMARISED_ROWS: usize = 256;
/// A group of this many rows or fewer has no row that the others represent.
pub(crate) const MAX_UNREPRESENTED: usize = 4;

/// Whether a table's weights are remembered by cell. Otherwise each leaf asks for them again, and a
/// large one on all threads.
pub(crate) fn lists_weights(cells: u64, leaf_rows: usize) -> bool {
    cells <= (leaf_rows as u64 / 2).max(1 << 12)
        || leaf_rows < MIN_PARALLEL_WEIGHTS && cells < 1 << 20
}

/// Whether a leaf's weights are kept for the next of its pattern. Patterns recur in a long plan, and
/// on many `rows` it costs no more to multiply the weights again than to copy them.
pub(crate) fn keeps_leaf_weights(rows: usize, joins: usize, kept_bytes: usize) -> bool {
    rows <= 1 << 8 && joins >= 1 << 7 && kept_bytes < 1 << 20
}

/// A weight may take a millisecond, so these many make one task and come between two checks.
pub(crate) const WEIGHTS_BETWEEN_CHECKS: usize = 64;
/// From this many rows on, a leaf's weights are worth starting threads for, a batch at a time.
pub(crate) const MIN_PARALLEL_WEIGHTS: usize = 1 << 13;
pub(crate) const WEIGHT_BATCH: usize = 1 << 14;

/// A row with more pairs than this keeps running totals, so that a sample need not go through all.
pub(crate) const TERMS_BETWEEN_MARKS: usize = 32;

/// The rows of a stretch of tables whose values are made again on the way down. This balances them
/// against those kept between stretches; but what fits the cache is not worth making twice.
pub(crate) fn stretch_rows(all_rows: usize, largest: usize) -> usize {
    ((all_rows as f64 * largest as f64).sqrt() as usize).max(1 << 14)
}

/// The steps for each variable of one search for distances.
pub(crate) const DISTANCE_STEPS: u64 = 30;
/// Up to this many odd equations are paired off exactly. More take too long, and a table may have at
/// most so many that no leaf under it has touched.
pub(crate) const MAX_PAIRED_EQUATIONS: u32 = 12;

/// The rows of a derivation that go through its lookups together. With few columns they stay in the
/// nearest cache, and with many they take 16 MB.
pub(crate) fn derived_batch(columns: usize) -> usize {
    ((1 << 22) / (columns + 1)).clamp(1, 256)
}
