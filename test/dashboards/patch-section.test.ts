import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { reportPage } from "../../dashboards/report/kit.js";
import { patchSection } from "../../dashboards/solution/patch-section.js";
import { solve } from "../../src/solver/solve.js";
import { model, oscillator } from "../support/models.js";

const sweep = { fromHz: 250, toHz: 400, points: 16, forces: [0.5, 5] };

test("the report plots Q and maps each element's state, with the patch's name as text", () => {
  const elements = [{ stress: 1e5 }, { stress: 1e10 }, { gap: 1 }].map((keys) => ({
    nodes: 1,
    area: 1e-6,
    ...keys,
  }));
  const jointed = model({
    structure: {
      kind: "matrices",
      dofs: ["1.x", "1.y"],
      mass: [
        [0.35, 0],
        [0, 1],
      ],
      stiffness: [
        [1.2e6, 0],
        [0, 1e8],
      ],
      damping: { lossFactor: 0.01 },
    },
    patches: [
      {
        name: "<b>lobe</b>",
        normal: [0, 1, 0],
        tangent: [1, 0, 0],
        planar: true,
        kt: 1e11,
        kn: 1e11,
        mu: 0.3,
        elements,
      },
    ],
    excitation: { "1.x": 1 },
    outputs: { x: { "1.x": 1 } },
  });
  const sections = [{ title: "Patches", body: patchSection(solve(jointed, sweep).curves) }];
  const figures = [...parseHTML(reportPage({ title: "Root", sections })).document.querySelectorAll("figure")];
  const titled = (title: string) =>
    figures.filter((each) => each.querySelector(".figure-title")!.textContent === title);
  expect(titled("Q against excitation")).toHaveLength(1);
  expect(titled("<b>lobe</b>")).toHaveLength(2);
  expect(titled("<b>lobe</b>")[0].textContent).toContain("SticksSlipsOpen");
});

test("a model without patches has no such section", () => {
  expect(patchSection(solve(oscillator(), sweep).curves)).toBeNull();
});
