import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { generatedPages } from "../scripts/build-docs.js";
import { LIMITS } from "../src/diagnostics/limits.js";
import * as library from "../src/index.js";

const DOCS = fileURLToPath(new URL("../docs/", import.meta.url));
const PAGES = readdirSync(DOCS).filter((name) => name.endsWith(".md"));
const read = (name: string) => readFileSync(join(DOCS, name), "utf8");
const withoutBlocks = (text: string) => text.replace(/^```[^]*?^```/gm, "");

function blocks(page: string, language: string) {
  const text = read(page);
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map((block) => ({
    place: `${page}:${text.slice(0, block.index).split("\n").length}`,
    code: block[1],
  }));
}

test.each([...generatedPages()])("%s is what `npm run docs` writes", (name, text) => {
  expect(read(name)).toBe(text);
});

// A fragment, or a model that needs data from elsewhere, is fenced as text.
test.each(PAGES.flatMap((page) => blocks(page, "qcqp")))("the model at $place has no error", ({ code }) => {
  const options = { file: join(DOCS, "../examples/model.qcqp"), readFile: (path: string) => readFileSync(path) };
  expect(library.check(code, {}, options).filter(({ severity }) => severity === "error")).toEqual([]);
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const anchors = (name: string) =>
    [...withoutBlocks(read(name)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const links = [
    ...withoutBlocks(read(page))
      .replace(/`[^`\n]*`/g, "code")
      .matchAll(/\]\((?!https?:)([^)\s]+)\)/g),
  ].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [path, anchor] = link.split("#");
    return !existsSync(join(DOCS, path || page)) || (anchor !== undefined && !anchors(path || page).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("language.md states every limit", () => {
  const stated = read("language.md")
    .split("## Limits")[1]
    .split("\n## ")[0]
    .match(/\d[\d,]*/g);
  expect(stated?.map((count) => Number(count.replaceAll(",", "")))).toEqual(Object.values(LIMITS));
});

describe("api.md", () => {
  const folder = mkdtempSync(join(tmpdir(), "qcqp-docs-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  test("names every export", () => {
    const lists = read("../src/index.ts").matchAll(/^export (?:type )?\{([^}]*)\}/gm);
    const types = [...lists].flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g) ?? []);
    const section = read("api.md").split("## Exports")[1].split("\n## ")[0];
    expect([...Object.keys(library), ...types].filter((name) => !new RegExp(`\` ?${name}\\b`).test(section))).toEqual(
      [],
    );
  });

  // Each line `value;  // → JSON` is a claim, which must hold to six decimals.
  test.each(blocks("api.md", "js"))("is right about the code at $place", async ({ place, code }) => {
    const body = code
      .replace(/^import (\w+) from/gm, "import { default: $1 } from")
      .replace(/^import (\{.*\}) from (".*");/gm, "const $1 = await load($2);")
      .replace(/^(.*); +\/\/ → (.*)$/gm, "claim($1, $2);");
    const file = join(folder, `${place.replace(":", "-")}.mjs`);
    writeFileSync(file, `export default async (load, claim) => {\n${body}};\n`);
    const rounded = (value: unknown) =>
      JSON.parse(JSON.stringify(value, (_, entry) => (typeof entry === "number" ? Number(entry.toFixed(6)) : entry)));
    const load = (name: string) => (name === "qcqp" ? library : import(name));
    expect.hasAssertions();
    await (
      await import(file)
    ).default(load, (value: unknown, stated: unknown) => expect(rounded(value)).toEqual(stated));
  });
});
