/** Errors along a record, `stride` of them at each point. */
export interface ErrorSeries {
  errors: ArrayLike<number>;
  stride: number;
}

const MOST_LAGS = 200;

/** The sum of the products of errors that lie `lag` points apart. */
export function laggedSum(series: readonly ErrorSeries[], lag: number): number {
  let sum = 0;
  for (const { errors, stride } of series) {
    for (let i = lag * stride; i < errors.length; i++) sum += errors[i] * errors[i - lag * stride];
  }
  return sum;
}

/**
 * How many neighbouring points tell no more than one independent point would: the integrated autocorrelation, summed
 * while it stays positive (Geyer).
 */
export function correlationSpan(series: readonly ErrorSeries[]): number {
  const power = laggedSum(series, 0);
  let span = 1;
  for (let lag = 1; lag < MOST_LAGS; lag++) {
    const share = laggedSum(series, lag) / power;
    if (!(share > 0)) break;
    span += 2 * share;
  }
  return span;
}
