const GOLDEN = (3 - Math.sqrt(5)) / 2;

export interface Probe {
  at: number;
  value: number;
}

/**
 * Narrows a bracket, whose middle is its highest, by parabolas with golden sections to fall back on.
 * `measure` may return NaN where it has no value. It stops when the bracket is `share` of its first width.
 */
export function refineMaximum(
  bracket: [Probe, Probe, Probe],
  measure: (at: number) => number,
  share: number,
): Probe {
  let [left, best, right] = bracket;
  const close = (share * (right.at - left.at)) / 3;
  for (let count = 0; count < 60 && right.at - left.at > 3 * close; count++) {
    const [toLeft, toRight] = [best.at - left.at, right.at - best.at];
    const [dropLeft, dropRight] = [best.value - left.value, best.value - right.value];
    let step =
      (dropLeft * toRight ** 2 - dropRight * toLeft ** 2) / (2 * (dropLeft * toRight + dropRight * toLeft));
    const wider = toRight > toLeft ? toRight : -toLeft;
    if (count % 3 === 2 || !(step > close - toLeft && step < toRight - close)) step = GOLDEN * wider;
    if (Math.abs(step) < close) step = Math.sign(wider) * close;
    const probe = { at: best.at + step, value: measure(best.at + step) };
    if (probe.value > best.value) [left, best, right] = step > 0 ? [best, probe, right] : [left, probe, best];
    else if (step > 0) right = probe;
    else left = probe;
  }
  return best;
}
