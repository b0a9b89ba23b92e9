import * as math from "mathjs";
import { describe, expect, test } from "vitest";
import { evaluateExpression } from "../../../src/api/open.js";
import { ModelError } from "../../../src/index.js";
import { EXTENSIONS } from "../../../src/ir/complex/functions.js";
import { FUNCTIONS } from "../../../src/ir/functions/registry.js";
import { expectClose, seeded, valueOf } from "../../helpers.js";

const random = seeded(3);
const number = () => math.complex(4 * random() - 2, 4 * random() - 2);
const list = (length, make) => Array.from({ length }, make);
const [z, u, v] = [number(), list(3, number), list(3, number)];
const [A, B] = [0, 1].map(() => list(3, () => list(3, number)));
const H = math.add(math.multiply(A, math.ctranspose(A)), math.identity([3, 3]));
const x = [1, -2, 0.5];
const VALUES = { z, u, v, A, B, H, x };

const split = (value) => ({ re: math.re(value).valueOf(), im: math.im(value).valueOf() });
const flat = (value) => [value.re ?? value, value.im ?? math.multiply(value, 0)].flat(2);

/** Each expression here, and in the language of mathjs, where a vector times a vector conjugates the first. */
const EXPRESSIONS = [
  ["2 - 3im + z", "2 - 3i + z"],
  ["im^2 + z^3 + z^-2 + z^0.5 + 2^z + z^z", "-1 + z^3 + z^-2 + z^0.5 + 2^z + z^z"],
  ["z^2 - conj(z) z + z'", "z^2 - conj(z) z + conj(z)"],
  ["-u/z + x", "-u/z + x"],
  ["u ./ v + x ./ v + u ./ x", "u ./ v + x ./ v + u ./ x"],
  ["u .* v + z u + x .* u", "u .* v + z u + x .* u"],
  ["u'v", "sum(conj(u) .* v)"],
  ["u.'v + uᵀv + u^T v + u^\\top v", "4 sum(u .* v)"],
  ["1'u + u'1", "sum(u) + sum(conj(u))"],
  ["u'A v", "sum(conj(u) .* (A v))"],
  ["u'A u", "sum(conj(u) .* (A u))"],
  ["2im u'A B u / 4", "0.5i sum(conj(u) .* (A B u))"],
  ["u'A'B A u", "sum(conj(A u) .* (B A u))"],
  ["u'H u + u'A'H A u", "sum(conj(u) .* (H u)) + sum(conj(A u) .* (H A u))"],
  ["u.'H u", "sum(u .* (H u))"],
  ["x'A x + x'A u + u'A x", "sum(x .* (A x)) + sum(x .* (A u)) + sum(conj(u) .* (A x))"],
  ["u'v v'u", "abs(sum(conj(u) .* v))^2"],
  ["(A u - v)'(A u - v)", "norm(A u - v)^2"],
  ["(u v')[2, 3]", "u[2] conj(v[3])"],
  ["A B' + A.'", "A ctranspose(B) + transpose(A)"],
  ["(u'A)'", "ctranspose(A) u"],
  ["[u; z; 1][3..5]", "[u[3], z, 1]"],
  ["[u x][2, :].'", "[u[2], x[2]]"],
  ["[u[k] k for k in 1..3]", "u .* [1, 2, 3]"],
  ["sum(u[k] v[k] for k in 1..3) + u[end]", "sum(u .* v) + u[3]"],
  ["real(u) + 2 imag(u) + conj(v)", "re(u) + 2 im(u) + conj(v)"],
  ["abs(u) + |x + 0im| + abs(im * x)", "abs(u) + 2 abs(x)"],
  ["angle(u) + exp(u) + log(u) + sqrt(u)", "arg(u) + map(u, exp) + map(u, f(a) = log(a)) + map(u, sqrt)"],
  ["sum(A, 1) + mean(A, axis = 2) + cumsum(u) + diag(A)", "sum(A, 1) + sum(A, 2)/3 + cumsum(u) + diag(A)"],
  ["trace(A) + diff(u)[1] + vec(A)[2] + size(u)", "trace(A) + u[2] - u[1] + A[2, 1] + 3"],
  ["dot(u, v) + <u, x> + dot(A, B)", "sum(conj(u) .* v) + sum(conj(u) .* x) + sum(conj(A) .* B)"],
  ["quad_form(u, A) + quad_form(z, 2)", "sum(conj(u) .* (A u)) + 2 abs(z)^2"],
  ["||u|| + ||u'||_1 + ||u||_inf + norm(u, 3) + norm(u')", "2 norm(u) + norm(u, 1) + norm(u, Infinity) + norm(u, 3)"],
  ["||A||_F + norm(A)", "2 sqrt(sum(abs(A) .^ 2))"],
  ["norm(A, axis = 1)", "map(sum(abs(A) .^ 2, 1), sqrt)"],
  ["sum_squares(A) + quad_over_lin(u, 2)", "sum(abs(A) .^ 2) + norm(u)^2/2"],
  ["variance(u) + kron(u, v)[2] + conv(u, x)[2]", "sum(abs(u - mean(u)) .^ 2)/2 + u[1] v[2] + u[1] x[2] + u[2] x[1]"],
  ["det(A) + det(H) + Re(z) + Im(z)", "det(A) + det(H) + re(z) + im(z)"],
  ["chol(H)'chol(H) + chol(H)[2, 1] + imag(chol(H)[3, 3])", "H"],
  ["nnz([u; 0; 2im]) + ||u||_0", "7"],
  [
    "trace(A B') + trace(2im B A B) + trace(x x'A) + trace(u v')",
    "trace(A ctranspose(B)) + 2i trace(B A B) + sum(x .* (A x)) + sum(u .* conj(v))",
  ],
  ["std(u)", "sqrt(sum(abs(u - mean(u)) .^ 2)/2)"],
  ["inv(A) + inv(H) + psd(H)", "inv(A) + inv(H) + H"],
];

