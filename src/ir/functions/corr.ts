import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt } from "../../diagnostics/span.js";
import { diagonalOf } from "../../linalg/algebra.js";
import { gram } from "../../linalg/dense.js";
import { checkDefined } from "../values/entrywise.js";
import { checkSize, fromNumbers, shapeOf } from "../values/value.js";
import { centredColumns } from "./cov.js";
import type { FunctionDefinition } from "./definition.js";

export const corr: FunctionDefinition = {
  name: "corr",
  usage: "corr(R)",
  help: "The correlations of the columns, with one observation in each row.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply([operand], { span }) {
    const { cols: n, columnLabels } = shapeOf(operand.value);
    checkSize(n ** 2, LIMITS.nonzeros, "stored numbers", span);
    const products = gram(centredColumns(operand, "corr"));
    const sizes = diagonalOf(products).map(Math.sqrt);
    const flat = sizes.indexOf(0);
    if (flat >= 0)
      fail(
        "not-a-number",
        span,
        `column ${flat + 1} of ${excerpt(operand.span)} is constant, so it has no correlation`,
      );
    const values = products.values.map((entry, k) =>
      k % (n + 1) === 0 ? 1 : entry / (sizes[Math.floor(k / n)] * sizes[k % n]),
    );
    return checkDefined(fromNumbers({ rows: n, cols: n, rowLabels: columnLabels, columnLabels }, values), span);
  },
};
