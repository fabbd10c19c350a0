import { json } from "node:stream/consumers";
import { standIn } from "./influxd.js";

export const GRAFANA_TOKEN = "glsa_madeUpForThisTest";

type Thing = Record<string, unknown> & { uid: string };
type Annotation = { id: number; time: number; timeEnd: number; text: string; tags: string[] };
type Body = Thing & Annotation & { dashboard: Thing; folderUid: string; overwrite: boolean };
type Reply = [status: number, body: unknown];

/** The routes, replies and errors of Grafana's HTTP API reference, as far as octorig could meet them. */
export async function startGrafana(prefix: string = "") {
  const datasources = new Map<string, Thing>();
  const folders = new Map<string, Thing>();
  const dashboards = new Map<string, { dashboard: Thing; meta: object }>();
  const annotations: Annotation[] = [];
  /** Each request that was not a GET. */
  const writes: string[] = [];
  /** `dropReply` does what is asked, and then hangs up. */
  const quirks = { viewer: false, down: false, dropReply: false };
  const found = (thing: unknown, message: string): Reply => (thing ? [200, thing] : [404, { message }]);

  function saveDatasource(body: Body, message: string): Reply {
    if (!body.name || !body.type || !body.access) return [400, { message: "bad request data" }];
    const stored = { id: 1, orgId: 1, readOnly: false, basicAuthUser: "", ...body };
    datasources.set(body.uid, { ...datasources.get(body.uid), ...stored });
    return [200, { datasource: shown(stored), id: 1, message, name: body.name }];
  }

  const shown = (thing?: Thing) =>
    thing && {
      ...thing,
      secureJsonData: undefined,
      secureJsonFields: thing.secureJsonData ? { basicAuthPassword: true } : {},
    };

  function saveDashboard({ dashboard, folderUid, overwrite }: Body): Reply {
    const old = dashboards.get(dashboard.uid);
    if (!folders.has(folderUid)) return [400, { message: "folder not found" }];
    if (old && !overwrite)
      return [412, { message: "The dashboard has been changed by someone else", status: "version-mismatch" }];
    const saved = { id: 7, version: Number(old?.dashboard.version ?? 0) + 1 };
    dashboards.set(dashboard.uid, { dashboard: { ...dashboard, ...saved }, meta: { folderUid } });
    return [200, { ...saved, uid: dashboard.uid, url: `/d/${dashboard.uid}`, status: "success" }];
  }

  function route(request: string, key: string, query: URLSearchParams, body: Body): Reply {
    switch (request) {
      case `GET /datasources/uid/${key}`:
        return found(shown(datasources.get(key)), "Data source not found");
      case "POST /datasources":
        if ([...datasources.values()].some(({ name }) => name === body.name))
          return [409, { message: "data source with the same name already exists" }];
        return saveDatasource(body, "Datasource added");
      case `PUT /datasources/uid/${key}`:
        if (datasources.get(key)?.readOnly) return [403, { message: "Cannot update read-only data source" }];
        return saveDatasource(body, "Datasource updated");
      case `GET /folders/${key}`:
        return found(folders.get(key), "folder not found");
      case "POST /folders":
        if (folders.has(body.uid)) return [409, { message: "a folder with the same uid already exists" }];
        return [200, folders.set(body.uid, { ...body, id: 2, version: 1 }).get(body.uid)];
      case `GET /dashboards/uid/${key}`:
        return found(dashboards.get(key), "Dashboard not found");
      case "POST /dashboards/db":
        return saveDashboard(body);
      case "GET /annotations":
        return [
          200,
          annotations.filter(({ tags }) => query.getAll("tags").every((tag) => tags.includes(tag))),
        ];
      case "POST /annotations":
        if (!body.text) return [400, { message: "Failed to save annotation" }];
        return [
          200,
          { message: "Annotation added", id: annotations.push({ ...body, id: annotations.length + 1 }) },
        ];
      case `PUT /annotations/${key}`:
        Object.assign(annotations[Number(key) - 1], body);
        return [200, { message: "Annotation updated" }];
      default:
        return [404, { message: "Not found" }];
    }
  }

  const { url } = await standIn(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, "http://stand-in");
    const asked = `${request.method} ${pathname.replace(`${prefix}/api`, "")}`;
    const writing = request.method !== "GET";
    const body = (writing ? await json(request) : {}) as Body;
    const answer = (): Reply => {
      if (quirks.down) return [503, { message: "Service Unavailable" }];
      if (request.headers.authorization !== `Bearer ${GRAFANA_TOKEN}`)
        return [401, { message: "Invalid API key" }];
      if (writing && quirks.viewer) return [403, { message: "Permission denied" }];
      if (writing) writes.push(asked);
      return route(asked, pathname.split("/").at(-1)!, searchParams, body);
    };
    const [status, reply] = answer();
    if (writing && quirks.dropReply) {
      quirks.dropReply = false;
      response.destroy();
    } else response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });
  return { url: url + prefix, datasources, folders, dashboards, annotations, writes, quirks };
}
