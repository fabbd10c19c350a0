import type { Heartbeat, Interlock } from "../instruments.js";
import type { Plc } from "./plc.js";
import type { PlcHeartbeatSettings, PlcInterlockSettings } from "./settings.js";

/** The count stays within the smallest whole-number type. */
const COUNT_WRAPS_AT = 128;

export async function openPlcInterlock(
  plc: Plc,
  { node, safeWhen }: PlcInterlockSettings,
): Promise<Interlock> {
  const isClosed = async (): Promise<boolean> => {
    const [values] = await plc.read([node]);
    if (values.length !== 1 || !plc.isBoolean(node)) throw plc.error(`${node} must be one Boolean`);
    return values[0] === Number(safeWhen);
  };
  await isClosed();
  return { identify: () => plc.identify({ node }), isClosed };
}

export async function openPlcHeartbeat(
  plc: Plc,
  { node, periodSeconds }: PlcHeartbeatSettings,
): Promise<Heartbeat> {
  let [[count]] = await plc.read([node]);
  return {
    periodSeconds,
    beat() {
      count = (Math.abs(count) + 1) % (plc.isBoolean(node) ? 2 : COUNT_WRAPS_AT);
      return plc.write([[node, [count]]]);
    },
  };
}
