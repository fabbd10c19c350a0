import type { Channel, Sweep } from "../sweep.js";

/** The two travelling waves of one nodal diameter. At 0 and N/2 there is one standing wave, given as forward. */
export interface NodalDiameterContent {
  nodalDiameter: number;
  /** Amplitudes, in the unit of the response. Forward is the way a positive engine order turns. */
  forward: number;
  backward: number;
  /** Of the squared response, summed over the blades. */
  share: number;
}

/** The wave x_j = Z·exp(−2πi·order·j/N) in one complex value per blade, as [re, im] of Z. */
export function waveAmplitude(re: ArrayLike<number>, im: ArrayLike<number>, order: number): [number, number] {
  const blades = re.length;
  let [sumRe, sumIm] = [0, 0];
  for (let j = 0; j < blades; j++) {
    const angle = (2 * Math.PI * order * j) / blades;
    sumRe += re[j] * Math.cos(angle) - im[j] * Math.sin(angle);
    sumIm += re[j] * Math.sin(angle) + im[j] * Math.cos(angle);
  }
  return [sumRe / blades, sumIm / blades];
}

/** Splits one complex value per blade, in order round the disk, into nodal diameters 0 to N/2. */
export function nodalDiameterContent(re: ArrayLike<number>, im: ArrayLike<number>): NodalDiameterContent[] {
  const waves = Array.from({ length: Math.floor(re.length / 2) + 1 }, (_, nodalDiameter) => {
    const standing = nodalDiameter === 0 || 2 * nodalDiameter === re.length;
    const forward = Math.hypot(...waveAmplitude(re, im, nodalDiameter));
    const backward = standing ? 0 : Math.hypot(...waveAmplitude(re, im, -nodalDiameter));
    return { nodalDiameter, forward, backward, share: forward ** 2 + backward ** 2 };
  });
  const total = waves.reduce((sum, { share }) => sum + share, 0);
  return waves.map((wave) => ({ ...wave, share: total > 0 ? wave.share / total : 0 }));
}

/** The channels `blade-1` to `blade-N` in order, if the sweep has all of at least three, with phase. */
export function bladeChannels({ channels, magnitudeOnly }: Sweep): Channel[] | undefined {
  const numbered = channels
    .map((channel) => ({ channel, blade: Number(/^blade[-_ ]?(\d+)$/i.exec(channel.name)?.[1]) }))
    .filter(({ blade }) => blade >= 0)
    .sort((a, b) => a.blade - b.blade);
  const whole = numbered.length >= 3 && numbered.every(({ blade }, j) => blade === j + 1);
  return whole && !magnitudeOnly ? numbered.map(({ channel }) => channel) : undefined;
}

/** The content of response over force at one point of a sweep, if every blade has a value there. */
export function contentAtPoint(sweep: Sweep, point: number): NodalDiameterContent[] | undefined {
  const blades = bladeChannels(sweep);
  if (!blades) return undefined;
  const re = blades.map((blade) => blade.re[point] / sweep.forceN[point]);
  const im = blades.map((blade) => blade.im[point] / sweep.forceN[point]);
  return [...re, ...im].every(Number.isFinite) ? nodalDiameterContent(re, im) : undefined;
}
