/* The build writes this module for browsers, as dist/browser/highs.js. Its default export stands in for that of `highs`. */

/** The binary of HiGHS, gzipped and in base64. */
export const BINARY: string;
/** A script that defines `openHighs`, which takes `BINARY` and gives a `HighsFactory`. */
export const GLUE: string;
