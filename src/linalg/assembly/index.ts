// The kernels, in AssemblyScript. ../kernels.ts is the host's view of these exports.
export { analyse } from "./analysis";
export { cholesky, divideByUpper, pivotedCholesky, addDenseProduct } from "./dense";
export { diagonalize } from "./eigen";
export { createFactor, exportFactor, factorShifted, sortEntries } from "./factor";
export { findResidual, solveInPlace } from "./solve";
export { describeMatrix, mixColumnPairs, scaleEntries, transpose } from "./sparse";
export { addScaled, dot, largest, scale } from "./vector";
