import type { ISessionContext, Namespace, UAObject, Variant } from "node-opcua";
import type { Library } from "../../drivers/opcua/library.js";
import type { Steer } from "../steering.js";
import { refusal } from "./access.js";

const METHODS = [
  ["Pause", "pause", "Drops the point in hand and brings the drive to zero"],
  ["Resume", "resume", "Ends a pause"],
  ["Abort", "abort", "Switches the drive off and ends the run"],
  ["Answer", "answer", "Confirms that what the prompt asks has been done"],
] as const;

export function addMethods(ua: Library, namespace: Namespace, run: UAObject, steer: Steer): void {
  const promptId = { name: "PromptId", description: "From Run.PromptId", dataType: ua.DataType.UInt32 };
  for (const [browseName, action, description] of METHODS) {
    const inputArguments = action === "answer" ? [promptId] : [];
    const nodeId = `s=Run.${browseName}`;
    const method = namespace.addMethod(run, {
      browseName,
      nodeId,
      description,
      inputArguments,
      outputArguments: [],
    });
    method.bindMethod(async (inputs: Variant[], context: ISessionContext) => {
      const refused = refusal(ua, context);
      if (refused) return { statusCode: refused };
      const obeyed = await steer(
        action === "answer" ? { action, promptId: Number(inputs[0].value) } : { action },
      );
      return { statusCode: obeyed ? ua.StatusCodes.Good : ua.StatusCodes.BadInvalidState };
    });
  }
}
