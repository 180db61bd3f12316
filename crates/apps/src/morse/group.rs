//! A lower bound on the rank of the fundamental group.
//!
//! The edges that a matching does not pair with triangles contain a spanning tree, and the rest of
//! them generate the group. So its rank gives level 1 a ceiling, also where homology sees nothing.

use itertools::Itertools;
use triangulation::Faces;

use super::cells::Cells;
use super::effort::Effort;
use super::pairing::Pairing;
use super::smith::{Row, add, least_rank};

/// Generator g is the letter 2g, and its inverse 2g + 1.
type Word = Vec<u32>;

/// Past these, a search for permutations has no chance within any budget.
const MAX_POINTS: usize = 24;
const MAX_SEARCHED_GENERATORS: usize = 8;

fn inverse(word: &[u32]) -> impl Iterator<Item = u32> {
    word.iter().rev().map(|letter| letter ^ 1)
}

/// Multiplies by a word or its inverse, and cancels.
fn append(product: &mut Word, word: &[u32], is_positive: bool) {
    let push = |letter| match product.last() == Some(&(letter ^ 1)) {
        true => _ = product.pop(),
        false => product.push(letter),
    };
    if is_positive { word.iter().copied().for_each(push) } else { inverse(word).for_each(push) }
}

struct Presentation {
    generators: Vec<u32>,
    relators: Vec<Word>,
}

/// The ceiling of level 1.
pub(super) fn ceiling(
    (faces, cells): (Faces, &Cells),
    pairing: &Pairing,
    effort: &mut Effort,
) -> Option<usize> {
    if pairing.critical(0).len() != 1 {
        return None;
    }
    let mut presentation = Presentation::new((faces, cells), pairing, effort)?;
    presentation.eliminate(effort)?;
    // By Grushko's theorem, ranks add over a free product.
    let mut rank = 0;
    for factor in presentation.free_factors(effort)? {
        let abelian = factor.abelian_rank(effort)?;
        let is_worth_trying =
            abelian < 2 && (2..=MAX_SEARCHED_GENERATORS).contains(&factor.generators.len());
        rank += if is_worth_trying && factor.is_seen_not_to_commute(effort) { 2 } else { abelian };
    }
    Some(cells.counts[1] - pairing.size(0) - rank)
}

impl Presentation {
    /// The critical edges generate, and each matched edge is a word in them.
    fn new(
        (faces, cells): (Faces, &Cells),
        pairing: &Pairing,
        effort: &mut Effort,
    ) -> Option<Self> {
        let (generators, mut words) = (pairing.critical(1), vec![Word::new(); cells.counts[1]]);
        generators.iter().for_each(|&edge| words[edge as usize] = vec![2 * edge]);
        // The sides 01, 12 and 20, each with whether it runs that way.
        let sides = |triangle: u32| {
            let [a, c, b] =
                faces.facets(2, triangle as usize).collect_array().expect("three sides");
            [a, b, c]
        };
        let mut product = |words: &[Word], sides: &[(usize, bool)]| {
            let mut product = Word::new();
            for &(edge, is_positive) in sides {
                effort.spend(words[edge].len())?;
                append(&mut product, &words[edge], is_positive);
            }
            Some(product)
        };
        for (edge, triangle) in pairing.in_order(cells, 1) {
            let mut sides = sides(triangle);
            let own = sides.iter().position(|side| side.0 == edge as usize)?;
            sides.rotate_left(own);
            let others = product(&words, &sides[1..])?;
            append(&mut words[edge as usize], &others, !sides[0].1);
        }
        // In a cell complex, the relator of a triangle that is matched upwards follows from others.
        let is_cellular = faces.is_cell_complex();
        let triangles = (0..cells.counts[2] as u32).filter(|&triangle| {
            pairing.below(2, triangle).is_none()
                && (!is_cellular || pairing.is_critical(2, triangle))
        });
        let relators = triangles.map(|triangle| product(&words, &sides(triangle)));
        Some(Presentation { generators, relators: relators.collect::<Option<_>>()? })
    }

    /// Solves for each generator that occurs once in some relator.
    fn eliminate(&mut self, effort: &mut Effort) -> Option<()> {
        loop {
            for word in &mut self.relators {
                effort.spend(1 + word.len())?;
                let conjugator =
                    word.iter().zip(inverse(word)).take_while(|(a, b)| *a == b).count();
                *word = word[conjugator..word.len() - conjugator].to_vec();
            }
            self.relators.retain(|word| !word.is_empty());
            self.relators.sort_by_key(Vec::len);
            let lone = |(index, word): (usize, &Word)| {
                let counts = word.iter().map(|letter| letter / 2).sorted().dedup_with_count();
                let generator = counts.filter(|each| each.0 == 1).map(|each| each.1).next()?;
                Some((index, word.iter().position(|letter| letter / 2 == generator)?))
            };
            let Some((index, place)) = self.relators.iter().enumerate().find_map(lone) else {
                return Some(());
            };
            let mut solved = self.relators.remove(index);
            solved.rotate_left(place);
            self.generators.retain(|&generator| generator != solved[0] / 2);
            for word in &mut self.relators {
                for letter in std::mem::take(word) {
                    if letter / 2 == solved[0] / 2 {
                        effort.spend(solved.len())?;
                        append(word, &solved[1..], letter != solved[0]);
                    } else {
                        append(word, &[letter], true);
                    }
                }
            }
        }
    }

