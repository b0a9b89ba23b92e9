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

/**
 * The edit that makes a model read a dropped file, unless it names the file already. The file goes to the parameter
 * of its name, or gets a line of its own. So the text says where its data is, and runs unchanged on the command line.
 */
export function editToRead(source: string, file: string, content: Uint8Array): Edit | undefined {
  if ([...source.matchAll(/"([^"\n]*)"/g)].some(([, path]) => baseName(path) === file)) return undefined;
  const name = nameFor(file);
  const declaration = String.raw`^([ \t]*param(?:[ \t]+|[^#\n]*,[ \t]*)${name}(?:[ \t]*\[[^\]\n]*\])?)([ \t]+from[ \t]*"[^"\n]*")?(?=[ \t]*(?:,|#|$))`;
  const declared = new RegExp(declaration, "mu").exec(source);
  if (declared)
    return {
      from: declared.index + declared[1].length,
      to: declared.index + declared[0].length,
      insert: ` from "${file}"`,
    };
  const firstMark = content.find((byte) => byte > 32 && byte < 127);
  const line = firstMark === "{".charCodeAt(0) ? `data "${file}"\n` : `param ${name} from "${file}"\n`;
  const afterComments = /^(?:#.*\n)*/.exec(source)![0].length;
  return { from: afterComments, to: afterComments, insert: line };
}
