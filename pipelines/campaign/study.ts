import type { StartAdviser } from "./adviser.js";
import type { LoadedCampaign } from "./load.js";

/** Keys of the campaign file for calibration during the test. */
export const studyKeys = {};

/** Checks the campaign's study, if it names one. Called before anything is opened, and by a dry run. */
export const loadAdviser: (loaded: LoadedCampaign) => Promise<StartAdviser | undefined> = () =>
  Promise.resolve(undefined);
