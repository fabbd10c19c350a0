import { isIPv6 } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import type { AddressSpace, OPCUAServer } from "node-opcua";
import { certificateFolder, type Library, loadOpcUa } from "../../drivers/opcua/library.js";
import { packageVersion } from "../../pipelines/files.js";
import type { RunReader } from "../../pipelines/run-file/reader.js";
import { InputError } from "../../src/input/input-error.js";
import { type Address, LISTEN_FAULTS, LOOPBACK } from "../live/listen.js";
import type { Hosted, Steer } from "../steering.js";
import { type Operator, userManager } from "./access.js";
import { addMethods } from "./methods.js";
import { Publishing } from "./publishing.js";
import { RunNodes } from "./run-nodes.js";
import { Variables } from "./variables.js";

export interface ServerSettings extends Address {
  /** Without one, the server can only be read. */
  operator?: Operator;
}

export interface ServerAddress {
  url: string;
  /** The server's own, for a client to trust. */
  certificateFile: string;
}

const NAMESPACE = "urn:octorig:rig";
const USUAL_PORT = 4840;

function createServer(ua: Library, host: string, port: number, operator?: Operator): OPCUAServer {
  const folder = certificateFolder("server");
  const { Basic256Sha256, Aes128_Sha256_RsaOaep, Aes256_Sha256_RsaPss, None } = ua.SecurityPolicy;
  return new ua.OPCUAServer({
    host,
    port,
    hostname: host === "0.0.0.0" || host === "::" ? hostname() : isIPv6(host) ? `[${host}]` : host,
    serverInfo: {
      applicationName: "octorig",
      applicationUri: ua.makeApplicationUrn(hostname(), "octorig-rig"),
    },
    buildInfo: { productName: "octorig", softwareVersion: packageVersion() },
    securityModes: [ua.MessageSecurityMode.None, ua.MessageSecurityMode.SignAndEncrypt],
    securityPolicies: [None, Basic256Sha256, Aes128_Sha256_RsaOaep, Aes256_Sha256_RsaPss],
    // A client's certificate only encrypts its channel. The right to steer comes from the login.
    serverCertificateManager: new ua.OPCUACertificateManager({
      rootFolder: folder,
      automaticallyAcceptUnknownCertificate: true,
    }),
    userCertificateManager: new ua.OPCUACertificateManager({
      rootFolder: join(folder, "users"),
      automaticallyAcceptUnknownCertificate: false,
    }),
    userManager: userManager(ua, operator),
    maxConnectionsPerEndpoint: 50,
    serverCapabilities: { minSupportedSampleRate: 0, maxSessions: 50 },
  });
}

async function listen(server: OPCUAServer, where: string): Promise<void> {
  try {
    await server.start();
  } catch (error) {
    const fault = Object.keys(LISTEN_FAULTS).find((code) => (error as Error).message.includes(code));
    throw fault ? new InputError(`cannot serve OPC UA on ${where}: ${LISTEN_FAULTS[fault]}`) : error;
  }
}

/** Serves the run that `reader` follows. */
export async function serveOpcUa(
  reader: RunReader,
  settings: ServerSettings,
  steer: Steer,
): Promise<Hosted<ServerAddress>> {
  const { host = LOOPBACK, port = USUAL_PORT, operator } = settings;
  // Node takes an empty host for every interface.
  if (host.trim() === "") throw new InputError("the host of the OPC UA server is empty");
  const ua = await loadOpcUa();
  const server = createServer(ua, host, port, operator);
  await server.initialize();
  const space = server.engine.addressSpace as AddressSpace;
  const namespace = space.registerNamespace(NAMESPACE);
  const nodes = new RunNodes(new Variables(ua, namespace), space.rootFolder.objects, reader);
  addMethods(ua, namespace, nodes.object, steer);
  const seq = nodes.catchUp();
  await listen(server, `${host}, port ${port}`);
  const publishing = new Publishing(server, nodes, reader, seq);
  return {
    url: server.getEndpointUrl(),
    certificateFile: server.certificateFile,
    async close(lastEvents) {
      await publishing.finish(lastEvents);
      // The wait lets a client acknowledge, and close its session in good order.
      await server.shutdown(server.currentSessionCount > 0 ? 1000 : 0);
    },
  };
}
