import {
  crossingTable,
  describeResonances,
  measuredTable,
  resonanceTable,
} from "../../dashboards/solution/rotor-tables.js";
import type { RotorSurvey } from "../../src/solver/rotor/survey-rotor.js";
import { printTitled } from "../output.js";

export function printRotor(survey: RotorSurvey): void {
  printTitled("Crossings with the engine orders", crossingTable(survey));
  if (survey.campbell?.crossings.length === 0)
    console.log("\nNo engine order crosses these modes at those speeds.");
  printTitled("Measured frequencies", measuredTable(survey));
  printTitled(describeResonances(survey), resonanceTable(survey));
  if (survey.rpm > 0 && survey.nearResonances.length === 0) console.log(`\n${describeResonances(survey)}.`);
}
