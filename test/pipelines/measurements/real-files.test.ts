import { readFileSync } from "node:fs";
import { describe, expect, it, type TestContext } from "vitest";
import { inspectFiles } from "../../../pipelines/measurements/inspect.js";
import { loadMeasurements } from "../../../pipelines/measurements/load.js";
import type { Channel } from "../../../src/sweep.js";
import { expectClose, refusal } from "../../support/measurement-files.js";
import { sharedFile } from "../../support/outside.js";
import { readContents } from "../../../pipelines/measurements/contents.js";
import { axisAt } from "../../../src/formats/curve.js";

function reference(context: TestContext, name: string) {
  const expected = JSON.parse(readFileSync(sharedFile(context, "data/expected.json"), "utf8"))[name];
  return { file: sharedFile(context, `data/${name}`), expected };
}

const curvesIn = async (file: string) => (await readContents([file], {})).contents[0].curves;
const sizes = ({ re, im }: Pick<Channel, "re"> & Partial<Channel>) =>
  re.map((value, i) => Math.hypot(value, im?.[i] ?? 0));
const largest = (values: Float64Array) => values.reduce((a, b) => Math.max(a, b));

describe("real files match their reference values", () => {
  it.for([
    ["pyuff/Sample_UFF58_ascii.uff", "time"],
    ["pyuff/non_ascii_header.uff", "frf"],
    ["pyuff/sample_dataset58_psd.uff", "power-spectrum"],
    ["pyuff/time-history-not-all-columns-filled.uff", "time"],
    ["ufffiles-jl/dataset58_FRF.unv", "frf"],
    ["ufffiles-jl/dataset58_coh.unv", "coherence"],
    ["ufffiles-jl/dataset58_spectrum.unv", "spectrum"],
    ["ufffiles-jl/dataset58_time.unv", "time"],
    ["ufffiles-jl/dataset58_ufb.ufb", "frf"],
  ])("%s", async ([name, kind], context) => {
    const { file, expected } = reference(context, name);
    const [{ records, datasets }, curves] = [await inspectFiles([file]), await curvesIn(file)];
    expect(datasets).toEqual(expected.set_types);
    expect(records).toHaveLength(expected.records.length);
    for (const [i, wanted] of expected.records.entries()) {
      const { x, re, im } = curves[i];
      const at = (n: number) => (im ? [re[n], im[n]] : [re[n]]);
      expect(records[i]).toMatchObject({
        kind,
        count: wanted.num_pts,
        ...(wanted.id1 !== "NONE" && { name: wanted.id1 }),
      });
      if (wanted.ordinate_axis_units_lab !== "NONE")
        expect(records[i].unit).toBe(wanted.ordinate_axis_units_lab.replace("\ufffd", "²"));
      expect([0, 1, 2, re.length - 1].flatMap(at)).toEqual([...wanted.y_first3, wanted.y_last].flat());
      const size = sizes(curves[i]);
      expectClose([largest(size)], [wanted.abs_max], 1e-7);
      expectClose(
        [records[i].xFirst, records[i].xLast, axisAt(x, size.indexOf(largest(size)))],
        [wanted.x_first, wanted.x_last, wanted.x_at_abs_max],
      );
    }
  });

  it("geometry and a shape", async (context) => {
    const geometry = reference(context, "pyuff/TestLab 161 164 18 15 82.uff");
    const found = await inspectFiles([geometry.file]);
    const [{ n_nodes, first_xyz }] = geometry.expected.records;
    expect([found.datasets, found.geometry.nodes.length, found.geometry.nodes[0].xyz]).toEqual([
      geometry.expected.set_types,
      n_nodes,
      first_xyz,
    ]);
    const shape = reference(context, "ufffiles-jl/dataset55_bad_format.unv");
    const [[mode], [wanted]] = [(await inspectFiles([shape.file])).modes, shape.expected.records];
    expect(mode).toMatchObject({
      name: wanted.id1,
      mode: wanted.mode_n,
      frequencyHz: wanted.freq,
      nodes: { length: wanted.n_nodes },
    });
    expect([mode.nodes[0].re[2], mode.nodes[0].im![2]]).toEqual(wanted.r3_first);
  });

  it.for(["lvm-read/long_single_header_multi_ch.lvm", "lvm-read/short.lvm"])("%s", async (name, context) => {
    const { file, expected } = reference(context, name);
    expect((await curvesIn(file)).map(({ name, re }) => [name, re.length, re[0], re.at(-1)])).toEqual(
      expected.first_row.map((first: number, i: number) => [
        expected.channels[i],
        expected.shape[0],
        first,
        expected.last_row[i],
      ]),
    );
  });

  it.for(["nptdms/raw1.tdms", "nptdms/big_endian.tdms"])("%s", async (name, context) => {
    const { file, expected } = reference(context, name);
    const [{ name: group, signals, sampleRateHz }] = (await loadMeasurements([file])).recordings;
    expect(signals.map(({ name, values }) => [`/'${group}'/'${name}'`, values.length])).toEqual(
      expected.channels.map(({ path, n }: { path: string; n: number }) => [path, n]),
    );
    signals.forEach(({ values }, i) =>
      expectClose(values.subarray(0, 3), expected.channels[i].first3, 1e-14),
    );
    expectClose([1 / sampleRateHz], [expected.channels[0].dt]);
  });

  it("the beam's ring-down", async (context) => {
    const { file, expected } = reference(context, "brb/HammerImpact.mat");
    const [{ startSeconds, sampleRateHz, signals }] = (await loadMeasurements([file])).recordings;
    expect(signals[2]).toMatchObject({
      name: "acc3",
      quantity: "acceleration",
      values: { length: expected.n },
    });
    expect([...signals[2].values.subarray(0, 3), largest(signals[2].values.map(Math.abs))]).toEqual([
      ...expected.acc3_first3,
      expected.acc3_absmax,
    ]);
    expectClose([sampleRateHz], [expected.fs]);
    expectClose([startSeconds], [expected.t_first]);
  });

  it.for([
    ["ResponseControl", "response-controlled"],
    ["ForceControl", "force-controlled"],
  ])(
    "the beam's %s sweeps, which are the same in the MAT file and the table",
    async ([part, table], context) => {
      const { file, expected } = reference(context, "brb/ForcedFrequencyResponses.mat");
      const { sweeps } = await loadMeasurements([`${file}#${part}`], {
        columns: { phase: "displacement phase [rad]" },
      });
      const displacements = (await loadMeasurements([sharedFile(context, `data/brb/${table}.csv`)])).sweeps;
      expect([sweeps.length, displacements.length]).toEqual([expected[part].length, expected[part].length]);
      for (const [i, { frequencyHz, forceN, channels }] of sweeps.entries()) {
        const wanted = expected[part][i];
        expectClose(
          [frequencyHz.length, frequencyHz[0], forceN[0], largest(sizes(channels[0]))],
          [wanted.n, wanted.f_first, wanted.first_point.force, wanted.max_amplitude],
        );
        expectClose(forceN, displacements[i].forceN, 1e-7);
        for (const key of ["re", "im"] as const) {
          expectClose(
            channels[0][key].map((a, n) => -a / (2 * Math.PI * frequencyHz[n]) ** 2),
            displacements[i].channels[0][key],
            1e-7,
          );
        }
      }
      expect((await loadMeasurements([file])).notes.join()).toContain(
        '--column "phase=displacement phase [rad]"',
      );
    },
  );

  it("a MAT file with no units is refused with the mapping to add, and read with it", async (context) => {
    const { file, expected } = reference(context, "vibrationtesting/case1.mat");
    expect(await refusal(loadMeasurements([file]))).toMatch(
      /--column "Freq_domain=frequency \[Hz\]" --column "Hf_chan_2=/,
    );
    const columns = { Freq_domain: "frequency [Hz]", Hf_chan_2: "accelerance [(m/s^2)/N]" };
    const [{ frequencyHz, channels }] = (await loadMeasurements([file], { columns })).sweeps;
    expect([frequencyHz.length, frequencyHz[1], channels[0].re[100], channels[0].im[100]]).toEqual([
      expected.n,
      expected.df,
      ...expected.H_100,
    ]);
  });

  it("a MATLAB object is refused as such", async (context) => {
    expect(await refusal(loadMeasurements([sharedFile(context, "data/nlstep/ROM.mat")]))).toContain(
      '"ROM" is a MATLAB object of class CMS_ROM',
    );
  });
});
