import { defineConfig } from "vite";

export default defineConfig({
  // The built page works from any folder of any static server.
  base: "./",
  build: { chunkSizeWarningLimit: 3000, license: { fileName: "THIRD-PARTY-NOTICES.md" } },
  worker: { format: "es" },
});
