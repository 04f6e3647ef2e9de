/** Columns of 64-bit floats in memory, read one consumer or a pair of consumers at a time. */

export type Column = usize;

/** Hot loops take this many consumers a turn, as four pairs, which spares most of V8's address arithmetic and checks. */
export const STRIDE = 8;

/** The column from its `i`th consumer on. */
export function tail(column: Column, i: i32): Column {
  return column + ((i as usize) << 3);
}

export function at(column: Column, i: i32): f64 {
  return load<f64>(column + ((i as usize) << 3));
}

export function put(column: Column, i: i32, value: f64): void {
  store<f64>(column + ((i as usize) << 3), value);
}

export function pairAt(column: Column, i: i32): v128 {
  return v128.load(column + ((i as usize) << 3));
}

export function putPair(column: Column, i: i32, pair: v128): void {
  v128.store(column + ((i as usize) << 3), pair);
}

// No value here is ever NaN, so these spare the checks for it that the built-in `min` and `max` make.

export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function clamp(value: f64, least: f64, most: f64): f64 {
  return lesser(greater(value, least), most);
}

function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

export function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.add(pair, swapped(pair)), 0);
}

export function leastOf(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmin(pair, swapped(pair)), 0);
}

export function mostOf(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, swapped(pair)), 0);
}

/** sum + a · b, in two roundings on every machine. */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The first `length` values. `memory.copy` would call out of WebAssembly. */
export function copy(to: Column, source: Column, length: i32): void {
  let i = 0;
  for (; i + 1 < length; i += 2) putPair(to, i, pairAt(source, i));
  if (i < length) put(to, i, at(source, i));
}

export function towards(level: v128, target: v128, rate: v128): v128 {
  return plusProduct(level, rate, f64x2.sub(target, level));
}
