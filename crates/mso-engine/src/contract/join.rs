//! The one way in which rows are joined pair by pair, whatever their values are.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::pass::Pass;
use super::pieces::Paired;
use super::table::{KeptJoin, Keys, PairLists};
use crate::base::{Budget, Field, Halt, Lists, Optimisation, Result, Rows};
use crate::strategy::{self, MAX_KEPT_PAIRS};

/// Makes the values of a join's result from the pairs of rows.
pub(super) trait Fold: Sync {
    /// Those of some rows.
    type Values: Default + Send;

    /// Takes in a batch, and returns the bytes that `values` take.
    fn add(&self, values: &mut Self::Values, batch: Paired) -> Result<usize>;

    /// The values of several pieces, end to end.
    fn concatenated(&self, pass: &Pass, pieces: Vec<Self::Values>) -> Self::Values;

    /// The fields in which rows that [`thin`](Self::thin) compares may differ.
    fn compared(&self) -> Vec<Field> {
        Vec::new()
    }

    /// Drops the values of rows that are not needed, and lists those that stay unless all do. The
    /// rows are those of one piece, or all of a join that `is_kept`.
    fn thin(
        &self,
        _: &Pass,
        _: &Rows,
        _: &mut Self::Values,
        _is_kept: bool,
    ) -> Result<Option<Vec<u32>>> {
        Ok(None)
    }
}

/// A [`Fold`] that also takes a join whose pairs are known.
pub(super) trait KeptFold: Fold {
    fn of_kept(&self, pass: &Pass, kept: &Arc<KeptJoin>) -> Result<Self::Values>;
}

/// One join of a pass.
pub(crate) struct Join<'j, 'a> {
    pub(crate) pass: &'j mut Pass<'a>,
    /// Among the plan's joins.
    pub(super) position: usize,
    pub(super) pattern: u32,
}

impl Join<'_, '_> {
    /// The keys and the values of a join.
    pub(super) fn fold<F: KeptFold>(
        &mut self,
        tables: [&Keys; 2],
        fold: &F,
    ) -> Result<(Keys, F::Values)> {
        let Some(kept) = self.kept(tables)? else {
            return self.paired(tables, fold).map(|(rows, values)| (rows.into(), values));
        };
        let mut values = fold.of_kept(self.pass, &kept)?;
        let staying = fold.thin(self.pass, &kept.keys.rows, &mut values, true)?;
        Ok((
            staying.map_or_else(|| kept.keys.clone(), |rows| kept.keys.rows.select(&rows).into()),
            values,
        ))
    }

    /// The keys of a join, and the pairs that make each.
    pub(crate) fn pairs(&mut self, tables: [&Keys; 2]) -> Result<(Keys, PairLists)> {
        let (keys, listed) = self.fold(tables, &PairLister(None))?;
        Ok((keys, listed.into_lists(None)))
    }

    /// Whether the pairs of its pattern are likely to be of use again.
    pub(super) fn recurs(&self) -> bool {
        let schedule = &self.pass.plan.schedule;
        strategy::recurs(schedule.joins[self.pattern as usize].uses, schedule.instructions.len())
            && self.pass.checks.is_empty()
            && self.pass.distances.is_none()
            && !self.pass.reuse.too_large.contains(&self.pattern)
            && self.pass.budget.uses(Optimisation::StepReuse)
    }

    /// Pairs the rows afresh.
    pub(super) fn paired<F: Fold>(
        &mut self,
        tables: [&Keys; 2],
        fold: &F,
    ) -> Result<(Rows, F::Values)> {
        let tables = tables.map(|keys| &*keys.rows);
        let mut pieces =
            self.pass.in_pieces(self.pattern, tables, &|| fold.compared(), &|piece| {
                let (pass, mut values, mut bytes) = (piece.pass, F::Values::default(), 0);
                let mut rows = piece.pair(&mut |batch| {
                    fold.add(&mut values, batch).inspect(|&held| bytes = held)
                })?;
                if let Some(staying) = fold.thin(pass, &rows, &mut values, false)? {
                    (bytes, rows) = (bytes / rows.len() * staying.len(), rows.select(&staying));
                }
                bytes += rows.bytes();
                Ok(((rows, values), bytes))
            })?;
        if pieces.len() == 1 {
            return Ok(pieces.remove(0));
        }
        Rows::check_count(pieces.iter().map(|piece| piece.0.len()).sum())?;
        let words = pieces[0].0.words;
        let (keys, values) = pieces.into_iter().map(|(rows, values)| (rows.keys, values)).unzip();
        Ok((
            Rows { words, keys: self.pass.concatenated(keys, 0) },
            fold.concatenated(self.pass, values),
        ))
    }

