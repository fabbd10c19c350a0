import { listed, percent } from "../../src/calibrate/advice/wording.js";
import type { Calibration } from "../../src/calibrate/calibration.js";
import type { FlawResult } from "../../src/calibrate/flaws/results.js";
import { formatEstimate } from "../../src/format-number.js";
import {
  type Content,
  figure,
  folded,
  type Html,
  list,
  paragraph,
  sideBySide,
  table,
  tableIfAny,
} from "../report/kit.js";
import { budgetTable, describeExact } from "./budget.js";
import { deviationMarks } from "./figures.js";

type Part = NonNullable<FlawResult["parts"]>[string];

function deviationFigure(
  title: string,
  what: string,
  { values, halfWidths95 }: Part,
  degrees: boolean,
): Html {
  return figure({
    ...{ title, size: "half", x: { label: what, integer: true } },
    y: degrees ? { label: "Phase", unit: "°" } : { label: "Deviation", unit: "%" },
    marks: deviationMarks(values, halfWidths95, degrees ? 180 / Math.PI : 100),
  });
}

/** The flaws that have a value in each sector or channel, by the name of what they belong to. */
const PER_SECTOR = {
  "contact-scatter": "Damper",
  magnets: "Magnet",
  mistuning: "Blade",
  "channel-gains": "Channel",
};

function sectorFigures({ flaws }: Calibration, hasPattern: boolean): Html[] {
  return Object.entries(PER_SECTOR).flatMap(([flaw, what]) =>
    Object.entries(flaw === "mistuning" && hasPattern ? {} : (flaws[flaw]?.parts ?? {})).flatMap(
      ([name, part]) =>
        part.values.length > 1
          ? deviationFigure(`${what}s: ${name}`, what, part, name === "phases" && flaw === "magnets")
          : [],
    ),
  );
}

/** The stiffness and friction of each damper, from the means and the deviations. */
function damperValues({ flaws, parameters }: Calibration): Content {
  const columns = Object.entries(flaws["contact-scatter"]?.parts ?? {}).flatMap(([name, part]) => {
    const [parameter] = name.split(", ");
    if (!Object.hasOwn(parameters, parameter) || !parameters[parameter].identifiable) return [];
    const { value: mean, unit } = parameters[parameter];
    const cells = part.values.map((share, i) =>
      formatEstimate(mean * (1 + share), mean * part.halfWidths95[i]),
    );
    return { title: unit ? `${name} [${unit}]` : name, cells };
  });
  if (columns.length === 0) return null;
  return folded(
    "The values of each damper",
    table(
      ["Damper", ...columns.map(({ title }) => title)],
      columns[0].cells.map((_, i) => [i + 1, ...columns.map(({ cells }) => cells[i])]),
      "These 95 % intervals do not include the uncertainty of the mean, which all dampers share.",
    ),
  );
}

export function causesSection(result: Calibration & { mistuning?: unknown }): Content {
  const { causes, flaws } = result;
  if (Object.keys(flaws).length + causes.length === 0) return null;
  const figures = sectorFigures(result, result.mistuning !== undefined);
  return [
    causes.length === 0
      ? paragraph("The data show no difference between the rig and its model.")
      : list(causes.map(({ message }) => message)),
    figures.length > 0 && [
      paragraph("Each bar below is a deviation from the mean or from the model, with its 95 % interval."),
      sideBySide(figures),
    ],
    damperValues(result),
  ];
}

export function budgetSection(result: Calibration): Content {
  const widest = Object.entries(result.parameters).flatMap(
    ([name, { value, noiseInterval95, identifiable }]) =>
      identifiable
        ? `${name} ±${percent((noiseInterval95[1] - noiseInterval95[0]) / 2 / Math.abs(value))}`
        : [],
  );
  return [
    tableIfAny(budgetTable(result), "Uncertainty budget: each source's share of the variance"),
    widest.length > 0 && paragraph(`From noise alone, the intervals would be ${listed(widest)}.`),
    paragraph(describeExact(result)),
  ];
}
