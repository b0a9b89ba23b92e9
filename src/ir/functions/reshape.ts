import { fail } from "../../diagnostics/diagnostic.js";
import { describeOperand, entriesOf, fromEntries, lengthOf, transposeValue } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

export const reshape: FunctionDefinition = {
  name: "reshape",
  usage: "reshape(A, rows, columns)",
  help: "The same entries in a new shape, read and filled column by column.",
  group: "Affine",
  curvature: "affine",
  arity: [3, 3],
  shape: "other",
  apply([operand, height, width], { span }) {
    const entries = entriesOf(transposeValue(operand.value), span);
    const [rows, cols] = [lengthOf(height), lengthOf(width)];
    if (rows * cols !== entries.length) {
      fail("shape-mismatch", span, `${describeOperand(operand)}, which does not fill ${rows}×${cols} entries`);
    }
    return transposeValue(fromEntries({ rows: cols, cols: rows }, entries));
  },
};
