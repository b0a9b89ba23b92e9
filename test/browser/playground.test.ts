import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { build, createServer, preview, type PreviewServer } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { sampleBytes } from "../formats/support.js";
import { ROOT } from "../package/install.js";
import { cube, DEAF } from "../worker/models.js";
import { marketSplit } from "../search/models.js";
import { launch, visit } from "./support.js";

/** A link of version 1, which every later playground must open: max c'x over ‖x‖ ≤ r, with c = (3, 4) in a file and r moved to 2. */
const KEPT_LINK =
  "#v1=VY09CsJAFAav8vgsbBbBn2rB2kO4KdblRQLZF9ndhGAIpPUCaW08gxfITXISiWBhOzAzHWJVB8fQWNEpTO_pyUZuNlhPjvJQeTJwGxcbgx8PdKStEW_bwhd3JrduKSaah7Gdh5Hmx4sCFPKi5Ah97iDWL4NvBgquksSSoLE3cjCCPlOInFIh1z9hqTS2rBl6p3CxkaG3fdZ_AA";
const DISC = "maximize 3x + 4y st x^2 + y^2 <= 25";
const LOOPBACK = { host: "127.0.0.1", port: 0 };

const scratch = mkdtempSync(join(tmpdir(), "qcqp-playground-"));
const config = {
  root: join(ROOT, "playground"),
  logLevel: "silent",
  cacheDir: join(scratch, "cache"),
  build: { outDir: join(scratch, "site") },
} as const;
let browser: Browser;
let server: PreviewServer;

beforeAll(async () => {
  await build(config);
  [browser, server] = await Promise.all([launch(), preview({ ...config, preview: LOOPBACK })]);
});

afterAll(async () => {
  await Promise.all([browser.close(), server.close()]);
  rmSync(scratch, { recursive: true, force: true });
});

/** Every test also shows that the page throws nothing and asks no other host for anything. */
async function open(fragment = "", options: BrowserContextOptions = {}, address = server.resolvedUrls!.local[0]) {
  const { page, faults } = await visit(browser, address + fragment, options);
  onTestFinished(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });
  return page;
}

const textOf = (page: Page, selector: string) =>
  expect.poll(async () => (await page.locator(selector).allTextContents()).join("\n"));
const objectiveOf = (page: Page) => textOf(page, ".objective b");
const write = (page: Page, source: string) => page.fill(".cm-content", source);

async function drop(page: Page, files: Record<string, string | number[]>) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, content] of entries)
      transfer.items.add(new File([typeof content === "string" ? content : Uint8Array.from(content)], name));
    return transfer;
  }, Object.entries(files));
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
}

test("the development server shows a solved model", async () => {
  const development = await (await createServer({ ...config, server: LOOPBACK })).listen();
  onTestFinished(() => development.close());
  await textOf(await open("", {}, development.resolvedUrls!.local[0]), ".badge").toBe("optimal");
});

test("every example is in the menu, is solved with its data, and is typeset", async () => {
  const page = await open();
  const names = readdirSync(join(ROOT, "examples"))
    .filter((name) => name.endsWith(".qcqp"))
    .map((name) => name.replace(".qcqp", ""));
  expect(names.length).toBeGreaterThan(5);
  for (const name of names) {
    await page.selectOption("#menu", `example:${name}`);
    await textOf(page, ".badge").toBe(name === "infeasible" ? "infeasible" : "optimal");
    await page.waitForSelector("#typeset .katex");
  }
});

test("the text is highlighted, and a fault is marked at its span", async () => {
  const page = await open();
  await write(page, "minimize x^2 st x >= floor");
  await textOf(page, ".cm-lintRange-error").toBe("floor");
  await textOf(page, ".token-keyword").toBe("minimize\nst");
  await textOf(page, "#problems").toContain("floor is not defined");
  await write(page, "minimize x^2 st x >= 3");
  await objectiveOf(page).toBe("9");
  await textOf(page, "#problems").toBe("");
});

