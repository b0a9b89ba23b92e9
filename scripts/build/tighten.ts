/** Vite needs Node.js 20.19. On an older one, the files for pages stay as esbuild wrote them. */
const loading = import("vite").catch(() => undefined);

/** Minifies once more for pages. Vite gives the same few names to the variables of every function, which gzips better. */
export async function tighten(code: string, kind: "module" | "script"): Promise<string> {
  const vite = await loading;
  if (!vite) return code;
  const options = { module: kind === "module", compress: { target: "es2022" } };
  const { code: shorter, errors } = await vite.minify("bundle.js", code, options);
  if (errors.length > 0) throw new Error(`A bundle could not be minified: ${errors[0].message}`);
  return shorter;
}
