import { fileURLToPath } from "node:url";
import { startThread } from "./thread.js";

// The thread loads while the rest of the command does. If it fails, the next one reports why.
const early = ["solve", "sweep", "batch"].includes(process.argv[2])
  ? startThread(fileURLToPath(new URL("cli/thread", import.meta.url)))
  : undefined;
early?.on("error", () => undefined).unref();
await (await import("./main.js")).main(early);
