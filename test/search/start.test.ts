import { expect, test } from "vitest";
import { Front } from "../../src/api/front.js";
import { startingPoint } from "../../src/search/start.js";
import { solved } from "../helpers.js";

const { model } = new Front("var w[2] complex, X[2, 2] hermitian; minimize ||w|| + trace(X)", {}).build(
  new Map(),
  new Map(),
);
const columns = (start) => Array.from(startingPoint(model, start));
const UNKNOWN = [NaN, NaN, NaN, NaN];

test.each([
  [{ w: { re: [1, 2], im: [3, 4] } }, [1, 2, 3, 4, ...UNKNOWN]],
  [{ w: [{ re: 1, im: 3 }, 2] }, [1, 2, 3, 0, ...UNKNOWN]],
  [{ "real(w)": [1, 2], "imag(w)": [3, 4] }, [1, 2, 3, 4, ...UNKNOWN]],
  [{ X: { re: [1, 2, 2, 3], im: [0, 5, -5, 0] } }, [...UNKNOWN, 1, 2, 3, 5]],
  [{ "imag(X)": [0, 5, -5, 0] }, [...UNKNOWN, NaN, NaN, NaN, 5]],
])("a start may be complex: %j", (start, expected) => expect(columns(start)).toEqual(expected));

test("a part that is missing is named", () => {
  expect(() => columns({ w: { re: [1, 2] } })).toThrow("2 finite numbers for imag(w)");
});

test("a complex start decides a choice", async () => {
  const source = "var s[2] complex; minimize ||s - [1, im]|| st s in {1, im, -1, -im}, real(sum(s)) >= 0";
  const first = await solved(source);
  expect((await solved(source, {}, { start: first })).diagnostics).toEqual([]);
  const { diagnostics } = await solved(source, {}, { start: { s: [-1, -1] } });
  expect(diagnostics.map(({ code }) => code)).toEqual(["start-ignored"]);
});
