import { expect, test } from "vitest";
import { evaluateExpression } from "../../src/api/open.js";
import { expectClose, randomMatrix, seeded, valueOf } from "../helpers.js";

/** Patterns for each shape. S is a scalar, V a vector, R a row and M a square matrix; the names are in lower case. */
const PATTERNS: Record<string, string[]> = {
  S: [
    "R V",
    "V' M V",
    "R M M V",
    "v'M v",
    "v'M'M v",
    "v'(M + M)v",
    "S S",
    "S + S",
    "S/3",
    "sum(M)",
    "trace(M)",
    "V[2]",
    "R[3]",
    "M[2, 3]",
    "dot(V, R)",
    "quad_form(V, a)",
    "1'V",
  ],
  V: [
    "M V",
    "M M V",
    "S V",
    "V S",
    "V R V",
    "R V V",
    "R'",
    "V - V",
    "V + S",
    "V .* V",
    "M[:, 2]",
    "diag(M)",
    "sum(M, 1)",
    "mean(M, 2)",
    "cumsum(V)",
    "[S; V[2..n]]",
    "V^2",
  ],
  R: ["V'", "R M", "S R", "R - R", "M[2, :]", "R V R", "cumsum(R)", "[R[2..n] S]", "1'M"],
  M: [
    "M M",
    "M'",
    "V R",
    "S M",
    "M/2",
    "-M",
    "M + M",
    "M - S",
    "M .* M",
    "diag(V)",
    "reshape(vec(M'), n, n)",
    "[M[:, 2..n] V]",
    "[R; M[2..n, :]]",
    "f f'",
    "f f' + diag(c)",
  ],
};
const LEAVES: Record<string, string[]> = {
  S: ["s", "2"],
  V: ["v", "c"],
  R: ["v'", "c'", "p[1, :]"],
  M: ["m", "a", "p"],
};

function expressionOf(shape: string, depth: number, random: () => number): string {
  const choices = depth === 0 || random() < 0.15 ? LEAVES[shape] : PATTERNS[shape];
  return `(${choices[Math.floor(random() * choices.length)].replace(/[SVRM]/g, (hole) => expressionOf(hole, depth - 1, random))})`;
}

// At order 60, f f' is kept unmultiplied.
test.each([
  [3, 400, 3],
  [60, 40, 2],
])("at order %i, an expression in variables has the value that it has on dense data", (n, count, depth) => {
  const random = seeded(n);
  const p = randomMatrix(n, n, random).map((row) => row.map((entry) => (entry > 0.3 ? entry : 0)));
  const places = p.flatMap((row, i) => row.flatMap((entry, j) => (entry ? [[i, j]] : [])));
  const triplets = {
    rows: n,
    cols: n,
    i: places.map(([i]) => i),
    j: places.map(([, j]) => j),
    v: places.map(([i, j]) => p[i][j]),
  };
  const data = { n, p, a: randomMatrix(n, n, random), c: randomMatrix(1, n, random)[0], f: randomMatrix(n, 2, random) };
  const variables = { s: 0.7, v: randomMatrix(1, n, random)[0], m: randomMatrix(n, n, random) };
  const outer = data.f.map((a) => data.f.map((b) => a[0] * b[0] + a[1] * b[1]));
  for (let k = 0; k < count; k++) {
    const text = expressionOf("SSVRM"[k % (n > 3 ? 4 : 5)], depth, random);
    const expected = valueOf(text.replaceAll("f f'", "outer"), { ...data, ...variables, outer });
    const actual = evaluateExpression(
      { text },
      { model: "var s, v[n], m[n, n]", data: { ...data, p: triplets }, variables },
    );
    expect(actual).toBeDefined();
    expectClose([actual?.value, 1].flat(3), [expected, 1].flat(3), 1e-10, text);
  }
});