    /// The parts that share no generator.
    fn free_factors(mut self, effort: &mut Effort) -> Option<Vec<Self>> {
        let mut factors = Vec::new();
        while let Some(first) = self.generators.pop() {
            let (mut factor, mut next) =
                (Presentation { generators: vec![first], relators: vec![] }, 0);
            while let Some(&generator) = factor.generators.get(next) {
                effort.spend(self.relators.iter().map(Vec::len).sum())?;
                let has =
                    |word: &[u32], generator| word.iter().any(|letter| letter / 2 == generator);
                for word in self.relators.extract_if(.., |word| has(word, generator)) {
                    effort.spend(word.len() * self.generators.len() / 16)?;
                    factor.generators.extend(self.generators.extract_if(.., |x| has(&word, *x)));
                    factor.relators.push(word);
                }
                next += 1;
            }
            factors.push(factor);
        }
        Some(factors)
    }

    fn abelian_rank(&self, effort: &mut Effort) -> Option<usize> {
        let mut rows = vec![Row::new(); self.relators.len()];
        for (row, word) in rows.iter_mut().zip(&self.relators) {
            for letter in word {
                add(row, letter / 2, (1 - 2 * i64::from(letter % 2)).into(), effort)?;
            }
        }
        Some(self.generators.len() - least_rank(rows, effort)?)
    }

    /// Whether permutations of a few points are found that satisfy the relators and do not commute.
    /// Then the group is not cyclic.
    fn is_seen_not_to_commute(&self, effort: &mut Effort) -> bool {
        let number = |letter: &u32| {
            let place = self.generators.iter().position(|&generator| generator == letter / 2);
            2 * place.expect("relators use the generators") as u32 + letter % 2
        };
        let relators =
            self.relators.iter().map(|word| word.iter().map(number).collect()).collect_vec();
        let start =
            Action { images: vec![[None; MAX_POINTS]; 2 * self.generators.len()], points: 1 };
        let mut searches =
            (3..=MAX_POINTS).map_while(|most| start.clone().extends(&relators, most, effort));
        searches.any(|is_found| is_found)
    }
}

/// Where each letter takes each point, as far as that is decided.
#[derive(Clone)]
struct Action {
    images: Vec<[Option<u8>; MAX_POINTS]>,
    points: usize,
}

impl Action {
    /// Whether this is part of a transitive action on at most `most` points that is not abelian.
    fn extends(mut self, relators: &[Word], most: usize, effort: &mut Effort) -> Option<bool> {
        if !self.deduce(relators, effort)? {
            return Some(false);
        }
        let mut places = (0..self.points).cartesian_product(0..self.images.len());
        let Some((point, letter)) = places.find(|&(point, x)| self.images[x][point].is_none())
        else {
            let letters = (0..self.images.len() as u32).tuple_combinations();
            let end = |point, word: [u32; 2]| self.follow(point, word.into_iter()).0;
            let mut cases = letters.cartesian_product(0..self.points);
            return Some(cases.any(|((a, b), point)| end(point, [a, b]) != end(point, [b, a])));
        };
        for image in
            (0..most.min(self.points + 1)).filter(|&x| self.images[letter ^ 1][x].is_none())
        {
            let mut next = Action { points: self.points.max(image + 1), ..self.clone() };
            next.set(letter, point, image);
            if next.extends(relators, most, effort)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Fills each gap of one letter in a relator, and says whether all of them can still close up.
    fn deduce(&mut self, relators: &[Word], effort: &mut Effort) -> Option<bool> {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (word, point) in relators.iter().cartesian_product(0..self.points) {
                let (from, ahead) = self.follow(point, word.iter().copied());
                let (to, behind) = self.follow(point, inverse(&word[ahead..]));
                effort.spend(4 + ahead + behind)?;
                match word.len() - ahead - behind {
                    0 if from != to => return Some(false),
                    1 => {
                        self.set(word[ahead] as usize, from, to);
                        has_changed = true;
                    }
                    _ => {}
                }
            }
        }
        Some(true)
    }

    /// Where the letters lead until one is undecided, and how many were followed.
    fn follow(&self, mut point: usize, letters: impl Iterator<Item = u32>) -> (usize, usize) {
        let step = |letter| self.images[letter as usize][point].map(|image| point = image.into());
        let count = letters.map_while(step).count();
        (point, count)
    }

    fn set(&mut self, letter: usize, point: usize, image: usize) {
        self.images[letter][point] = Some(image as u8);
        self.images[letter ^ 1][image] = Some(point as u8);
    }
}
