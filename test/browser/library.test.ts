import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { build, createServer, preview } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { installPackage } from "../package/install.js";
import { DEAF, DISC } from "../worker/models.js";
import { launch, visit } from "./support.js";

const LOOPBACK = { host: "127.0.0.1", port: 0 };
const STRICT = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

/** A page's script, which uses both entry points and writes what it found into the page. */
const script = (library: string, worker: string) => `
  import { solve, ModelError } from "${library}";
  import { solve as solveAside } from "${worker}";
  const [disc, deaf] = ${JSON.stringify([DISC, DEAF])};
  const whole = "var k integer; maximize k st 2k <= r";
  const steps = [
    () => solve(disc, { r: 1 }, { solver: "scs" }),
    () => solve(disc, { r: 2 }, { solver: "ipm" }),
    () => solveAside(disc, { r: 3 }, { solver: "scs" }),
    () => solveAside(deaf, {}, { signal: AbortSignal.timeout(500) }),
    () => solveAside('param r from "r.csv"\\n' + disc, {}, { solver: "ipm", readFile: async () => "4" }),
    () => solveAside("minimize x +"),
    async () => ({ status: performance.getEntriesByType("resource").some(({ name }) => /highs|search/.test(name)) ? "fetched" : "spared" }),
    () => solve(whole, { r: 7 }),
    () => solveAside(whole, { r: 9 }),
  ];
  (async () => {
    const found = [];
    for (const step of steps) {
      found.push(await step().then((result) => result.objective?.toFixed(4) ?? result.status, (fault) => (fault instanceof ModelError ? "ModelError" : fault.message)));
    }
    document.body.append(Object.assign(document.createElement("output"), { textContent: JSON.stringify(found) }));
  })();`;
const EXPECTED = ["5.0000", "10.0000", "15.0000", "stopped", "20.0000", "ModelError", "spared", "3.0000", "4.0000"];
const pageWith = (name: string) =>
  `<!doctype html><link rel="icon" href="/${name}"><script type="module" src="/${name}"></script>`;

let browser: Browser;
let folder: string;
let app: string;

beforeAll(async () => {
  [browser, { folder, app }] = await Promise.all([launch(), installPackage()]);
  writeFileSync(join(app, "index.html"), pageWith("main.js"));
  writeFileSync(join(app, "main.js"), script("qcqp", "qcqp/worker"));
  writeFileSync(
    join(app, "plain.js"),
    script("/node_modules/qcqp/dist/browser/index.js", "/node_modules/qcqp/dist/browser/worker.js"),
  );
});

afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
});

async function outcomeAt(address: string) {
  const { page, faults } = await visit(browser, address);
  const found = JSON.parse((await page.textContent("output", { timeout: 90_000 }))!);
  await page.context().close();
  return { found, faults };
}

/** Serves the installed files as they are. */
async function servePlain(headers: Record<string, string>) {
  const server = createHttpServer(({ url }, response) => {
    response.writeHead(200, { ...headers, "Content-Type": url === "/" ? "text/html" : "text/javascript" });
    response.end(url === "/" ? pageWith("plain.js") : readFileSync(join(app, url!)));
  });
  await new Promise<void>((resolve) => server.listen(LOOPBACK, resolve));
  onTestFinished(() => void server.close());
  return `http://${LOOPBACK.host}:${(server.address() as AddressInfo).port}/`;
}

test("a Vite app works in development, with no configuration", async () => {
  const server = await (
    await createServer({ root: app, configFile: false, logLevel: "silent", server: LOOPBACK })
  ).listen();
  onTestFinished(() => server.close());
  expect(await outcomeAt(server.resolvedUrls!.local[0])).toEqual({ found: EXPECTED, faults: [] });
});

test("a Vite app works once built", async () => {
  await build({ root: app, configFile: false, logLevel: "silent" });
  const server = await preview({ root: app, configFile: false, logLevel: "silent", preview: LOOPBACK });
  onTestFinished(() => server.close());
  expect(await outcomeAt(server.resolvedUrls!.local[0])).toEqual({ found: EXPECTED, faults: [] });
});

test.each([
  ["no headers", {}],
  ["the policy that the manual gives", { "Content-Security-Policy": `${STRICT}; worker-src blob:` }],
  [
    "isolation from other origins",
    { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" },
  ],
])("a plain script works with %s", async (_, headers) => {
  expect(await outcomeAt(await servePlain(headers))).toEqual({ found: EXPECTED, faults: [] });
});

test("a policy that forbids the worker is named as the cause", async () => {
  const { found } = await outcomeAt(await servePlain({ "Content-Security-Policy": STRICT }));
  expect(found.slice(0, 3)).toEqual(["5.0000", "10.0000", expect.stringContaining("worker-src blob:")]);
});

test("a policy that forbids WebAssembly is named as the cause", async () => {
  const { found } = await outcomeAt(
    await servePlain({ "Content-Security-Policy": "default-src 'self'; worker-src blob:" }),
  );
  for (const message of found.slice(0, 3)) expect(message).toMatch(/Content Security policy/i);
});
