import { CholeskyDecomposition, Matrix } from "ml-matrix";

/** Sums of products of `size` regressors and, after them, the outcome: the lower triangle of a square of `size` + 1. */
export type Moments = Float64Array;

export const noMoments = (size: number): Moments => new Float64Array((size + 1) * (size + 1));

/** Adds the row of `width` numbers that starts at `offset`. */
export function addRow(moments: Moments, rows: Float64Array, offset: number, width: number): void {
  for (let i = 0; i < width; i++) {
    const value = rows[offset + i];
    for (let j = 0; j <= i; j++) moments[i * width + j] += value * rows[offset + j];
  }
}

export function plus(moments: Moments, other: Moments, factor = 1): Moments {
  const sum = new Float64Array(moments.length);
  for (let cell = 0; cell < sum.length; cell++) sum[cell] = moments[cell] + factor * other[cell];
  return sum;
}

/** The coefficients. A trace of ridge gives a regressor that is constant, or repeats others, no say. */
export function solved(moments: Moments): number[] {
  const width = Math.sqrt(moments.length);
  const squares = new Matrix(width - 1, width - 1);
  for (let i = 0; i < width - 1; i++) {
    for (let j = 0; j < i; j++) squares.set(i, j, moments[i * width + j]).set(j, i, moments[i * width + j]);
    squares.set(i, i, Math.max(0, moments[i * width + i]) * (1 + 1e-8) + 1e-9);
  }
  const products = Matrix.columnVector(Array.from(moments.subarray((width - 1) * width, width * width - 1)));
  return new CholeskyDecomposition(squares).solve(products).getColumn(0);
}

export function fittedAt(coefficients: number[], rows: Float64Array, offset: number): number {
  let value = 0;
  for (let i = 0; i < coefficients.length; i++) value += coefficients[i] * rows[offset + i];
  return value;
}
