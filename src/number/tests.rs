use super::{Integer, Rational, Rounding};
use num_bigint::BigInt;

/// Values on both sides of each boundary of the representation.
fn samples() -> Vec<(Integer, BigInt)> {
    let centres = ["0", "7", "4294967296", "9223372036854775808", "340282366920938463463374607431768211456"];
    let mut samples = Vec::new();
    for centre in centres {
        for offset in -2..=2 {
            let value: BigInt = centre.parse::<BigInt>().unwrap() + offset;
            for value in [-value.clone(), value] {
                samples.push((Integer::parse(&value.to_string(), 10).unwrap(), value));
            }
        }
    }
    samples
}

#[test]
fn integers_agree_with_num_bigint() {
    let same = |ours: Integer, theirs: BigInt| assert_eq!(Some(ours), Integer::parse(&theirs.to_string(), 10));
    for (a, big_a) in samples() {
        assert_eq!(a.bits() as u64, big_a.bits());
        same(-&a, -&big_a);
        for (b, big_b) in samples() {
            same(&a + &b, &big_a + &big_b);
            same(&a - &b, &big_a - &big_b);
            same(&a * &b, &big_a * &big_b);
            assert_eq!(a.cmp(&b), big_a.cmp(&big_b));
            if let Some((quotient, remainder)) = a.div_rem(&b, Rounding::Truncate) {
                same(quotient, &big_a / &big_b);
                same(remainder, &big_a % &big_b);
            }
        }
    }
}

#[test]
fn each_rounding_gives_its_remainder() {
    for (a, _) in samples() {
        for (b, _) in samples().into_iter().filter(|(b, _)| !b.is_zero()) {
            for rounding in [Rounding::Floor, Rounding::Euclid] {
                let (quotient, remainder) = a.div_rem(&b, rounding).unwrap();
                assert_eq!(&quotient * &b + &remainder, a);
                assert!(remainder.abs() < b.abs());
                let negative = rounding == Rounding::Floor && b.is_negative();
                assert!(remainder.is_zero() || remainder.is_negative() == negative);
            }
            let common = a.gcd(&b);
            assert!(common.divides(&a) && common.divides(&b));
            assert!(a.div_floor(&common).gcd(&b.div_floor(&common)).is_one());
        }
    }
}

#[test]
fn fractions_stay_in_lowest_terms() {
    let fraction = |n: i64, d: i64| Rational::new(n.into(), d.into());
    assert_eq!(fraction(2, -4), fraction(-1, 2));
    assert_eq!(fraction(1, 6) + fraction(1, 3), fraction(1, 2));
    assert_eq!(&fraction(3, 4) / &fraction(-3, 2), fraction(-1, 2));
    assert_eq!(fraction(-7, 2).floor(), (-4).into());
    assert_eq!(Integer::from(-7).div_ceil(&2.into()), (-3).into());
    assert!(fraction(1, 3) < fraction(1, 2));
}
