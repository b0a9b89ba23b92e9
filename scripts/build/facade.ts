/**
 * An entry point for Node.js that loads `body` at the first call. Importing then costs next to nothing, and Node.js
 * does not scan the whole library for the names that it exports.
 */
export function facade(body: string, exported: Readonly<Record<string, { readonly length: number }>>): string {
  const lines = Object.entries(exported).map(([name, { length }]) => {
    if (name === "ModelError") return 'exports.ModelError = require("./diagnostic.cjs").ModelError;';
    const inputs = [...Array.from({ length }, (_, k) => `a${k}`), "...rest"].join(", ");
    return `exports.${name} = function ${name}(${inputs}) { return load().${name}(${inputs}); };`;
  });
  return `"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
let body;
const load = () => (body ??= require(${JSON.stringify(body)}));
${lines.join("\n")}
`;
}
