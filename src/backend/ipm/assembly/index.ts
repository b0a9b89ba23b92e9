// The interior-point method, in AssemblyScript. It is compiled into one module with the kernels, whose memory it shares.
export {
  advanceEngine,
  describeCones,
  kktMatrix,
  layOutKkt,
  measureEngine,
  readEngine,
  restEngine,
  startEngine,
} from "./engine";
