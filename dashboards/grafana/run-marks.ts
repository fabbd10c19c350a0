import { z } from "zod";
import type { RunEvent } from "../../pipelines/run-file/events.js";
import { openRunFile, type RunReader } from "../../pipelines/run-file/reader.js";
import type { Destination } from "../relay/destination.js";
import { escapeText } from "../report/html.js";
import type { GrafanaApi } from "./api.js";
import { TAG } from "./identifiers.js";

interface Mark {
  time: number;
  timeEnd: number;
  text: string;
}

const marksReply = z.array(z.object({ id: z.number(), time: z.number(), text: z.string() }));
const saidReply = z.object({ message: z.string() });

/** One annotation for the start and one for each resume. It becomes a region when that spell has ended. */
export class RunMarks implements Destination {
  private readonly marks: Mark[] = [];
  private seq = 0;
  private changed = false;

  constructor(
    private readonly reader: RunReader,
    private readonly api: GrafanaApi,
  ) {}

  async advance(): Promise<boolean> {
    const events = this.reader.eventsAfter(this.seq, 1000);
    for (const event of events) this.notice(event);
    if (events.length > 0) return true;
    if (!this.changed) return false;
    await this.store();
    this.changed = false;
    return true;
  }

  private notice(event: RunEvent): void {
    this.seq = event.seq;
    const { name, simulated } = this.reader.run;
    const time = Math.floor(event.timeMs);
    // Grafana shows an annotation's text as HTML.
    const title = escapeText(simulated ? `${name} (simulated)` : name);
    if (event.type === "started") {
      this.marks.push({ time, timeEnd: time, text: `${title}: ${event.resumed ? "resumed" : "started"}` });
    } else if (event.type === "ended") {
      const open = this.marks.at(-1);
      if (open)
        Object.assign(open, { timeEnd: Math.max(time, open.time), text: `${open.text}, ${event.outcome}` });
    } else return;
    this.changed = true;
  }

  /** It asks first what is there, so a request whose reply was lost leaves no double. */
  private async store(): Promise<void> {
    const runTag = `run:${this.reader.run.id}`;
    const query = new URLSearchParams({ tags: runTag, type: "annotation", limit: "1000" });
    const stored = (await this.api.find(`/annotations?${query}`, marksReply)) ?? [];
    for (const mark of this.marks) {
      const old = stored.find(({ time }) => time === mark.time);
      const content = { ...mark, tags: [TAG, runTag] };
      if (!old) await this.api.send("post", "/annotations", content, saidReply);
      else if (old.text !== mark.text)
        await this.api.send("put", `/annotations/${old.id}`, content, saidReply);
    }
  }
}

/** Marks a run that was made without Grafana, or while it was down. */
export async function markRun(file: string, api: GrafanaApi): Promise<void> {
  const reader = openRunFile(file);
  try {
    const marks = new RunMarks(reader, api);
    while (await marks.advance());
  } finally {
    reader.close();
  }
}
