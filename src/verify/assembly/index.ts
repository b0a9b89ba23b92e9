// The sums of the check, in AssemblyScript. ../kernels.ts is the host's view of these exports.
export { weighBinding } from "./binding";
export { trustFloors } from "./floors";
export { concludeConditions, sumConditions } from "./optimality";
export { columnSums, rowSums, worstShare } from "./sums";
