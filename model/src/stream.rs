//! Seeded randomness that is the same on every platform and in every release.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;

/// A random stream. Its own methods sample from ChaCha's raw output, and give the same numbers in
/// every release.
///
/// It is also a [`rand::Rng`], so your own family can draw from rand's distributions. Those may change
/// between versions of rand, and a seed then gives another instance.
///
/// ```
/// use schedlab_model::rand::RngExt;
/// use schedlab_model::rand::distr::weighted::WeightedIndex;
/// use schedlab_model::{Job, Stream};
///
/// // Nine jobs in ten are short.
/// let kinds = WeightedIndex::new([9, 1])?;
/// let draw = |stream: &mut Stream| match stream.sample(&kinds) {
///     0 => Job::new(stream.random_range(1..=10)),
///     _ => Job::new(stream.random_range(100..=200)),
/// };
/// assert_eq!(draw(&mut Stream::new(7, "mine")), draw(&mut Stream::new(7, "mine")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Stream(ChaCha8Rng);

impl Stream {
    /// The stream for a seed and a purpose. Different labels give independent streams.
    pub fn new(seed: u64, label: &str) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.update(&seed.to_le_bytes()).update(label.as_bytes());
        Self(ChaCha8Rng::from_seed(*hasher.finalize().as_bytes()))
    }

    /// 64 uniform bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform on `0..count`, without bias (Lemire's method).
    #[inline]
    fn below(&mut self, count: u64) -> u64 {
        assert!(count > 0, "cannot draw from an empty range");
        loop {
            let product = u128::from(self.bits()) * u128::from(count);
            let low = product as u64;
            if low >= count || low >= count.wrapping_neg() % count {
                return (product >> 64) as u64;
            }
        }
    }

    /// Uniform on `0..count`. Panics if `count` is 0.
    #[inline]
    pub fn index(&mut self, count: usize) -> usize {
        self.below(count as u64) as usize
    }

    /// Uniform on the range, both ends included. Panics if it is empty.
    pub fn integer(&mut self, range: RangeInclusive<i64>) -> i64 {
        assert!(!range.is_empty(), "cannot draw from an empty range");
        let offset = match range.end().abs_diff(*range.start()).checked_add(1) {
            Some(count) => self.below(count),
            None => self.bits(),
        };
        range.start().wrapping_add_unsigned(offset)
    }

    /// Puts the items in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }
}

/// rand derives [`Rng`] from this.
impl TryRng for Stream {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
