import { lower } from "../canon/lower.js";
import { Factorizer } from "../canon/reduction/1-factor.js";
import { error, isError, ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Source } from "../diagnostics/span.js";
import { readCbf } from "../formats/cbf/read.js";
import { decodeText } from "../formats/decode.js";
import { readLp } from "../formats/lp/read.js";
import { readMps } from "../formats/mps/read.js";
import type { Elaboration } from "../ir/build/elaborate.js";
import { elaborateSensibly } from "../ir/build/readings.js";
import { readSdpa } from "../formats/sdpa/read.js";
import type { DataSources } from "../ir/data/binding.js";
import type { Model } from "../ir/model.js";
import { resolveNames, type ResolvedProgram } from "../ir/names/resolve.js";
import { Reviser } from "../ir/revision/reviser.js";
import { parse } from "../parser/parse.js";
import type { Expression, Program, Statement } from "../parser/syntax.js";
import type { ReadFile, SourceOptions } from "../types.js";
import { asContent, DataFiles, filesOf, readAll, resolvePath, type Contents } from "./files.js";
import { failOption } from "./options.js";

/** A model in the IR, with what is known of its text. A model from a file format has no `program`. */
export interface Built extends Pick<Elaboration, "model" | "bare" | "parameters"> {
  readonly program?: ResolvedProgram;
}

/** The statements with the data that they see, and the faults of syntax and of `data` statements. */
export interface Bound {
  readonly statements: Statement[];
  readonly sources: DataSources;
  readonly faults: Diagnostic[];
}

const READERS = { mps: readMps, lp: readLp, cbf: readCbf, sdpa: readSdpa };

/** Errors first, and in each kind those of data files before those of the model, in the order of the text. */
function inOrder(diagnostics: readonly Diagnostic[], { file }: Source): Diagnostic[] {
  const key = (item: Diagnostic): number[] => [
    isError(item) ? 0 : 1,
    item.file === file ? 1 : 0,
    item.line,
    item.column,
  ];
  const compare = (a: number[], b: number[]): number => a.reduce((order, value, k) => order || value - b[k], 0);
  return diagnostics.toSorted((a, b) => compare(key(a), key(b))).slice(0, LIMITS.diagnostics);
}

/** The convexity faults of the statements that are sound. A missing bound may be in one of the others, so that is not among them. */
function convexityFaults(model: Model): Diagnostic[] {
  try {
    lower(model, { factorizer: new Factorizer() });
    return [];
  } catch (fault) {
    if (!(fault instanceof ModelError)) throw fault;
    return fault.diagnostics.filter(({ code }) => code !== "needs-sign");
  }
}

/** The lexer folds look-alike letters, such as the micro sign and μ, so the names of data are folded too. */
function asWritten(name: string): string {
  return name.normalize("NFKC");
}

/** A model's text, parsed once, from which the IR is built for any data. */
export class Front {
  readonly source: Source;
  readonly syntaxFaults: readonly Diagnostic[] = [];
  private readonly program: Program = { statements: [] };
  private readonly imported?: Model;
  private readonly files: DataFiles;
  /** Absent during the first build, which is often the only one, and for a caller that wants to see each table read. */
  private reviser?: Reviser;
  private resolved?: { readonly names: string; readonly program: ResolvedProgram };

  constructor(
    text: string | Uint8Array,
    { format = "qcqp", file }: SourceOptions,
    private readonly onTable?: DataSources["onTable"],
  ) {
    const content = asContent(text) ?? failOption("the model", "text or bytes", text);
    this.source = {
      text:
        typeof content === "string" && format === "qcqp" ? content.replace(/^\uFEFF/, "") : decodeText(content, file),
      file,
    };
    this.files = new DataFiles(file);
    if (format === "qcqp") ({ program: this.program, diagnostics: this.syntaxFaults } = parse(this.source));
    else this.imported = READERS[format](this.source);
  }

  read(supplied: ReadonlyMap<string, unknown>, readFile: ReadFile | undefined): Contents {
    return readAll(
      filesOf(this.program, supplied).map(({ value }) => resolvePath(value, this.source.file)),
      readFile,
    );
  }

  bind(supplied: ReadonlyMap<string, unknown>, contents: Contents): Bound {
    const found = [...this.syntaxFaults];
    const data = new Map<string, unknown>();
    const statements = this.program.statements.map((line): Statement => {
      if (line.kind !== "data") return line;
      try {
        for (const [name, value] of this.files.entries(line.file, contents)) data.set(asWritten(name), value);
        return line;
      } catch (fault) {
        if (!(fault instanceof ModelError)) throw fault;
        found.push(...fault.diagnostics);
        return { kind: "broken", attempt: "data", defines: [], span: line.span };
      }
    });
    for (const [name, value] of supplied) data.set(asWritten(name), value);
    const sources: DataSources = {
      supplied: data,
      readTable: (file) => this.files.table(file, contents),
      onTable: this.onTable,
    };
    return { statements, sources, faults: found };
  }

  /** Throws a `ModelError` with every fault that it finds. With `extra`, that expression is evaluated too, and the model may be empty. */
  build(supplied: ReadonlyMap<string, unknown>, contents: Contents, extra?: Expression): Built {
    if (this.imported) return { model: this.imported, bare: [], parameters: new Map() };
    const { statements, sources, faults: found } = this.bind(supplied, contents);
    if (extra) statements.push({ kind: "expression", value: extra, span: extra.span });
    const { program, model, diagnostics, isComplete, bare, parameters } = elaborateSensibly(
      this.resolve(statements, [...sources.supplied.keys()], !extra && !found.some(isError)),
      sources,
      extra ? undefined : this.reviser,
    );
    if (!this.onTable) this.reviser ??= new Reviser();
    found.push(...diagnostics);
    if (!isComplete || found.some(isError))
      throw new ModelError(inOrder([...found, ...(model.isNonconvex ? [] : convexityFaults(model))], this.source));
    if (model.size === 0 && !extra) {
      const span = model.objective?.span ?? { source: this.source, start: 0, end: 0 };
      const hint = "declare them with var, or write an objective such as maximize c'x";
      throw new ModelError([error("no-variables", span, "the model has no variables", hint), ...found]);
    }
    return { model: { ...model, warnings: inOrder(found, this.source) }, bare, parameters, program };
  }

  /** How names split depends only on which names the data has. */
  private resolve(statements: readonly Statement[], dataNames: readonly string[], isUsual: boolean): ResolvedProgram {
    const names = JSON.stringify(dataNames);
    if (isUsual && this.resolved?.names === names) return this.resolved.program;
    const program = resolveNames({ statements }, dataNames);
    if (isUsual) this.resolved = { names, program };
    return program;
  }
}
