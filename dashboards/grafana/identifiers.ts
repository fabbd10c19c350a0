/** On every dashboard and annotation of ours. */
export const TAG = "octorig";
export const FOLDER = { uid: "octorig", title: "octorig" };
export const DATASOURCE = { type: "influxdb", uid: "octorig-influxdb" };
