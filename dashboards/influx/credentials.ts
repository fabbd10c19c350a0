export interface InfluxLogin {
  username: string;
  password: string;
  /** The environment variable that holds `password`. */
  variable: string;
}

/** InfluxDB 2 and 3 take a token in the place of the password, with any user's name. */
export function influxLogin(): InfluxLogin | undefined {
  const variable = ["OCTORIG_INFLUX_TOKEN", "OCTORIG_INFLUX_PASSWORD"].find((name) => process.env[name]);
  if (!variable) return undefined;
  const username = process.env.OCTORIG_INFLUX_USER || "octorig";
  // A secret read from a file often keeps its line end.
  return { username, password: (process.env[variable] ?? "").replace(/[\r\n]+$/, ""), variable };
}
