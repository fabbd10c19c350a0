import type { Decoder } from "../analogue/stages.js";
import type { SerialContext } from "./context.js";
import { expectUnchanged, medianOfThree, setAndReadBack, twice, wholeUpTo } from "./replies.js";
import type { Ofv3001Settings } from "./settings.js";

const OBEY_SECONDS = 0.2;

/** Every reply of this controller is a bare number, so it has no probe and cannot say what it is. */
export async function openOfv3001(settings: Ofv3001Settings, context: SerialContext): Promise<Decoder> {
  const { clock } = context;
  const { fullSignalLevel, focus } = settings;
  const line = await context.openLine("OFV-3001", settings, { terminator: "\r" });
  const ranges = Object.entries(settings.ranges).sort((a, b) => a[1] - b[1]);
  const parse = wholeUpTo(99);
  const readCode = (): Promise<number> => line.ask("VELO?", parse);
  let code = await twice(line, readCode);
  return {
    scales: ranges.map(([, millimetres]) => millimetres / 1000),
    settleSeconds: settings.settleSeconds,
    identify: async () => ({ model: "OFV-3001", settings: { rangeCode: code } }),
    async setScale(index) {
      code = Number(ranges[index][0]);
      await setAndReadBack(line, {
        command: `VELO${code}`,
        query: "VELO?",
        parse,
        agrees: (found) => found === code,
        pause: () => clock.sleep(OBEY_SECONDS),
      });
    },
    async status() {
      await expectUnchanged(line, "range code", code, readCode);
      const overrange = (await medianOfThree(() => line.ask("OVR", wholeUpTo(1)))) === 1;
      if (fullSignalLevel === undefined) return { overrange };
      const level = await medianOfThree(() => line.ask("LEV", wholeUpTo(65_535)));
      return { overrange, signalLevel: Math.min(1, level / fullSignalLevel) };
    },
    focus:
      focus &&
      (async () => {
        await line.tell(focus.command);
        await clock.sleep(focus.seconds);
      }),
  };
}
