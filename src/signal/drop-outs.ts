import { normalEquations, solveSemiDefinite } from "../numerics/bounded-step.js";
import { median, quantile, rootMeanSquare } from "../numerics/statistics.js";

/** Samples `from` up to, but without, `to`. */
export interface Span {
  from: number;
  to: number;
}

const BLOCK = 512;
/** Two edges this close are the two ends of one drop-out. */
const LONGEST_BRIDGE = 48;
const ORDER = 12;

/** Whether the signal stays at another level after a span, as at a hammer blow or where a drive starts or stops. */
function levelChanges(values: Float64Array, { from, to }: Span): boolean {
  const level = (start: number): number =>
    quantile(values.subarray(Math.max(start, 0), Math.max(start + 4 * LONGEST_BRIDGE, 0)).map(Math.abs), 0.6);
  const [before, after] = [level(from - 4 * LONGEST_BRIDGE - 8), level(to + 8)];
  return !(after < 2.5 * before && before < 2.5 * after);
}

/** Samples that break away from their two neighbours, judged against the rest of their block. */
function breaks(values: Float64Array, from: number, to: number): number[] {
  const own = values.subarray(from, to);
  const level = quantile(own.map(Math.abs), 0.75);
  const sums = own.map((_, k) => values[from + k - 1] + values[from + k + 1]);
  // For a sine the neighbours add up to a fixed multiple of the sample between them.
  const multiple = median(sums.map((sum, k) => sum / own[k]).filter((_, k) => Math.abs(own[k]) > level / 2));
  const errors = sums.map((sum, k) => Math.abs(sum - multiple * own[k]));
  const limit = Math.max(7 * quantile(errors, 0.75), 0.25 * level);
  return [...errors.keys()].filter((k) => errors[k] > limit).map((k) => from + k);
}

/** Runs of one value that start or end with a leap: a decoder that holds, or sits at its limit. */
function holds(values: Float64Array, edges: ReadonlySet<number>): Span[] {
  const found: Span[] = [];
  for (let from = 0, to = 1; to <= values.length; to++) {
    if (values[to] === values[from]) continue;
    const inside = from > 0 && to < values.length;
    if (to - from >= 8 && inside && (edges.has(from) || edges.has(to - 1)))
      found.push({ from: from - 1, to: to + 1 });
    from = to;
  }
  return found;
}

/** Where a vibrometer lost its signal: spikes, and stretches held at one value. */
export function findDropOuts(values: Float64Array): Span[] {
  const edges = new Set<number>();
  const blocks = Math.floor((values.length - 2) / BLOCK);
  const boundary = (block: number): number => 1 + Math.round((block * (values.length - 2)) / blocks);
  for (let block = 0; block < blocks; block++) {
    for (const i of breaks(values, boundary(block), boundary(block + 1))) edges.add(i);
  }
  const candidates = [...[...edges].map((i) => ({ from: i, to: i + 1 })), ...holds(values, edges)];
  const spans: Span[] = [];
  for (const { from, to } of candidates.sort((a, b) => a.from - b.from)) {
    const last = spans.at(-1);
    if (last && from - last.to < LONGEST_BRIDGE) last.to = Math.max(last.to, to);
    else spans.push({ from, to });
  }
  return spans.filter(
    ({ from, to }) => to - from > 4 * LONGEST_BRIDGE || !levelChanges(values, { from, to }),
  );
}

/** Continues `known` by linear prediction. Zeros if it is too short to learn from, or the prediction runs away. */
function continued(known: Float64Array, count: number): Float64Array | undefined {
  if (known.length < 4 * ORDER) return undefined;
  const lagged = Array.from({ length: ORDER }, (_, lag) =>
    known.subarray(ORDER - 1 - lag, known.length - 1 - lag),
  );
  const { gram, gradient } = normalEquations(lagged, known.subarray(ORDER));
  const weights = solveSemiDefinite(gram, gradient);
  const series = new Float64Array(ORDER + count);
  series.set(known.subarray(-ORDER));
  for (let i = ORDER; i < series.length; i++) {
    for (let lag = 0; lag < ORDER; lag++) series[i] += weights[lag] * series[i - 1 - lag];
  }
  const ahead = series.subarray(ORDER);
  return rootMeanSquare(ahead) <= 3 * rootMeanSquare(known) ? ahead : undefined;
}

/** A copy with each span bridged by prediction from both sides. */
export function bridged(values: Float64Array, spans: readonly Span[]): Float64Array {
  if (spans.length === 0) return values;
  const mended = values.slice();
  spans.forEach(({ from, to }, k) => {
    const count = to - from;
    const after = values.slice(to, Math.min(to + BLOCK, spans[k + 1]?.from ?? Infinity)).reverse();
    const forward = continued(mended.subarray(Math.max(from - BLOCK, 0), from), count);
    const backward = continued(after, count)?.reverse() ?? forward;
    for (let i = 0; i < count; i++) {
      const share = (i + 1) / (count + 1);
      mended[from + i] = backward ? (1 - share) * (forward ?? backward)[i] + share * backward[i] : 0;
    }
  });
  return mended;
}

/** How many samples of `within` lie in one of the spans. */
export function samplesLost(spans: readonly Span[], within: Span): number {
  const overlap = ({ from, to }: Span): number =>
    Math.max(0, Math.min(to, within.to) - Math.max(from, within.from));
  return spans.reduce((total, span) => total + overlap(span), 0);
}