    /// The pairs of a join that recurs, unless they are too many, or its tables are large and new.
    pub(super) fn kept(&mut self, tables: [&Keys; 2]) -> Result<Option<Arc<KeptJoin>>> {
        let Some(name) =
            self.recurs().then(|| self.pass.reuse.name(self.pattern, tables)).flatten()
        else {
            return Ok(None);
        };
        if let Some(known) = self.pass.reuse.joins.get(&name) {
            self.pass.budget.took_effect(Optimisation::StepReuse);
            self.pass.budget.note_rows(known.pairs.items().len() / 8);
            return Ok(Some(known.clone()));
        }
        let lister = PairLister(Some((self.pass.budget, AtomicUsize::new(0))));
        let outcome = self.paired(tables, &lister);
        if lister.has_too_many(0) {
            self.pass.reuse.too_large.insert(self.pattern);
            return Ok(None);
        }
        let (rows, listed) = outcome?;
        let (keys, places) = self.pass.reuse.numbered(rows.into(), true);
        let pairs = listed.into_lists(places.as_deref());
        self.pass.reuse.bytes += pairs.bytes() + 100;
        let kept =
            KeptJoin { widest: pairs.iter().map(<[_]>::len).max().unwrap_or(0), keys, pairs };
        Ok(Some(self.pass.reuse.joins.entry(name).or_insert(kept.into()).clone()))
    }
}

/// Lists the pairs. If they are for keeping, it counts them and fails once they outgrow a cache.
struct PairLister<'a>(Option<(&'a Budget<'a>, AtomicUsize)>);

#[derive(Default)]
struct ListedPairs {
    kept: Option<PairLists>,
    /// Otherwise, each pair with its row.
    pairs: Vec<(u32, [u32; 2])>,
    rows: usize,
}

impl PairLister<'_> {
    fn has_too_many(&self, more: usize) -> bool {
        self.0.as_ref().is_some_and(|(budget, count)| {
            let pairs = count.fetch_add(more, Relaxed) + more;
            pairs > MAX_KEPT_PAIRS || !budget.affords_cache(40 * pairs)
        })
    }
}

impl ListedPairs {
    /// With each row at its place, if there are `places`.
    fn into_lists(self, places: Option<&[u32]>) -> PairLists {
        let placed =
            |&(row, pair): &(u32, _)| (places.map_or(row, |places| places[row as usize]), pair);
        self.kept.unwrap_or_else(|| Lists::grouped(self.rows, self.pairs.iter().map(placed)).into())
    }
}

impl Fold for PairLister<'_> {
    type Values = ListedPairs;

    fn add(
        &self,
        listed: &mut ListedPairs,
        Paired { pairs, rows, count }: Paired,
    ) -> Result<usize> {
        if self.has_too_many(pairs.len()) {
            return Err(Halt::Memory("there are too many pairs to keep".into()));
        }
        listed.pairs.extend(rows.iter().copied().zip(pairs.iter().copied()));
        listed.rows = count;
        Ok(20 * listed.pairs.len())
    }

    fn concatenated(&self, _: &Pass, pieces: Vec<ListedPairs>) -> ListedPairs {
        let mut all = ListedPairs::default();
        all.pairs.reserve_exact(pieces.iter().map(|piece| piece.pairs.len()).sum());
        for piece in pieces {
            all.pairs
                .extend(piece.pairs.into_iter().map(|(row, pair)| (row + all.rows as u32, pair)));
            all.rows += piece.rows;
        }
        all
    }
}

impl KeptFold for PairLister<'_> {
    fn of_kept(&self, _: &Pass, kept: &Arc<KeptJoin>) -> Result<ListedPairs> {
        Ok(ListedPairs { kept: Some(kept.pairs.clone()), ..ListedPairs::default() })
    }
}
