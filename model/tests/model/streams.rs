//! `Stream` as a generator for rand. The generators' tests pin the built-in draws.

use schedlab_model::Stream;
use schedlab_model::rand::distr::Bernoulli;
use schedlab_model::rand::{Rng, RngExt};

#[test]
fn rand_draws_from_the_same_bits_as_the_streams_own_methods() {
    let (mut stream, mut twin) = (Stream::new(1, "family"), Stream::new(1, "family"));
    assert_eq!(stream.next_u64(), twin.bits());
    assert_eq!(u64::from(stream.next_u32()) | u64::from(stream.next_u32()) << 32, twin.bits());
    let mut bytes = [0; 8];
    stream.fill_bytes(&mut bytes);
    assert_eq!(u64::from_le_bytes(bytes), twin.bits());
    assert_eq!(stream.integer(1..=1000), twin.integer(1..=1000));
}

#[test]
fn a_distribution_of_rand_has_its_mean() {
    let coin = Bernoulli::from_ratio(1, 5).unwrap();
    let heads = Stream::new(1, "family").sample_iter(coin).take(10_000).filter(|&head| head).count();
    // The standard deviation is 40.
    assert!(heads.abs_diff(2000) < 160, "{heads}");
}
