//! Arithmetic on binary fractions of equal length, stored with the lowest limb first. Results are
//! cut off, not rounded.

/// Where a [`LongFloat`](super::LongFloat) keeps its bits: `[u64; N]` or `Box<[u64]>`.
pub trait Limbs: AsRef<[u64]> + AsMut<[u64]> + Clone + Send + Sync + Zeros {}

/// It is not exported, so that no other type can be [`Limbs`].
#[allow(unreachable_pub)]
pub trait Zeros {
    fn zeros(count: usize) -> Self;
}

impl<const N: usize> Limbs for [u64; N] {}
impl Limbs for Box<[u64]> {}

impl<const N: usize> Zeros for [u64; N] {
    #[inline]
    fn zeros(_: usize) -> Self {
        [0; N]
    }
}

impl Zeros for Box<[u64]> {
    #[inline]
    fn zeros(count: usize) -> Self {
        vec![0; count].into()
    }
}

#[inline(always)]
fn pair(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// A limb of the fraction shifted down by `gap` bits. It reads no limb below `at`.
#[inline(always)]
pub(super) fn shifted(limbs: &[u64], at: usize, gap: u64) -> u64 {
    let from = at + (gap / 64).min(limbs.len() as u64) as usize;
    let limb = |at: usize| limbs.get(at).copied().unwrap_or(0);
    (pair(limb(from + 1), limb(from)) >> (gap % 64)) as u64
}

/// Overwrites each limb, from the lowest on, with the sum or difference of its two `terms`. Returns
/// whether a sum carries out; a difference must not be negative.
#[inline(always)]
pub(super) fn combine(
    limbs: &mut [u64],
    subtracts: bool,
    terms: impl Fn(&[u64], usize) -> [u64; 2],
) -> bool {
    let (flip, mut carry) = (u64::from(subtracts).wrapping_neg(), subtracts);
    for at in 0..limbs.len() {
        let [large, small] = terms(limbs, at);
        (limbs[at], carry) = large.carrying_add(small ^ flip, carry);
    }
    carry && !subtracts
}

/// Halves one plus the fraction.
#[inline(always)]
pub(super) fn halve_with_carry(limbs: &mut [u64]) {
    let mut above = 1;
    for limb in limbs.iter_mut().rev() {
        (*limb, above) = ((pair(above, *limb) >> 1) as u64, *limb);
    }
}

/// Shifts up by fewer than 64 `bits`, taking new ones from the limb `below`.
#[inline(always)]
fn shift_up(limbs: &mut [u64], bits: u32, mut below: u64) {
    for limb in limbs {
        (*limb, below) = ((pair(*limb, below) << (bits % 64) >> 64) as u64, *limb);
    }
}

/// Doubles the fraction until it is at least ½, and returns how often. Zero stays.
#[inline(always)]
pub(super) fn normalise(limbs: &mut [u64]) -> i64 {
    let Some(highest) = limbs.iter().rposition(|&limb| limb != 0) else { return 0 };
    let (whole, bits) = (limbs.len() - 1 - highest, limbs[highest].leading_zeros());
    if whole > 0 {
        limbs.rotate_right(whole);
    }
    if bits > 0 {
        shift_up(limbs, bits, 0);
    }
    64 * whole as i64 + i64::from(bits)
}

/// Multiplies fractions of at least ½, and says whether the product had to be doubled to be one too.
/// It leaves out the columns that add up to far less than a unit in the last place.
#[inline(always)]
pub(super) fn multiply(a: &[u64], b: &[u64], product: &mut [u64]) -> bool {
    let count = product.len();
    let (a, b) = (&a[..count], &b[..count]);
    // Row by row, the limb below the result, and the result so far.
    let mut below = ((u128::from(a[0]) * u128::from(b[count - 2])) >> 64) as u64;
    (below, product[0]) = a[0].carrying_mul(b[count - 1], below);
    for row in 1..count {
        let first = count - 1 - row;
        let mut carry = first.checked_sub(1).map_or(0, |at| a[row].carrying_mul(b[at], 0).1);
        (below, carry) = a[row].carrying_mul_add(b[first], carry, below);
        for (sum, &term) in product[..row].iter_mut().zip(&b[first + 1..]) {
            (*sum, carry) = a[row].carrying_mul_add(term, carry, *sum);
        }
        product[row] = carry;
    }
    let is_small = product[count - 1] >> 63 == 0;
    shift_up(product, u32::from(is_small), below);
    is_small
}
