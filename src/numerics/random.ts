/** A seeded stream of numbers: the same seed gives the same stream on every machine. */
export interface Random {
  /** In [0, 1). */
  uniform(): number;
  /** Mean 0, standard deviation 1. */
  normal(): number;
}

/** A Weyl sequence through MurmurHash3's finaliser, with Box-Muller for normal deviates. */
export function seededRandom(seed: number): Random {
  const mix = (value: number): number => {
    let z = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return (z ^ (z >>> 16)) >>> 0;
  };
  let state = mix(seed | 0);
  const uniform = (): number => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}
