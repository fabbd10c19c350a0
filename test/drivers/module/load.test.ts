import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { wallClock } from "../../../drivers/clock.js";
import { openModule, type Roles } from "../../../drivers/module/load.js";
import { root, scratchFolder } from "../../support/command.js";
import { wave } from "../../support/instruments/disk.js";

const REQUEST = { referenceHz: 60, harmonic: 2, seconds: 1 };

function load<Role extends keyof Roles>(
  role: Role,
  path: string,
  options = {},
  closers: (() => unknown)[] = [],
) {
  const context = { blades: 4, clock: wallClock };
  return openModule(role, { kind: "module", path, options }, context, (close) => closers.push(close));
}

function written(source: string, name: string = "driver.mjs"): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, source);
  return path;
}

const sensorGiving = (reading: string) =>
  written(`export const forceTransducer = () => ({ channels: 1, identify() {}, read: () => (${reading}) });`);

test("the example's door switch follows its file", async () => {
  const file = written("1\n", "value");
  const interlock = await load("interlock", join(root, "examples/hardware/door-switch.mjs"), { file });
  expect(await interlock.isClosed()).toBe(true);
  writeFileSync(file, "0\n");
  expect(await interlock.isClosed()).toBe(false);
});

test("a class keeps its private fields, may give plain lists, and is closed", async () => {
  const source = `exports.forceTransducer = () => new (class {
    #newtons = 2; channels = 1; identify() {}
    read() { return { re: [this.#newtons], im: [0], overload: [false] }; }
    close() { return this.#newtons; }
  })();`;
  const closers: (() => unknown)[] = [];
  const sensor = await load("forceTransducer", written(source, "driver.cjs"), {}, closers);
  expect((await sensor.read(REQUEST)).re).toEqual(Float64Array.of(2));
  expect(closers.map((close) => close())).toEqual([2]);
});

test.for([
  ["export const other = 1;", /driver.mjs: exports no function named "exciter"/],
  ["export const exciter = (", /driver.mjs: cannot be loaded/],
  [
    "export const exciter = () => ({ channels: 4, maxVolts: 1, identify() {}, set() {} });",
    /off: must be a function/,
  ],
  ["export function exciter() { throw new Error('no card'); }", /driver.mjs: no card/],
] as const)("a faulty module is named with its cause: %s", async ([source, reason]) => {
  await expect(load("exciter", written(source))).rejects.toThrow(reason);
});

test("what a driver gives is checked before it can be stored", async () => {
  for (const reading of [
    "{ re: [NaN], im: [0], overload: [false] }",
    "{ re: [1, 2], im: [0], overload: [false] }",
  ]) {
    const sensor = await load("forceTransducer", sensorGiving(reading));
    await expect(sensor.read(REQUEST)).rejects.toThrow(/read\(\) gave a bad reading: re/);
  }
  const source =
    "export const exciter = () => ({ channels: 4, maxVolts: 1, identify() {}, set() {}, off() {} });";
  const exciter = await load("exciter", written(source));
  await expect(exciter.set(wave(120, 0.2))).rejects.toThrow(/must give the frequency that was produced/);
});