test("a slider solves again, until the text gives the parameter another value", async () => {
  const page = await open();
  await write(page, "param r = 1\nmaximize 3x + 4y st x^2 + y^2 <= r^2");
  await objectiveOf(page).toBe("5");
  await page.getByRole("slider", { name: "r" }).fill("1.5");
  await objectiveOf(page).toBe("7.5");
  await page.getByLabel("Value of r").fill("10");
  await objectiveOf(page).toBe("50");
  await write(page, "param r = 3\nmaximize 3x + 4y st x^2 + y^2 <= r^2");
  await objectiveOf(page).toBe("15");
});

test("the feasible region of a disc is round, with the optimum on its rim", async () => {
  const page = await open();
  await write(page, DISC);
  await objectiveOf(page).toBe("25");
  const [disc, dot] = await Promise.all(
    ["path.feasible", "circle.optimum"].map((selector) =>
      page.$eval(selector, (shape: SVGGraphicsElement) =>
        (({ x, y, width, height }) => ({ x, y, width, height }))(shape.getBBox()),
      ),
    ),
  );
  expect(disc.width / disc.height).toBeCloseTo(1, 1);
  // In a box from −5 to 5, the point (3, 4) is 0.8 of the way across and 0.1 of the way down.
  expect((dot.x + dot.width / 2 - disc.x) / disc.width).toBeCloseTo(0.8, 2);
  expect((dot.y + dot.height / 2 - disc.y) / disc.height).toBeCloseTo(0.1, 2);
});

test("a model with no answer shows its conflict or its direction", async () => {
  const page = await open();
  await write(page, "minimize x + y st low: x >= 2, high: x <= 1, other: y >= 0");
  await textOf(page, ".conflict button").toBe("low\nhigh");
  await write(page, "maximize x st x >= 0");
  await textOf(page, ".badge").toBe("unbounded");
  await textOf(page, "#answer dd").toBe("1");
});

test("the tabs show the explanation and the SCS matrices, which can be saved", async () => {
  const page = await open();
  await write(page, DISC);
  await objectiveOf(page).toBe("25");
  await page.getByRole("tab", { name: "Explanation" }).click();
  await textOf(page, "#explanation pre").toContain("x^2 + y^2 <= 25");
  await page.getByRole("tab", { name: "SCS matrices" }).click();
  await textOf(page, "#matrices").toContain("3 rows, 2 columns");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download as JSON").click()]);
  expect(JSON.parse(readFileSync(await download.path(), "utf8")).cone.q).toEqual([3]);
  await page.selectOption("#menu", "example:control");
  await page.waitForSelector("#matrices canvas");
});

test("dropped files become data, their labels stay text, and all of it outlives a reload", async () => {
  const page = await open();
  const [label, file] = ["<img src=x onerror=alert(1)>", "<b>cap.json"];
  await write(page, "param c[n]\nvar x[n]\nmaximize c'x st ||x|| <= r");
  await drop(page, { "c.csv": `name,value\n${label},3\n<b>bold</b>,4\n`, [file]: '{ "r": 2 }' });
  for (const next of [() => page.reload(), () => page.getByRole("tab", { name: "Explanation" }).click()]) {
    await objectiveOf(page).toBe("10");
    await textOf(page, ".cm-content").toContain(`data "${file}"param c[n] from "c.csv"`);
    await textOf(page, ".array th").toBe(`${label}\n<b>bold</b>`);
    await next();
  }
  await page.waitForSelector("#explanation pre");
  expect(await page.locator("main img:not(.cm-widgetBuffer), main b:not(.objective b)").count()).toBe(0);
});

test("a workbook and array files can be dropped, and only the workbook fetches its reader", async () => {
  const page = await open();
  const fetched: string[] = [];
  page.context().on("request", (request) => fetched.push(request.url()));
  await page.reload();
  const add = (name: string) => drop(page, { [name]: [...sampleBytes(name)] });
  await write(page, "var x\nminimize x st x >= sum(sparse) + r + sum(b)");
  for (const name of ["sparse.npz", "arrays.npz", "structure.mat"]) await add(name);
  await objectiveOf(page).toBe("12");
  expect(fetched.filter((url) => url.includes("workbook"))).toEqual([]);
  await write(page, 'param cap from "book.xlsx#My caps"\nmaximize sum(x) st x <= cap');
  await add("book.xlsx");
  await objectiveOf(page).toBe("7");
  await textOf(page, ".array th").toBe("bbb\naaa");
  expect(fetched.some((url) => url.includes("workbook"))).toBe(true);
});

