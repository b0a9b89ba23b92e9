import { describe, expect, it } from "vitest";
import { read } from "./show.js";

describe("notation from paper", () => {
  it.each([
    ["var x >= 0, 0 <= y <= 1, z[n] binary", "var x lower 0, y lower 0 upper 1, z[n] binary"],
    ["var 0 <= k[n] <= 10 integer", "var k[n] lower 0 upper 10 integer"],
    ["var X[n, n] hermitian psd, t", "var X[n, n] hermitian psd, t"],
    ["var binary, integer", "var binary, integer"],
    ["var x <= integer", "var x upper integer"],
    ["var x[n] in [0, 2 b] integer, s in {-1, 1}", "var x[n] lower 0 upper {2·b} integer, s in {{-1}, 1}"],
    ["var 0 <= x, 0 <= y", "var x lower 0, y lower 0"],
    ["var 0 <= x, y >= 0", "var x lower 0, y lower 0"],
    ['param a[n] complex, b complex from "b.npy", complex', 'param a[n] complex, b complex from "b.npy", complex'],
    ["param Q[m, n, n]", "param Q[m, n, n]"],
    ["nonconvex\nminimize x", "nonconvex | minimize x"],
    ["minimize x\nnonconvex\nst x >= 0", "minimize x | nonconvex | st | x >= 0"],
    ["nonconvex maximize x", "nonconvex | maximize x"],
    ["nonconvex\n-x <= 1", "nonconvex | {-x} <= 1"],
    ["param nonconvex = 1\nnonconvex\n-x <= 1", "param nonconvex = 1 | {nonconvex - x} <= 1"],
    ["x, y in [0, 1], z ∈ {2, 5..7}", "0 <= x, y <= 1 | z in {2, 5..7}"],
    ["minimize x\nx in [0, 1]\n-y in [0, 1]", "minimize x | 0 <= x <= 1 | 0 <= {-y} <= 1"],
    ["x[i] in [0, i] for i in [1, 2]", "0 <= x[i] <= i for i in list<1, 2>"],
    ["x in [1, 2] <= 3", "{x·in·list<1, 2>} <= 3"],
    ["w[i] == 0 or w[i] in [1, 2] for i in 1..n", "w[i] == 0 or 1 <= w[i] <= 2 for i in 1..n"],
    ["x >= 1\n or -x >= 1, y >= 0", "x >= 1 or {-x} >= 1 | y >= 0"],
    ["a: (x <= 0) or (y <= 0), (x >= 1)", "a: x <= 0 or y <= 0 | x >= 1"],
    ["x <= 2 or", "x <= {2·or}"],
    ["A >> B, 0 ⪯ X ⪯ B", "A >> B | 0 << X << B"],
    ["||w||_0 + ||A||_F <= ||A||_*", "{norm0<w> + normfrobenius<A>} <= normnuclear<A>"],
    ["|x| + 2|y - z| <= |a| |b|", "{abs(x) + {2·abs({y - z})}} <= {abs(a)·abs(b)}"],
    ["x >= 0\n|x| <= 1\n|y| <= 1", "x >= 0 | abs(x) <= 1 | abs(y) <= 1"],
    ["|| |x| - 1 || <= | |y| - 1 |", "norm2<{abs(x) - 1}> <= abs({abs(y) - 1})"],
    ["min <c, x> + 1/2 <x, Q x>", "minimize {dot(c, x) + {1/2·dot(x, {Q·x})}}"],
    [
      "<c,x>=1, <c, x> == 1, <c,x>>=1, ⟨c, x⟩ <= 1",
      "dot(c, x) == 1 | dot(c, x) == 1 | dot(c, x) >= 1 | dot(c, x) <= 1",
    ],
    ["x >= 0\n<c, x> = 1", "x >= 0 | dot(c, x) == 1"],
    ["x[i] >= 0 for i in n if i <j, y>=0", "x[i] >= 0 for i in n if i < j | y >= 0"],
    ["[P A, P B; B'P, -g eye(2)] << 0", "grid<{P·A}, {P·B}; {B'·P}, {-{g·eye(2)}}> << 0"],
    ["[P A, b\n c, d] << 0", "grid<{P·A}, b; c, d> << 0"],
    ["x[i] >= 0 for i = 1:n", "x[i] >= 0 for i in 1..n"],
    [
      "X[i, j] >= 0 for i = 1..m, j = i + 1:n if i < j, y = 3",
      "X[i, j] >= 0 for i in 1..m, j in {i + 1}..n if i < j | y == 3",
    ],
    ["x[t + 1] = x[t], t = 1, ..., T - 1, y >= 0", "x[{t + 1}] == x[t] for t in 1..{T - 1} | y >= 0"],
    ["x[i] >= 0, i = 1, 2, ..., n", "x[i] >= 0 for i in 1..n"],
    ["min sum(x[i], i = 1..n)", "minimize sum(x[i] for i in 1..n)"],
    ['½ 𝟏ᵀx + x^\\top y <= norm(A, "fro")', "{{0.5·1'·x} + {x'·y}} <= normfrobenius<A>"],
    ["w'1 == 1", "{w'·ones} == 1"],
    ["norm(B, 1, axis = 2) <= axis", "norm(B, 1 along 2) <= axis"],
    ["minimize var(R w) st var(x) <= 1", "minimize var({R·w}) | st | var(x) <= 1"],
    ["var(a + 1) <= x", "var x lower ({a + 1})"],
    ["x[i] >= 0 forall i in n, x[i] <= 1 for all i in n", "x[i] >= 0 for i in n | x[i] <= 1 for i in n"],
  ])("reads %j", (text, tree) => {
    expect(read(text)).toEqual({ tree, diagnostics: [] });
  });

  it.each([
    ["var x, t >= 0", "var x >= 0, t >= 0; otherwise write var x; var t >= 0"],
    ["var x, y integer", "var x integer, y integer;"],
    ["var 0 <= x, y <= 1", "var 0 <= x <= 1, 0 <= y <= 1;"],
    ["var x >= 0, integer", "var x >= 0 integer"],
    ["[a b, c; d, e, f] >= 0", "commas throughout"],
    ["[1, 2 -3; 4, 5] >= x", "commas throughout"],
    ["x[i] >= 0 for i in 1:2:n", "1..n"],
    ["y >= 0, x = 1..5", "1..n"],
    ["max z = 3x + 2y", 'leave out "z ="'],
    ["x in [0, inf)", "x in [0, inf]"],
    ["var X in R^(m×n)", "X[m, n]"],
    ["x == 0 or 1", "x in {0, 1}"],
    ["x in [0, 1, 2]", "x in {2, 5, 10}"],
    ["z in {0, 1}^n", "var x[n]"],
    ["0 << X <= 1", "0 << X << B"],
    ["var X[2, 2] >> 0", "X >> 0"],
    ["x<y, z>=0", "write <="],
  ])("refuses %j", (text, hint) => {
    expect(read(text).diagnostics).toMatchObject([{ severity: "error", hint: expect.stringContaining(hint) }]);
  });
});
