/**
 * The exact flapwise frequencies of a uniform rotating cantilever, by the power series of
 * w⁗ − η²·(T·w′)′ = λ²·w with T = hub·(1 − x) + (1 − x²)/2. Speed and frequency are in units of √(EI/mL⁴).
 */
function tipDeterminant(speed: number, hub: number, frequency: number) {
  const [first, second] = [2, 3].map((start) => {
    const a = [0, 1, 2, 3].map((power) => Number(power === start));
    for (let k = 0; k < 150; k++) {
      const tension =
        (hub + 0.5) * (k + 2) * (k + 1) * a[k + 2] - hub * (k + 1) ** 2 * a[k + 1] - (k * (k + 1) * a[k]) / 2;
      a.push((speed ** 2 * tension + frequency ** 2 * a[k]) / ((k + 4) * (k + 3) * (k + 2) * (k + 1)));
    }
    const moment = a.reduce((sum, value, k) => sum + k * (k - 1) * value, 0);
    return { moment, shear: a.reduce((sum, value, k) => sum + k * (k - 1) * (k - 2) * value, 0) };
  });
  return first.moment * second.shear - first.shear * second.moment;
}

export function spinningBeamRoots(speed: number, hub: number, count: number): number[] {
  const sign = (frequency: number) => Math.sign(tipDeterminant(speed, hub, frequency));
  const roots: number[] = [];
  for (let from = 1; roots.length < count; from++) {
    if (sign(from + 1) === sign(from)) continue;
    let low = from;
    for (let step = 0.5; step > 1e-9; step /= 2) if (sign(low + step) === sign(from)) low += step;
    roots.push(low);
  }
  return roots;
}
