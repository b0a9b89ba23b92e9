import { strToU8 } from "fflate";
import { baseName, type Workspace } from "./workspace.js";

const MODELS = import.meta.glob<string>("../../examples/*.qcqp", { query: "?raw", import: "default", eager: true });
const DATA = import.meta.glob<string>("../../examples/**/*.{csv,tsv,json,mtx}", {
  query: "?raw",
  import: "default",
  eager: true,
});

function workspaceOf(source: string): Workspace {
  const named = Object.entries(DATA).filter(([path]) => source.includes(`"${path.replace("../../examples/", "")}"`));
  return { source, files: new Map(named.map(([path, text]) => [baseName(path), strToU8(text)])), settings: [] };
}

/** By the name of the model's file, without its extension. */
export const EXAMPLES: ReadonlyMap<string, Workspace> = new Map(
  Object.entries(MODELS).map(([path, source]) => [baseName(path).replace(/\.qcqp$/, ""), workspaceOf(source)]),
);

export const FIRST_EXAMPLE = "two-variables";