test("work that would take minutes leaves the page alive, and Stop or a new text ends it", async () => {
  const page = await open();
  await objectiveOf(page).not.toBe("");
  await write(page, DEAF);
  await page.click("#stop");
  await textOf(page, ".badge").toBe("stopped");
  await page.click("#solve");
  await page.waitForSelector("#stop:enabled");
  await write(page, DISC);
  await objectiveOf(page).toBe("25");
});

test("Stop ends a solve that is under way", async () => {
  const page = await open();
  await write(page, cube(30));
  await textOf(page, "#status").toMatch(/^solving.*iteration/);
  await page.click("#stop");
  await textOf(page, "#status").toMatch(/^stopped.*iteration/);
});

test.each([true, false])(
  "a search shows its point and bound closing in, and Stop keeps them (squares: %s)",
  async (isSquared) => {
    const page = await open();
    await write(page, marketSplit(5, 45, isSquared));
    await textOf(page, "#status").toMatch(/^solving.*objective.*bound.*gap.*node/);
    await page.waitForSelector("#status .closing");
    await page.click("#stop");
    await textOf(page, "#status").toMatch(/^stopped.*objective.*bound.*gap/);
  },
);

test("a link carries the model, its files and its sliders to another browser", async () => {
  const page = await open(KEPT_LINK);
  await objectiveOf(page).toBe("10");
  await textOf(page, ".cm-content").toContain("# Größe");
  await page.getByLabel("Value of r").fill("4");
  await page.click("#share");
  await objectiveOf(await open(new URL(await page.getByLabel("Link").inputValue()).hash)).toBe("20");
});

test.each([
  [KEPT_LINK.slice(0, -20), "damaged"],
  ["#v1=%", "damaged"],
  ["#v2=abc", "newer"],
])("a link that cannot be read says why (%#)", async (fragment, word) => {
  const page = await open(fragment);
  await textOf(page, "#notice").toContain(word);
  await textOf(page, ".badge").toBe("optimal");
});

test("neither an example nor a link in another tab costs the user's text", async () => {
  const page = await open();
  await write(page, DISC);
  await page.selectOption("#menu", "example:portfolio");
  await page.getByText("Back to it").click();
  await textOf(page, ".cm-content").toBe(DISC);

  const other = await page.context().newPage();
  await other.goto(page.url() + KEPT_LINK);
  await write(other, "minimize (x - 1)^2 + 7");
  await other.reload();
  await objectiveOf(other).toBe("7");
  await page.reload();
  await textOf(page, ".cm-content").toBe(DISC);
  expect(await page.locator('optgroup[label="Your drafts"] option').count()).toBe(2);

  await page.click("#discard");
  await page.getByText("Undo").click();
  await textOf(page, ".cm-content").toBe(DISC);
});

test("two tabs that open one draft do not overwrite each other", async () => {
  const page = await open();
  await write(page, DISC);
  await objectiveOf(page).toBe("25");
  const other = await page.context().newPage();
  await other.goto(page.url());
  await textOf(other, ".cm-content").toBe(DISC);
  await write(other, "minimize (x - 1)^2 + 7");
  await objectiveOf(other).toBe("7");
  for (const tab of [page, other]) await tab.reload();
  await textOf(page, ".cm-content").toBe(DISC);
  await objectiveOf(other).toBe("7");
});

test("a file too large to keep is used, and the page says that only the text is saved", async () => {
  const page = await open();
  await write(page, "var x\nminimize (x - r)^2 + r");
  await drop(page, { "big.json": `{ "r": 3${" ".repeat(5_000_000)}}` });
  await objectiveOf(page).toBe("3");
  await textOf(page, "#notice").toContain("too large");
  await page.reload();
  await textOf(page, "#problems").toContain("cannot read big.json");
});

test("a narrow screen needs no sideways scrolling", async () => {
  const page = await open("", { viewport: { width: 360, height: 740 } });
  await page.selectOption("#menu", "example:control");
  await page.waitForSelector("#typeset .katex");
  await page.waitForSelector(".array");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
