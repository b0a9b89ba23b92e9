/** In lower case, without the dot or a last `.gz`. */
export function extensionOf(path: string): string | undefined {
  return /\.(dat-s|\w+)$/.exec(path.toLowerCase().replace(/\.gz$/, ""))?.[1];
}

/** `book.xlsx#Returns` is a file and a part of it. After any other extension, `#` belongs to the file's name. */
export function splitPath(path: string): { file: string; part?: string } {
  const [, file, part] = /^(.*?\.(?:xlsx|xlsm|npz|mat))#([^/\\]+)$/is.exec(path) ?? [];
  return part === undefined ? { file: path } : { file, part };
}
