import type { EUInformation, Namespace, UAObject, UAVariable } from "node-opcua";
import type { Library } from "../../drivers/opcua/library.js";

type Scalar = number | string | boolean;
type Value = Scalar | readonly Scalar[] | null | undefined;
type Kind = "Double" | "UInt32" | "String" | "Boolean";

/** A variable's type, with `[]` for a list; what it means; and its unit, where it has one. */
export type Declaration = readonly [type: Kind | `${Kind}[]`, description: string, unit?: string];

/** Sets some variables of one object, all with the time of the event. Null or undefined is "no value". */
export type Setter<Name extends string> = (values: Partial<Record<Name, Value>>, timeMs: number) => void;

function unitOf(ua: Library, symbol: string): EUInformation {
  const standard = Object.values(ua.standardUnits).find(({ displayName }) => displayName.text === symbol);
  // −1 is OPC UA's id for a unit that has no UNECE code.
  return (
    standard ?? Object.assign(ua.makeEUInformation("", symbol, symbol), { unitId: -1, namespaceUri: "" })
  );
}

/** Node ids are the path of names, such as `Point.Frequency`. Nothing here can be written by a client. */
export class Variables {
  constructor(
    private readonly ua: Library,
    readonly namespace: Namespace,
  ) {}

  object(parent: UAObject, name: string, id: string = name): UAObject {
    // As an object, since the library would read "1:x" in a user's name as a namespace.
    const browseName = { name, namespaceIndex: this.namespace.index };
    const nodeId = new this.ua.NodeId(this.ua.NodeIdType.STRING, id, this.namespace.index);
    return this.namespace.addObject({ organizedBy: parent, browseName, displayName: name, nodeId });
  }

  add<Name extends string>(object: UAObject, declarations: Record<Name, Declaration>): Setter<Name> {
    const entries = Object.entries<Declaration>(declarations);
    const nodes = new Map(entries.map(([name, one]) => [name, this.variable(object, name, one)]));
    return (values, timeMs) => {
      for (const [name, value] of Object.entries(values) as [Name, Value][])
        this.set(nodes.get(name) as UAVariable, declarations[name][0], value, new Date(timeMs));
    };
  }

  private variable(object: UAObject, name: string, [type, description, unit]: Declaration): UAVariable {
    const { ua, namespace } = this;
    const node = namespace.addVariable({
      componentOf: object,
      browseName: name,
      nodeId: new ua.NodeId(ua.NodeIdType.STRING, `${String(object.nodeId.value)}.${name}`, namespace.index),
      description,
      dataType: type.replace("[]", ""),
      valueRank: type.endsWith("[]") ? 1 : -1,
      typeDefinition: unit ? "BaseAnalogType" : "BaseDataVariableType",
      accessLevel: "CurrentRead",
      userAccessLevel: "CurrentRead",
      // Every change is reported. With any interval, a subscriber would get only samples.
      minimumSamplingInterval: 0,
    });
    node.setValueFromSource({ dataType: ua.DataType.Null }, ua.StatusCodes.BadWaitingForInitialData);
    if (!unit) return node;
    const browseName = { name: "EngineeringUnits", namespaceIndex: 0 };
    const readOnly = { accessLevel: "CurrentRead", userAccessLevel: "CurrentRead" };
    namespace
      .addVariable({ propertyOf: node, browseName, dataType: "EUInformation", ...readOnly })
      .setValueFromSource({ dataType: ua.DataType.ExtensionObject, value: unitOf(ua, unit) });
    return node;
  }

  private set(node: UAVariable, type: Declaration[0], value: Value, time: Date): void {
    const { DataType, StatusCodes, VariantArrayType } = this.ua;
    if (value === null || value === undefined)
      return node.setValueFromSource({ dataType: DataType.Null }, StatusCodes.BadNoData, time);
    const dataType = DataType[type.replace("[]", "") as Kind];
    const arrayType = type.endsWith("[]") ? VariantArrayType.Array : VariantArrayType.Scalar;
    node.setValueFromSource({ dataType, arrayType, value }, StatusCodes.Good, time);
  }
}
