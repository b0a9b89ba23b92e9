import { strFromU8 } from "fflate";
import { baseName } from "./workspace.js";

export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

function nameFor(file: string): string {
  const name = file.replace(/(\.\w+)?(\.gz)?$/i, "").replace(/[^\p{L}\p{N}_]+/gu, "_");
  return /^\p{L}/u.test(name) ? name : `table_${name}`;
}

/** Whether a file holds named values rather than one table. pandas writes a table as an object too. */
function holdsNames(file: string, content: Uint8Array): boolean {
  const start = strFromU8(content.subarray(0, 200), true).replace(/[^!-~]/g, "");
  // The first array of a sparse matrix from SciPy has one of these names.
  if (/\.npz$/i.test(file)) return !/(?:indices|row|offsets)\.npy/.test(start.slice(0, 40));
  if (/\.(?:mat|jsonl|ndjson)$/i.test(file)) return /\.mat$/i.test(file);
  return start.startsWith("{") && !/^\{"(?:columns":\[|schema":\{|[^"]*":\{"\d{12,13}":)/.test(start);
}

/**
 * The edit that makes a model read a dropped file, unless it names the file already. The file goes to the parameter
 * of its name, or gets a line of its own. So the text says where its data is, and runs unchanged on the command line.
 */
export function editToRead(source: string, file: string, content: Uint8Array): Edit | undefined {
  if (
    [...source.matchAll(/"([^"\n]*)"/g)].some(
      ([, path]) => baseName(path) === file || baseName(path).startsWith(`${file}#`),
    )
  )
    return undefined;
  const name = nameFor(file);
  const declaration = String.raw`^([ \t]*param(?:[ \t]+|[^#\n]*,[ \t]*)${name}(?:[ \t]*\[[^\]\n]*\])?)([ \t]+from[ \t]*"[^"\n]*")?(?=[ \t]*(?:,|#|$))`;
  const declared = new RegExp(declaration, "mu").exec(source);
  if (declared)
    return {
      from: declared.index + declared[1].length,
      to: declared.index + declared[0].length,
      insert: ` from "${file}"`,
    };
  const line = holdsNames(file, content) ? `data "${file}"\n` : `param ${name} from "${file}"\n`;
  const afterComments = /^(?:#.*\n)*/.exec(source)![0].length;
  return { from: afterComments, to: afterComments, insert: line };
}
