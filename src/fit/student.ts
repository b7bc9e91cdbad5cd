/** The `t` within which Student's distribution lies, on either side of zero, with probability `level`. */
export function studentLimit(level: number, degrees: number): number {
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-12 * high) {
    const angle = (low + high) / 2;
    if (probabilityWithin(angle, degrees) < level) low = angle;
    else high = angle;
  }
  return Math.sqrt(degrees) * Math.tan(low);
}

/** The finite series for whole degrees of freedom, in the angle atan(t/√degrees) (Abramowitz and Stegun, 26.7.3-4). */
function probabilityWithin(angle: number, degrees: number): number {
  const cosine = Math.cos(angle);
  const isOdd = degrees % 2 === 1;
  let sum = 0;
  for (let power = isOdd ? 1 : 0, term = isOdd ? cosine : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}