/** Which of the names are variables in turn, since data and variables take different ways through a product. */
const SPLITS = [[], ["u"], ["u", "v", "x"], ["z", "A"]];
const DECLARATIONS = { z: "z complex", u: "u[3] complex", v: "v[3] complex", A: "A[3, 3] complex", x: "x[3]" };

function evaluated(text, names) {
  const model = names.map((name) => `var ${DECLARATIONS[name]}`).join("\n");
  const data = Object.fromEntries(Object.entries(VALUES).filter(([name]) => !names.includes(name)));
  const variables = Object.fromEntries(names.map((name) => [name, name === "x" ? x : split(VALUES[name])]));
  return evaluateExpression({ text }, { model, data, variables }).value;
}

describe.each(EXPRESSIONS)("%s", (text, reference) => {
  const expected = () => flat(split(math.evaluate(reference, { ...VALUES })));

  test("agrees with mathjs on data", () => expectClose(flat(evaluated(text, [])), expected(), 1e-12));

  test("agrees with mathjs over variables, or is refused", () => {
    for (const names of SPLITS.slice(1)) {
      let value;
      try {
        value = evaluated(text, names);
      } catch (fault) {
        expect(fault).toBeInstanceOf(ModelError);
        expect(text).toMatch(/\^|\/|angle|conv|det|inv|quad_form/);
        continue;
      }
      expectClose(flat(value), expected(), 1e-12, names.join());
    }
  });
});

test.each([
  ["im^2", -1],
  ["exp(im * pi)", -1],
  ["exp(2im * pi * 25)", 1],
  ["angle(-1)", Math.PI],
  ["angle(conj([-1, im]))[1]", Math.PI],
])("%s is exactly real", (text, value) => expect(valueOf(text)).toBe(value));

test.each(["u'u", "u'H u", "u'inv(H) u", "u'A A'u", "trace(H H)", "(A A')[2, 2]"])(
  "%s is real, not nearly so",
  (text) => expect(typeof valueOf(text, VALUES)).toBe("number"),
);

test("only functions that exist are extended", () => {
  expect([...EXTENSIONS.keys()].filter((name) => !FUNCTIONS.has(name))).toEqual([]);
});

test.each([...FUNCTIONS.values()].filter(({ name, arity }) => !EXTENSIONS.has(name) && arity[1] > 0))(
  "$name refuses a complex argument by name",
  ({ name, arity: [least] }) => {
    const call = `${name}(${list(Math.max(1, least), () => "u").join(", ")})`;
    expect(() => valueOf(call, VALUES)).toThrow(new RegExp(`of ${name} must be real, but u is complex`));
  },
);
