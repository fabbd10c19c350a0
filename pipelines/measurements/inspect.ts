import { axisAt, type Curve, type CurveKind } from "../../src/formats/curve.js";
import type { Mapping } from "../../src/formats/mapping.js";
import type { NaturalFrequency } from "../../src/formats/measurements.js";
import type { UniversalDetails } from "../../src/formats/uff/read.js";
import { describePlace } from "../../src/input/input-error.js";
import { QUANTITY_UNITS } from "../../src/sweep.js";
import { type FileContent, readContents } from "./contents.js";

/** One curve or signal, in the file's units. */
export interface RecordSummary {
  name: string;
  kind: CurveKind | "ring-down";
  unit: string;
  count: number;
  xFirst: number;
  xLast: number;
  yFirst: [re: number, im: number];
  xUnit: string;
  channel: string;
  file: string;
}

export interface Inspection
  extends
    Partial<Pick<UniversalDetails, "header" | "units">>,
    Pick<UniversalDetails, "geometry" | "modes" | "datasets"> {
  files: { file: string; format: string }[];
  records: RecordSummary[];
  naturalFrequencies: NaturalFrequency[];
  notes: string[];
}

function summarize({ name, kind, unit, x, xUnit, re, im, channel }: Curve, file: string): RecordSummary {
  const count = re.length;
  return {
    name,
    kind,
    unit,
    count,
    xFirst: axisAt(x, 0),
    xLast: axisAt(x, count - 1),
    yFirst: [re[0], im?.[0] ?? 0],
    xUnit,
    channel,
    file,
  };
}

function runRecords({ run, file }: FileContent): RecordSummary[] {
  const sweeps = (run?.sweeps ?? []).flatMap(({ name, channels, quantity, frequencyHz }) =>
    channels.map(({ name: channel, re, im }): RecordSummary => ({
      name: `${name}: ${channel}`,
      kind: "response",
      unit: QUANTITY_UNITS[quantity],
      count: re.length,
      xFirst: frequencyHz[0],
      xLast: frequencyHz[re.length - 1],
      yFirst: [re[0], im[0]],
      xUnit: "Hz",
      channel,
      file,
    })),
  );
  const decays = (run?.ringDowns ?? []).flatMap(({ info, seconds, points }) =>
    Array.from(points[0].re, (re, blade): RecordSummary => ({
      name: `${info.name}: blade-${blade + 1}`,
      kind: "ring-down",
      unit: QUANTITY_UNITS.velocity,
      count: points.length,
      xFirst: seconds[0],
      xLast: seconds[points.length - 1],
      yFirst: [re, points[0].im[blade]],
      xUnit: "s",
      channel: `blade-${blade + 1}`,
      file,
    })),
  );
  return [...sweeps, ...decays];
}

const MOST_PROBLEMS = 4;

function notesOf({ file, notes, curves }: FileContent): string[] {
  const problems = [...new Set(curves.flatMap(({ problem }) => problem ?? []))].slice(0, MOST_PROBLEMS);
  return [
    ...notes.map((note) => `${file}: ${note}`),
    ...problems.map(({ place, reason }) => `${describePlace({ ...place, file })}: ${reason}`),
  ];
}

/** Lists what files hold. A curve whose meaning is not stated is listed too, with a note on the mapping to add. */
export async function inspectFiles(paths: readonly string[], mapping: Mapping = {}): Promise<Inspection> {
  const { contents, notes } = await readContents(paths, mapping);
  const details = contents.flatMap((content) => content.details ?? []);
  return {
    files: contents.map(({ file, format }) => ({ file, format })),
    records: contents.flatMap((content) => [
      ...content.curves.map((curve) => summarize(curve, content.file)),
      ...runRecords(content),
    ]),
    naturalFrequencies: contents.flatMap((content) => content.naturalFrequencies),
    datasets: details.flatMap(({ datasets }) => datasets),
    header: details[0]?.header,
    units: details[0]?.units,
    geometry: {
      nodes: details.flatMap(({ geometry }) => geometry.nodes),
      traceLines: details.flatMap(({ geometry }) => geometry.traceLines),
    },
    modes: details.flatMap(({ modes }) => modes),
    notes: [...new Set([...contents.flatMap(notesOf), ...notes])],
  };
}
