import type { RelaySetup } from "../../dashboards/relay/relay-thread.js";
import { warn } from "../output.js";
import type { Listener, Listening } from "./listener.js";

async function relay(setup: RelaySetup): Promise<Listening> {
  const { startRelay } = await import("../../dashboards/relay/relay.js");
  return startRelay(setup, warn);
}

export const influx: Listener<unknown> = {
  start: async ({ campaign, runFile }) =>
    campaign.influx && relay({ server: "InfluxDB", runFile, ...campaign.influx }),
};

export const grafana: Listener<unknown> = {
  async start({ campaign, runFile }) {
    if (!campaign.grafana) return undefined;
    if (process.env.OCTORIG_GRAFANA_TOKEN) return relay({ server: "Grafana", runFile, ...campaign.grafana });
    warn("the run is not marked in Grafana, since OCTORIG_GRAFANA_TOKEN is not set");
    return undefined;
  },
};
