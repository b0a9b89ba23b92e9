import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Data flows one way: each folder imports only from those before it. */
const LAYERS = [
  "diagnostics",
  "linalg",
  "cones",
  "parser",
  "ir",
  "canon",
  "presolve",
  "backend",
  "formats",
  "report",
  "verify",
  "pipeline",
  "search",
  "api",
  "cli",
];

const NODE_MODULES = { regex: "^node:", message: "Files and the terminal are touched only in src/cli." };

const importDirection = LAYERS.slice(0, -1).map((layer, place) => ({
  files: [`src/${layer}/**/*.ts`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${[...LAYERS.slice(place + 1), "worker"].join("|")})/`,
            message: "Import only from earlier layers.",
          },
          NODE_MODULES,
        ],
      },
    ],
  },
}));

export default tseslint.config(
  { ignores: ["**/dist/", "**/generated/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "no-eval": "error", "no-implied-eval": "error", "no-new-func": "error", eqeqeq: "error" },
  },
  {
    files: ["{src,playground,bench,scripts}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/cli/**", "src/worker/{spawn-node,node-thread}.ts"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [NODE_MODULES] }],
      "no-restricted-globals": ["error", "Buffer", "process"],
    },
  },
  {
    files: ["playground/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "/src/", message: "The playground uses only the public API." }] },
      ],
    },
  },
  importDirection,
);
