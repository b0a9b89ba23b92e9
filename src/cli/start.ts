import { startEarly } from "./spawn.js";

if (["solve", "sweep", "batch"].includes(process.argv[2])) startEarly();
await import("./main.js");
