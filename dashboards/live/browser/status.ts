import type { RunState } from "../../../pipelines/run-file/events.js";
import { largestOf } from "../../../pipelines/run-file/to-ring-down.js";
import { formatDuration, formatNumber } from "../../../src/format-number.js";
import { type Content, type Html, html } from "../../report/html.js";
import type { Connection } from "./connection.js";
import { byId, fill, reveal } from "./elements.js";
import type { RunView } from "./run-view.js";
import type { Timeline } from "./timeline.js";

interface Condition {
  word: string;
  tone: "good" | "care" | "bad" | "calm";
  /** Shown right across the page. */
  alarm?: string;
}

const STATES: Record<RunState, Condition> = {
  starting: { word: "Starting", tone: "calm" },
  running: { word: "▶ Running", tone: "good" },
  paused: { word: "❚❚ Paused", tone: "care" },
  waiting: { word: "● Needs you", tone: "care" },
  finished: { word: "✓ Finished", tone: "calm" },
  aborted: { word: "■ Aborted", tone: "bad" },
  failed: { word: "✕ Failed", tone: "bad" },
};

/** A run is silent when no event has come for this long, and for so many times its last point's dwell. */
const SILENCE = { seconds: 30, dwells: 5 };

function conditionOf(connection: Connection, timeline?: Timeline): Condition {
  const { lostAt, batch } = connection;
  const view = timeline?.present;
  if (timeline && timeline.view !== view) return { word: "↺ Replay", tone: "calm" };
  if (lostAt !== undefined && !view?.ended) {
    const since = formatDuration((performance.now() - lostAt) / 1000);
    const alarm = `Connection lost ${since} ago. The rig may still be running. Trying again…`;
    return { word: "✕ No connection", tone: "bad", alarm };
  }
  if (!view || !batch || batch.more) return { word: "Loading", tone: "calm" };
  if (batch.fault && !view.ended) return { word: "✕ No data", tone: "bad", alarm: `Error: ${batch.fault}` };
  const quiet = (batch.nowMs - (view.last?.timeMs ?? batch.nowMs)) / 1000;
  const dwell = view.lastPoint?.point.health.dwellSeconds ?? 0;
  // Between sweeps a run may wait long for its calibration. Only a server inside it knows that it lives.
  const inside = connection.hello?.controllable;
  const expected = inside ? view.measuring : view.state === "running";
  if (expected && quiet > Math.max(SILENCE.seconds, SILENCE.dwells * dwell)) {
    const why = inside ? "" : ` The run may ${view.measuring ? "" : "be calibrating, or "}have been killed.`;
    const alarm = `Nothing has been stored for ${formatDuration(quiet)}.${why}`;
    return { word: "? Silent", tone: "care", alarm };
  }
  const stopped = view.state === "aborted" || view.state === "failed";
  return {
    ...STATES[view.state],
    alarm: stopped ? `The run stopped: ${view.reason ?? view.state}` : undefined,
  };
}

function tile(name: Content, value: Content, unit: string = "", doubtful: boolean = false): Html {
  return html`<div class="${doubtful ? "doubtful" : ""}">
    <dt>${name}</dt>
    <dd>${value ?? "–"} <small>${value === undefined ? "" : unit}</small></dd>
  </div>`;
}

const progressOf = ({ state, lastPoint }: RunView): number =>
  state === "finished" ? 1 : (lastPoint?.point.progress ?? 0);

function tiles(view: RunView): Html[] {
  const point = view.lastPoint?.point;
  const driven = view.measuring ? point : undefined;
  const signal = point?.health.signalLevel ?? undefined;
  const flags = point?.flags ?? [];
  return [
    tile("Progress", Math.floor(100 * progressOf(view)), "%"),
    view.ended
      ? tile("Rig time", formatDuration(view.last?.rigSeconds ?? 0))
      : tile("Time left", point && formatDuration(point.secondsLeft)),
    tile("Frequency", driven?.frequencyHz.toFixed(2), "Hz"),
    tile("Force", driven && formatNumber(driven.forceN, 3), "N"),
    tile("Velocity", driven && formatNumber(1000 * largestOf(driven), 3), "mm/s", flags.includes("overload")),
    tile("Signal level", signal && Math.round(100 * signal), "%", flags.includes("low-signal")),
    tile(flags.join(", ") || "Flagged points", view.flagged, `of ${view.points}`, view.flagged > 0),
  ];
}

function detailOf(view: RunView): string {
  const sweep = view.sweeps.at(-1)?.info;
  if (view.state === "finished")
    return [`${view.sweeps.length} sweeps`, view.reason].filter(Boolean).join(": ");
  if (!sweep) return "";
  const total = view.plannedSweeps + view.sweeps.filter(({ info }) => info.proposed).length;
  return `Sweep ${sweep.number} of ${total}${sweep.proposed ? ", proposed by the calibration" : ""}: ${sweep.name}`;
}

/** All that must be read from across the room. */
export function showStatus(connection: Connection, timeline?: Timeline): void {
  const { word, tone, alarm } = conditionOf(connection, timeline);
  const view = timeline?.view;
  document.body.dataset.tone = tone;
  document.body.classList.toggle("stale", connection.lostAt !== undefined && !timeline?.present.ended);
  fill("state", word);
  fill("alarm", alarm);
  reveal("alarm", alarm !== undefined);
  if (!view) return;
  const title = `${word} · ${view.run.name}`;
  if (document.title !== title) document.title = title;
  fill("name", view.run.name);
  reveal("simulated", view.run.simulated);
  fill("detail", detailOf(view));
  fill("tiles", tiles(view));
  byId<HTMLProgressElement>("progress").value = progressOf(view);
}
