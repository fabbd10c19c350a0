import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { readDocument } from "../../../src/input/document.js";
import { InputError } from "../../../src/input/input-error.js";
import { decodeText } from "../../../src/input/text.js";

const schema = z.strictObject({
  version: z.literal(1),
  parts: z.array(
    z.discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("spring"), stiffness: z.number().positive() }),
      z.strictObject({ kind: z.literal("slider"), friction: z.number().optional() }),
    ]),
  ),
});
const read = (part: string) => () =>
  readDocument(`version: 1\nparts:\n  - kind: slider\n  - ${part}\n`, "a.yaml", schema);

test.each([
  ["{kind: spring, stifness: 1}", 'a.yaml:4: parts[2].stifness: unknown key. Did you mean "stiffness"?'],
  ["{kind: spring}", "a.yaml:4: parts[2].stiffness: is missing"],
  ["{kind: spring, stiffness: -1}", "must be above 0, not -1"],
  ["{kind: spring, stiffness: .nan}", "expected a finite number, found NaN"],
  ["kind: spring\n    stiffness: 1,5", 'a.yaml:5: parts[2].stiffness: expected a finite number, found "1,5"'],
  ["{kind: sprung}", 'parts[2].kind: cannot be "sprung"; expected spring or slider'],
  ["{kind: spring, kind: slider}", "a.yaml:4: not valid YAML or JSON"],
  ["[".repeat(100_000), "nested more than 64 deep"],
])("a fault is named with its file, line and key (%#)", (part, message) => {
  expect(read(part)).toThrow(message);
});

test("any text is read or refused as bad input", () => {
  const pieces = fc.constantFrom(..."{}[]:,-&*!|>#'\"\n\t ", "version", "parts", "1", "kind", "a");
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 30 }), (text) => {
      expect(() => readDocument(text, "a.yaml", schema)).toThrow(InputError);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("text is the same in every encoding and line ending", () => {
  const text = "force: 1 µN – €\n";
  const windows = text.replace("\n", "\r\n");
  const encodings = [
    Buffer.from(`\ufeff${windows}`),
    Buffer.from(`\ufeff${windows}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    Buffer.from("force: 1 \xb5N \x96 \x80\r", "latin1"),
  ];
  for (const bytes of encodings) expect(decodeText(bytes)).toBe(text);
});
