import { startEarly } from "./spawn.js";

if (["solve", "sweep"].includes(process.argv[2])) startEarly();
await import("./main.js");
