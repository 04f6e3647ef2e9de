import { plusProduct } from "./columns";

/** The leading bits of √½. */
const ROOT_HALF: i64 = 0x3fe6a09e00000000;
/** The bits of 2⁵², below whose last place a small whole number can be written. */
const TWO_TO_52: i64 = 0x4330000000000000;

/** ln x to 1e-12, for a pair of normal numbers above 0, with the same bits on every machine. */
export function logarithm(x: v128): v128 {
  // x = 2ᵉ · m, with m from √½ to √2; e has 1023 added.
  const exponent = i64x2.shr_u(i64x2.add(x, i64x2.splat(((1023 as i64) << 52) - ROOT_HALF)), 52);
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(exponent, 52)), i64x2.splat((1023 as i64) << 52));
  const e = f64x2.sub(v128.or(exponent, i64x2.splat(TWO_TO_52)), f64x2.splat(4503599627370496.0 + 1023));
  // ln m = 2 artanh s
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  let even = plusProduct(f64x2.splat(2.0 / 9), s4, f64x2.splat(2.0 / 13));
  even = plusProduct(f64x2.splat(2), s4, plusProduct(f64x2.splat(2.0 / 5), s4, even));
  const odd = plusProduct(f64x2.splat(2.0 / 3), s4, plusProduct(f64x2.splat(2.0 / 7), s4, f64x2.splat(2.0 / 11)));
  return plusProduct(f64x2.mul(e, f64x2.splat(Math.LN2)), s, plusProduct(even, s2, odd));
}
