import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Linter } from "eslint";
import globals from "globals";
import { expect, test } from "vitest";
import { portableGlue } from "../../scripts/build/scs-glue.js";
import { ROOT } from "./install.js";

test("what is cut from the glue of SCS leaves no name undefined", () => {
  const config = { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { "no-undef": 2 } };
  const undefinedIn = (text) => new Set(new Linter().verify(text, config).map(({ message }) => message));
  const glue = readFileSync(join(ROOT, "node_modules/scs-solver/dist/scs.js"), "utf8");
  const before = undefinedIn(glue);
  expect([...undefinedIn(portableGlue(glue))].filter((message) => !before.has(message))).toEqual([]);
});

test("the library for pages inflates both of its binaries", () => {
  const program = `import { solve } from "./dist/browser/index.js";
    for (const solver of ["scs", "ipm"])
      console.log((await solve("maximize 3x + 4y st x^2 + y^2 <= 25", {}, { solver })).objective.toFixed(6));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", program], { cwd: ROOT });
  expect(String(output)).toBe("25.000000\n25.000000\n");
});
