/* The build writes this module for browsers, as dist/browser/worker-search.js. */

/** The thread's program with the search, which the one that a page starts with leaves out. */
export const THREAD_SOURCE: string;
