import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { publish, ROOT } from "./output.js";

const SOURCE = join(ROOT, "src");
const ENTRIES = { index: "index", worker: "worker/index" };

/** It merges with the DOM's or Node's, and stands in where a project has the types of neither. */
const SIGNAL = "declare global {\n  interface AbortSignal {}\n}\n";

/**
 * Emits the declarations that the entry points reach, and no others. They are CommonJS, as the code is: both module
 * systems can import that, and so they see the same classes.
 */
export function buildDeclarations(): void {
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const files = new Set(Object.values(ENTRIES).map((entry) => join(SOURCE, `${entry}.ts`)));
  const program = ts.createProgram([...files], {
    ...options,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
  });
  for (const file of files) {
    const { emitSkipped } = program.emit(program.getSourceFile(file), (path, text) => {
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (!fileName.startsWith("."))
          throw new Error(`The public types reach ${fileName}, which users do not have, through ${file}.`);
        files.add(join(dirname(file), fileName.replace(/\.js$/, ".ts")));
      }
      publish(join("dist/types", relative(SOURCE, path)), text);
    });
    if (emitSkipped) throw new Error(`${file} has no declarations; npm run typecheck says why.`);
  }
  publish("dist/types/package.json", '{ "type": "commonjs" }\n');
  for (const [name, entry] of Object.entries(ENTRIES)) {
    for (const extension of ["d.ts", "d.cts"])
      publish(`dist/${name}.${extension}`, `export * from "./types/${entry}.js";\n${SIGNAL}`);
  }
}
