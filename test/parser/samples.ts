/** Valid models that between them use every rule of the grammar. Their data is made up. */
export const SAMPLES = [
  `# The best return under a cap on variance.
param mu[assets] from "returns.csv", risk = 4e-2
data "more.json"
var 0 <= w[assets] <= 0.25
let variance = w'Sigma w
maximize mu'w - .5 ||w||_1
subject to
  budget: sum(w) == 1
  cap:    variance <= risk; w["A # B"] >= 0`,
  `param A = [1 -2; 3 4], b = [[1, 2], [3, 4]], k = [i^2 for i in 1..4]
var X[2, n], t
min (t - 1)^2 + sum(X[i, j].^2 ./ 2 for i in 1..2, j in 1..n if (i < j or i == 2) and not j != 3)
s.t. max(X[:, 1]) <= t, X[1, 2..n], t >= -inf
     row: A[i, :] X[:, i] <= 2.*b[i, i]
       for i in 1..2 if i > 1`,
  "Maximize cᵀx − 10⁻³‖x − a‖₂² such that ‖x‖_∞ ≤ ∞, β’x₁ ≥ 2·3",
  `nonconvex
param a[n] complex = [1, 2im], Q[m, n, n]
var x[n] >= 0, 0 <= k <= 9 integer, X[n, n] hermitian psd, s in {-1, 1}
minimize <c, x> + |x[end]| + ||X||_* + ||X||_F + var(x) + sum(max(X, axis = 1))
st x in [0, 1], X >> 0, X ⪯ B, x'1 == 1
   x[i] == 0 or x[i] >= 0.5 forall i in 1..n`,
  "var data, from, to, in\nmax data + from st to + in <= and, best <= first",
];
