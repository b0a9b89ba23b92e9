import { basename } from "node:path";
import type { Plugin } from "esbuild";

/**
 * Chevrotain gives lodash functions as callbacks, plain keys, and arrays or plain objects to copy. These modules stand
 * in for the ones that would bring deep comparison, paths and hash tables with them, and Node's `util`.
 */
const PLAIN = new Map([
  ["_nodeUtil.js", "undefined"],
  ["_baseIteratee.js", "(callback) => callback ?? ((value) => value)"],
  ["clone.js", "(value) => (Array.isArray(value) ? value.slice() : { ...value })"],
  ["has.js", "(object, key) => object != null && Object.hasOwn(object, key)"],
  ["uniq.js", "(list) => [...new Set(list)]"],
  ["difference.js", "(list, others) => list.filter((item) => !others.includes(item))"],
]);

export const plainLodash: Plugin = {
  name: "plain-lodash",
  setup: (plugin) =>
    plugin.onLoad({ filter: /lodash-es[\\/](_nodeUtil|_baseIteratee|clone|has|uniq|difference)\.js$/ }, ({ path }) => ({
      contents: `export default ${PLAIN.get(basename(path))};`,
    })),
};
