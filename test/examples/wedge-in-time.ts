/**
 * The wedge example integrated in time, from equations written out by hand. It shares no code with the product:
 * x is tangential, y radial, and the wedge turns by theta from y towards x.
 */
export interface WedgeCase {
  damperMass: number;
  mu: number;
  kt: number;
  kn: number;
  zeta: number;
  /** The force on the right blade, per newton on the left. */
  rightForce: number;
  turn: number;
  /** Where the two halves of a face's stiffness act, as shares of its height. */
  heights: number[];
}

const [PLATFORM, TIP, ROOT, BLADE, RADIAL] = [1, 0.5, 1.4e6, 2e5, 5e7];
const [WIDTH, HALF_PITCH] = [0.024, 0.012];
const HEIGHT = WIDTH / 2;
const STEPS = 1000;

/** Per contact, the weights of the nine coordinates in its slip and in its closing. */
const contactsOf = ({ turn, heights }: WedgeCase) =>
  [-1, 1].flatMap((side) =>
    heights.map((up) => {
      const [x, y] = [(side * (1 - up) * WIDTH) / 2, (up - 1 / 3) * HEIGHT];
      const relative = (alongX: number, alongY: number) => {
        const weights = new Array<number>(9).fill(0);
        const first = side < 0 ? 0 : 3;
        weights[first] = -alongX - turn * (alongX * y - alongY * (x - side * HALF_PITCH));
        weights[first + 1] = -alongY;
        weights.splice(6, 3, alongX, alongY, alongX * y - alongY * x);
        return weights;
      };
      const root = Math.SQRT1_2;
      return { slip: relative(-side * root, root), closing: relative(side * root, root) };
    }),
  );

function weighted(weights: number[], values: Float64Array) {
  let sum = 0;
  for (let i = 0; i < 9; i++) sum += weights[i] * values[i];
  return sum;
}

/** The load comes on over the first cycles, then the force. Each `run` goes on from where the last one ended. */
export function wedgeInTime(wedge: WedgeCase) {
  const { damperMass, mu, kt, kn, zeta, rightForce } = wedge;
  const contacts = contactsOf(wedge);
  const turning = damperMass * (WIDTH ** 2 / 24 + HEIGHT ** 2 / 18);
  const inertia = [PLATFORM, PLATFORM, TIP, PLATFORM, PLATFORM, TIP, damperMass, damperMass, turning];
  const load = damperMass * 0.25 * ((500 * Math.PI) / 30) ** 2;
  const [low, high] = [2 * Math.PI * 90, 2 * Math.PI * 200];
  const [alpha, beta] = [(2 * zeta * low * high) / (low + high), (2 * zeta) / (low + high)];
  const [q, v, force] = [0, 1, 2].map(() => new Float64Array(9));
  const [sliders, normal, tangential] = [0, 1, 2].map(() => new Float64Array(4));
  let cyclesRun = 0;

  function step(dt: number, push: number, pull: number) {
    for (const at of [0, 3]) {
      const [platform, radial, tip] = [
        q[at] + beta * v[at],
        q[at + 1] + beta * v[at + 1],
        q[at + 2] + beta * v[at + 2],
      ];
      force[at] = BLADE * (tip - platform) - ROOT * platform - alpha * PLATFORM * v[at];
      force[at + 1] = -RADIAL * radial - alpha * PLATFORM * v[at + 1];
      force[at + 2] =
        BLADE * (platform - tip) - alpha * TIP * v[at + 2] + (at === 0 ? push : rightForce * push);
    }
    force.fill(0, 6);
    force[7] = pull;
    contacts.forEach(({ slip, closing }, c) => {
      const u = weighted(slip, q);
      normal[c] = Math.max((kn / 2) * weighted(closing, q), 0);
      tangential[c] = Math.max(-mu * normal[c], Math.min((kt / 2) * (u - sliders[c]), mu * normal[c]));
      sliders[c] = u - tangential[c] / (kt / 2);
      for (let i = 0; i < 9; i++) force[i] -= slip[i] * tangential[c] + closing[i] * normal[c];
    });
    for (let i = 0; i < 9; i++) q[i] += dt * (v[i] += (dt * force[i]) / inertia[i]);
  }

  /** The left tip's first harmonic and the left face's mean forces, over the last 10 cycles. */
  return function run(frequencyHz: number, forceN: number, cycles = 200) {
    const result = { re: 0, im: 0, normal: 0, tangential: 0 };
    const ramp = (time: number) => (1 - Math.cos(Math.PI * Math.max(0, Math.min(time, 1)))) / 2;
    for (let i = 0; i < cycles * STEPS; i++) {
      const [time, angle] = [cyclesRun + i / STEPS, (2 * Math.PI * i) / STEPS];
      const tip = q[2];
      step(1 / (frequencyHz * STEPS), forceN * ramp(time / 20 - 1) * Math.cos(angle), load * ramp(time / 20));
      if (i < (cycles - 10) * STEPS) continue;
      result.re += (2 * tip * Math.cos(angle)) / (10 * STEPS);
      result.im -= (2 * tip * Math.sin(angle)) / (10 * STEPS);
      result.normal += (normal[0] + normal[1]) / (10 * STEPS);
      result.tangential += (tangential[0] + tangential[1]) / (10 * STEPS);
    }
    cyclesRun += cycles;
    return result;
  };
}
