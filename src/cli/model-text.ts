import type { Format } from "../types.js";
import type { Files } from "./files.js";

/** A model as the library takes it. */
export interface ModelText {
  readonly source: string | Uint8Array;
  readonly options: { readonly format: Format; readonly file?: string; readonly readFile: Files["readFile"] };
}
