/** One complex number, for code outside the hot loops. */
export interface Complex {
  re: number;
  im: number;
}

export const complex = (re: number, im: number = 0): Complex => ({ re, im });

export const modulus = ({ re, im }: Complex): number => Math.sqrt(re * re + im * im);

/** a + factor·b. */
export function sum(a: Complex, b: Complex, factor: number = 1): Complex {
  return { re: a.re + factor * b.re, im: a.im + factor * b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const square = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / square, im: (a.im * b.re - a.re * b.im) / square };
}
