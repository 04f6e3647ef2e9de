/** The least-squares slope of y on x, with an intercept, and its usual standard error. NaN if x does not vary. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>): { slope: number; standardError: number } {
  const count = x.length;
  let [meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0];
  // Welford's updates leave the sums at exactly 0 for constant values.
  for (let i = 0; i < count; i++) {
    const [dx, dy] = [x[i] - meanX, y[i] - meanY];
    meanX += dx / (i + 1);
    meanY += dy / (i + 1);
    xx += dx * (x[i] - meanX);
    xy += dx * (y[i] - meanY);
    yy += dy * (y[i] - meanY);
  }
  const slope = xy / xx;
  return { slope, standardError: Math.sqrt(Math.max(0, yy - slope * xy) / (count - 2) / xx) };
}
