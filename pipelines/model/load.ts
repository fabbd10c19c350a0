import { decodeText } from "../../src/input/text.js";
import { type Model, parseModel } from "../../src/model/model.js";
import { MOST_DOCUMENT_BYTES, readBytes } from "../files.js";

/** Reads and checks a model file. */
export async function loadModel(file: string): Promise<Model> {
  return parseModel(decodeText(readBytes(file, MOST_DOCUMENT_BYTES)), file);
}
