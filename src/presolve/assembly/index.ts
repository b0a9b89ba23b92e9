// The passes over a cone program, in AssemblyScript. ../kernels.ts is the host's view of these exports.
export { findDependences } from "./dependence";
export { equilibrate, rebalance } from "./equilibrate";
export { fitLogarithms } from "./logarithmic-fit";
export { describeProgram } from "./program";
export { reduceProgram } from "./reduce";
