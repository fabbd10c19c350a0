import { createRequire } from "node:module";
import type { z } from "zod";
import { InputError } from "../../src/input/input-error.js";
import { influxLogin } from "../influx/credentials.js";
import { withoutSecrets } from "../relay/destination.js";

/** What is used of grafana-api, which has no types. Its named methods call routes that Grafana has retired. */
interface Client {
  httpClient: { defaults: { maxRedirects?: number; proxy?: false } };
  get(path: string): Promise<unknown>;
  post(path: string, body: object): Promise<unknown>;
  put(path: string, body: object): Promise<unknown>;
}

type ClientClass = new (options: { baseUrl: string; apiKey: string; timeout: number }) => Client;

const REQUEST_MS = 15_000;

const ADVICE: Record<number, string> = {
  401: ". Check OCTORIG_GRAFANA_TOKEN",
  403: ". The token's service account needs the role Admin to set up, or Editor to mark runs",
};

/** Grafana's HTTP API. Every reply is checked, since a proxy's login page also comes as a success. */
export class GrafanaApi {
  private readonly client: Client;
  private readonly secrets: string[];

  constructor(readonly url: string) {
    const token = process.env.OCTORIG_GRAFANA_TOKEN?.trim();
    if (!token) throw new InputError("set OCTORIG_GRAFANA_TOKEN to the token of a Grafana service account");
    this.secrets = [token, influxLogin()?.password ?? ""];
    const GrafanaClient = createRequire(import.meta.url)("grafana-api") as ClientClass;
    this.client = new GrafanaClient({ baseUrl: url, apiKey: token, timeout: REQUEST_MS });
    // The secrets go to the address given and to no other, as with InfluxDB.
    Object.assign(this.client.httpClient.defaults, { maxRedirects: 0, proxy: false });
  }

  /** Nothing where Grafana has no such thing. */
  async find<T>(path: string, reply: z.ZodType<T>): Promise<T | undefined> {
    let body: unknown;
    try {
      body = await this.client.get(path);
    } catch (error) {
      if ((error as { statusCode?: number }).statusCode === 404) return undefined;
      throw this.explain("get", path, error);
    }
    return this.checked("get", path, body, reply);
  }

  async send<T>(method: "post" | "put", path: string, content: object, reply: z.ZodType<T>): Promise<T> {
    const body = await this.client[method](path, content).catch((error: unknown) => {
      throw this.explain(method, path, error);
    });
    return this.checked(method, path, body, reply);
  }

  private checked<T>(method: string, path: string, body: unknown, reply: z.ZodType<T>): T {
    const { success, data } = reply.safeParse(body);
    if (success) return data;
    throw this.explain(
      method,
      path,
      new Error("the reply is not Grafana's. Is it a login page or a redirect?"),
    );
  }

  private explain(method: string, path: string, error: unknown): Error {
    const { statusCode, message } = error as { statusCode?: number | null; message: string };
    const said = withoutSecrets(message || "no connection", this.secrets);
    const reason = statusCode ? `${statusCode} ${said}${ADVICE[statusCode] ?? ""}` : said;
    return new Error(`Grafana at ${this.url}: ${method.toUpperCase()} /api${path.split("?")[0]}: ${reason}`);
  }
}
