/** The SR830 and the SR860 use the same words with different numbers. */
export interface SrsDialect {
  /** External sine reference, input A, AC coupling, no notch or synchronous filter, 24 dB/octave, no phase shift. */
  setUp: Record<string, number>;
  /** The command and its code for a sensitivity so many steps below 1 V. */
  sensitivity(stepsDown: number): [string, number];
  /** The OFLT code of 10 µs. */
  firstTimeConstant: number;
  /** The number of X in SNAP?. Y, R and θ follow. */
  firstOutput: number;
  mostSnapped: number;
  /** The number of the first auxiliary output. */
  firstAuxiliary: number;
  /** In the reply to LIAS?. */
  overloadBits: number;
  mostStatus: number;
}

export const UNLOCKED_BIT = 0b1000;

export const SRS_DIALECTS: Record<string, SrsDialect> = {
  SR830: {
    setUp: { FMOD: 0, RSLP: 0, ISRC: 0, ICPL: 0, ILIN: 0, SYNC: 0, OFSL: 3, PHAS: 0 },
    sensitivity: (stepsDown) => ["SENS", 26 - stepsDown],
    firstTimeConstant: 0,
    firstOutput: 1,
    mostSnapped: 6,
    firstAuxiliary: 1,
    overloadBits: 0b111,
    mostStatus: 255,
  },
  SR860: {
    setUp: { RSRC: 1, RTRG: 0, ISRC: 0, ICPL: 0, IRNG: 0, SYNC: 0, OFSL: 3, PHAS: 0 },
    sensitivity: (stepsDown) => ["SCAL", stepsDown],
    firstTimeConstant: 2,
    firstOutput: 0,
    mostSnapped: 3,
    firstAuxiliary: 0,
    overloadBits: 0b10011,
    mostStatus: 65_535,
  },
};
