import type { DataValue, UserIdentityInfo } from "node-opcua";
import { onTestFinished } from "vitest";
import { loadOpcUa } from "../../../drivers/opcua/library.js";

export const ua = await loadOpcUa();

const applicationName = "test";
const keys = new ua.InMemoryCertificateKeyPairProvider();
await keys.ensureCertificateExists({
  applicationUri: ua.makeApplicationUrn(ua.getHostname(), applicationName),
  subject: `/CN=${applicationName}`,
  dns: [],
});

export interface Visit {
  login?: { user: string; password: string };
  mode?: "None" | "Sign" | "SignAndEncrypt";
}

/** A session of node-opcua's client, closed when the test ends. Nodes are named as in docs/opcua.md. */
export async function connectTo(url: string, { login, mode = "None" }: Visit = {}) {
  const client = ua.OPCUAClient.create({
    applicationName,
    connectionStrategy: { maxRetry: 0 },
    securityMode: ua.MessageSecurityMode[mode],
    securityPolicy: mode === "None" ? ua.SecurityPolicy.None : ua.SecurityPolicy.Basic256Sha256,
    clientCertificateManager: new ua.InMemoryCertificateStore(),
    certificateKeyPairProvider: keys,
  });
  onTestFinished(() => client.disconnect());
  await client.connect(url);
  const identity: UserIdentityInfo = login
    ? { type: ua.UserTokenType.UserName, userName: login.user, password: login.password }
    : { type: ua.UserTokenType.Anonymous };
  const session = await client.createSession(identity);
  const namespace = (await session.readNamespaceArray()).indexOf("urn:octorig:rig");
  const id = (name: string) => new ua.NodeId(ua.NodeIdType.STRING, name, namespace);
  const read = (name: string) => session.read({ nodeId: id(name), attributeId: ua.AttributeIds.Value });

  /** Every change of the named variables from now on, in lists that grow. */
  async function watch(...names: string[]): Promise<DataValue[][]> {
    const subscription = await session.createSubscription2({
      ...{ requestedPublishingInterval: 100, requestedLifetimeCount: 6000, requestedMaxKeepAliveCount: 10 },
      ...{ maxNotificationsPerPublish: 0, publishingEnabled: true },
    });
    const items = names.map((name) => ({ nodeId: id(name), attributeId: ua.AttributeIds.Value }));
    const parameters = { samplingInterval: 0, queueSize: 1000, discardOldest: true };
    const group = ua.ClientMonitoredItemGroup.create(
      subscription,
      items,
      parameters,
      ua.TimestampsToReturn.Both,
    );
    const seen = names.map((): DataValue[] => []);
    group.on("changed", (_, value, index) => value.statusCode.isGood() && seen[index].push(value));
    await new Promise<void>((resolve) => group.once("initialized", resolve));
    return seen;
  }

  async function call(method: string, ...numbers: number[]): Promise<string> {
    const inputArguments = numbers.map((value) => ({ dataType: ua.DataType.UInt32, value }));
    return (await session.call({ objectId: id("Run"), methodId: id(`Run.${method}`), inputArguments }))
      .statusCode.name;
  }

  async function unit(name: string) {
    const { targets } = await session.translateBrowsePath(ua.makeBrowsePath(id(name), ".EngineeringUnits"));
    return (await session.read({ nodeId: targets![0].targetId, attributeId: ua.AttributeIds.Value })).value
      .value;
  }

  return {
    session,
    id,
    read,
    value: async (name: string) => (await read(name)).value.value,
    watch,
    call,
    unit,
  };
}
