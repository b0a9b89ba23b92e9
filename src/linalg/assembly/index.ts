// The kernels, in AssemblyScript. ../kernels.ts is the host's view of these exports.
export { analyse } from "./analysis";
export { cholesky, divideByUpper, pivotedCholesky, addDenseProduct } from "./dense";
export { beginFactor, continueFactor, createFactor, exportFactor, isFiniteFactor, replacedPivots } from "./factor";
export { loadRightSides, refine, solveInPlace, unloadSolution } from "./solve";
export { addScaled, dot, rotate, scale } from "./vector";
