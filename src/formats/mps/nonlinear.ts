import { fail } from "../../diagnostics/diagnostic.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { conesByName, sizeFault, type FileCone } from "../reading/cones.js";
import { Triplets } from "../reading/triplets.js";
import { columnAt, findObjective, rowAt, type MpsFile, type Section } from "./sections.js";

/** Whether entries stand off the diagonal, and if so whether each has its equal across it. */
function symmetryOf({ i, j, v }: Triplets): "diagonal" | "symmetric" | "unsymmetric" {
  if (v.every((value, k) => i[k] === j[k] || value === 0)) return "diagonal";
  const places = new Map<number, number>();
  const placeOf = (column: number): number => places.get(column) ?? places.set(column, places.size).size - 1;
  const [rows, columns] = [i.map(placeOf), j.map(placeOf)];
  const skew = fromTriplets(
    places.size,
    places.size,
    rows.map((row, k) => Math.min(row, columns[k])),
    rows.map((row, k) => Math.max(row, columns[k])),
    v.map((value, k) => value * Math.sign(rows[k] - columns[k])),
  );
  return skew.values.length === 0 ? "symmetric" : "unsymmetric";
}

function quadraticRow(file: MpsFile, keyword: string): number {
  const { lines, model, rows } = file;
  if (keyword === "QCMATRIX") lines.expect("QCMATRIX and the name of a row", 2);
  if (lines.count > 1 && (keyword === "QCMATRIX" || keyword === "QSECTION")) return rowAt(file, 1);
  const objective = findObjective(file);
  if (objective !== undefined) return objective;
  rows.push({ type: "N", rhs: 0, range: undefined, lastColumn: -1 });
  return model.addRow(undefined, lines.span(), true);
}

/** QUADOBJ and QSECTION list one triangle, QMATRIX and QCMATRIX the whole matrix. All but QCMATRIX carry a ½. */
export function quadraticSection(file: MpsFile, keyword: string): Section {
  const { lines, model } = file;
  const header = lines.span();
  const row = quadraticRow(file, keyword);
  const entries = new Triplets();
  const readLine = (): void => {
    lines.dropComment(3, model.columnsByName);
    lines.expect("two columns and a value", 3, 5);
    for (let k = 1; k < lines.count; k += 2) {
      const value = lines.finite(k + 1);
      entries.add(columnAt(file, 0), columnAt(file, k), value);
    }
  };
  const close = (): void => {
    const wantsTriangle = keyword === "QUADOBJ" || keyword === "QSECTION";
    const symmetry = keyword === "QCMATRIX" ? undefined : symmetryOf(entries);
    if (wantsTriangle && symmetry === "symmetric") {
      model.warn(header, `${keyword} should list one triangle, but lists both; it is read as the whole matrix`);
    } else if (!wantsTriangle && symmetry === "unsymmetric") {
      const hint = "if it lists one triangle, name the section QUADOBJ";
      model.warn(header, "QMATRIX is not symmetric; it is read as ½x'Qx with nothing mirrored", hint);
    }
    const factor = keyword === "QCMATRIX" ? 1 : 0.5;
    const offDiagonal = wantsTriangle && symmetry !== "symmetric" ? 1 : factor;
    const { i, j, v } = entries;
    v.forEach((value, k) => model.addProduct(row, i[k], j[k], value * (i[k] === j[k] ? factor : offDiagonal)));
  };
  return { readLine, close };
}

const CONE_TYPES = conesByName((family) => family.mps ?? []);

function coneOfHeader({ lines }: MpsFile): FileCone {
  const last = lines.count - 1;
  const cone = CONE_TYPES.get(lines.field(last).toUpperCase());
  if (!cone) {
    const hint = `use one of ${[...CONE_TYPES.keys()].join(", ")}`;
    fail("file-syntax", lines.span(last), `${lines.quote(last)} is not a cone type`, hint);
  }
  if (!cone.family.hasWeights) return cone;
  const exponent = lines.number(last - 1);
  if (exponent > 0 && exponent < 1) return { ...cone, weights: [exponent, 1 - exponent] };
  return fail("file-syntax", lines.span(last - 1), "the exponent of a power cone must lie between 0 and 1");
}

export function coneSection(file: MpsFile): Section {
  const { lines, model } = file;
  if (lines.count < 3) lines.expect("CSECTION, a name, a parameter and a cone type", 4);
  const span = lines.span();
  const name = lines.source.text.slice(lines.starts[1], lines.ends[Math.max(1, lines.count - 3)]);
  const cone = coneOfHeader(file);
  const columns: number[] = [];
  const readLine = (): void => {
    lines.expect("one column of the cone", 1);
    columns.push(columnAt(file, 0));
  };
  const close = (): void => {
    const fault = sizeFault(cone, columns.length);
    if (fault) fail("file-syntax", span, fault);
    model.cones.push({ name, span, cone, columns });
  };
  return { readLine, close };
}
