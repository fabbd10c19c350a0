import fc from "fast-check";
import { expect, test } from "vitest";
import { readDofMapping } from "../../../../src/formats/matrices/dof-mapping.js";
import { readMesh } from "../../../../src/formats/matrices/mesh.js";
import { InputError } from "../../../../src/input/input-error.js";

const MAPPINGS = {
  ANSYS:
    "    Matrix Eqn          Node    DOF\n             1            12    UX\n             2             7    ROTZ\n",
  CalculiX: "12.1\n7.6\n",
  "a spreadsheet": "node;direction\r\n12;x\r\n7;rz\r\n",
};

const real = (value: string) => value.padStart(21);
const MESHES = {
  Abaqus:
    "*Heading\n** two nodes\n*Node, nset=All\n7, 1.5, -2., 0\n8, 0., 1e1, 3.\n*Element, type=T3D2\n1, 7, 8\n*Nset, nset=Tip, generate\n7, 8, 1\n",
  ANSYS: [
    "NBLOCK,6,SOLID,8,2",
    "(3i9,6e21.13e3)",
    `        7        0        0${real("1.5000000000000E+000")}${real("-2.0000000000000E+000")}`,
    `        8        0        0${real("0.0E+000")}${real("1.0E+001")}${real("3.0E+000")}`,
    "N,R5.3,LOC,       -1,",
    "CMBLOCK,TIP     ,NODE,       2",
    "(8i10)",
    "         7        -8",
  ].join("\n"),
  Nastran: "BEGIN BULK\nGRID           7             1.5     -2.      0.\nGRID,8,,0.,1.+1,3.\nENDDATA\n",
  "a table": "node,x,y,z\n7,1.5,-2,0\n8,0,10,3\n",
};

test.each(Object.entries(MAPPINGS))("the mapping of %s names each row", (_, text) => {
  expect(readDofMapping(Buffer.from(text)).names).toEqual(["12.x", "7.rz"]);
});

test.each(Object.entries(MESHES))("the mesh of %s places each node", (format, text) => {
  const { nodes, positions, sets } = readMesh(Buffer.from(text));
  expect([...nodes]).toEqual([7, 8]);
  expect([...positions]).toEqual([1.5, -2, 0, 0, 10, 3]);
  const tip = sets.find(({ name }) => name === "TIP");
  expect(tip && [...tip.nodes]).toEqual(["Abaqus", "ANSYS"].includes(format) ? [7, 8] : undefined);
});

test.each([
  [readDofMapping, "1.1\n1.2\n1.1\n", /line 3: node 1.x is already on line 1/],
  [readDofMapping, "1 5 UX\n3 5 UY\n", /line 2: expected equation 2/],
  [readMesh, "*NODE\n1, 0, 0, 0\n1, 1, 0, 0\n", /line 3: node 1 is already on line 2/],
  [readMesh, "*NODE\n1, 0, 0, 0\n*NSET, NSET=A, GENERATE\n1, 2000000000\n", /line 4: .*limit/],
  [readMesh, "x,y,z,node\n1,2,3,7\n", /line 1: the columns must be node, x, y and z/],
  [readMesh, "GRID,1,5,0.,0.,0.\n", /line 1: node 1 is placed in coordinate system 5/],
  [readMesh, "*INCLUDE, INPUT=mesh.inp\n", /Included files are not followed/],
])("a faulty file is refused at its line (%#)", (read, text, message) => {
  expect(() => read(Buffer.from(text))).toThrow(message);
});

test("a damaged mapping or mesh is read or refused as bad input", () => {
  const samples = fc.constantFrom(...Object.values(MAPPINGS), ...Object.values(MESHES));
  const edits = fc.array(fc.tuple(fc.nat(400), fc.oneof(fc.nat(255), fc.constantFrom(10, 44, 45, 48))));
  fc.assert(
    fc.property(samples, edits, fc.constantFrom(readMesh, readDofMapping), (text, changes, read) => {
      const bytes = Buffer.from(text);
      for (const [at, code] of changes) bytes[at % bytes.length] = code;
      try {
        read(bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
