// Runs the AssemblyScript compiler with this process's arguments, and writes the binary to standard output.
// It is plain JavaScript, since a TypeScript loader takes seconds to scan the compiler's 15 MB.
import { main } from "assemblyscript/asc";

const { error } = await main(process.argv.slice(2), {
  stderr: process.stderr,
  writeFile: (_name, contents) => void (typeof contents === "string" || process.stdout.write(contents)),
});
if (error) process.exitCode = 1;
