import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import type * as TypeScript from "typescript";
import { publish, ROOT } from "./output.js";

/** An `import` would first scan its 9 MB for the names that it exports. */
const ts: typeof TypeScript = createRequire(import.meta.url)("typescript");

const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
const OPTIONS: TypeScript.CompilerOptions = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT).options,
  // The public types must not need those of Node.js.
  types: [],
  noEmit: false,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
};
const SOURCE = join(ROOT, "src");
const ENTRIES = { index: "index", worker: "worker/index" };

/** It merges with the DOM's or Node's, and stands in where a project has the types of neither. */
const SIGNAL = "declare global {\n  interface AbortSignal {}\n}\n";

/** The declarations of a file that leaves some types to be inferred, for which all that it imports is read. */
function inferredDeclarations(file: string): string {
  const program = ts.createProgram([file], OPTIONS);
  let declarations = "";
  if (program.emit(program.getSourceFile(file), (_, text) => (declarations = text)).emitSkipped)
    throw new Error(`${file} has no declarations; npm run typecheck says why.`);
  return declarations;
}

function declarationsOf(file: string): string {
  const alone = { fileName: file, compilerOptions: OPTIONS, reportDiagnostics: true };
  const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(file, "utf8"), alone);
  return diagnostics?.length ? inferredDeclarations(file) : outputText;
}

/**
 * Emits the declarations that the entry points reach, and no others. They are CommonJS, as the code is: both module
 * systems can import that, and so they see the same classes.
 */
export function buildDeclarations(): void {
  const files = new Set(Object.values(ENTRIES).map((entry) => join(SOURCE, `${entry}.ts`)));
  for (const file of files) {
    const text = declarationsOf(file);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (!fileName.startsWith("."))
        throw new Error(`The public types reach ${fileName}, which users do not have, through ${file}.`);
      files.add(join(dirname(file), fileName.replace(/\.js$/, ".ts")));
    }
    publish(join("dist/types", relative(SOURCE, file).replace(/\.ts$/, ".d.ts")), text);
  }
  publish("dist/types/package.json", '{ "type": "commonjs" }\n');
  for (const [name, entry] of Object.entries(ENTRIES)) {
    for (const extension of ["d.ts", "d.cts"])
      publish(`dist/${name}.${extension}`, `export * from "./types/${entry}.js";\n${SIGNAL}`);
  }
}
