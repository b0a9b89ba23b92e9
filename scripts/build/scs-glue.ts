import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Plugin } from "esbuild";

/*
 * The JavaScript that Emscripten wrote for scs-solver has branches that read files, and it compiles its bindings from
 * text, which a content security policy forbids. The two functions below do the same work with closures. They run in
 * the glue's scope, and use its helpers.
 */

/** Calls a C++ function. `types` are those of the result, of `this` and of the arguments. */
const CALL_INTO_WASM = `function craftInvokerFunction(name, types, classType, invoker, target) {
  const isMethod = types[1] !== null && classType !== null;
  const [result, inputs] = [types[0], types.slice(isMethod ? 1 : 2)];
  const usesStack = usesDestructorStack(types);
  return createNamedFunction(name, function (...values) {
    if (isMethod) values.unshift(this);
    const destructors = usesStack ? [] : null;
    const wired = inputs.map((type, k) => type.toWireType(destructors, values[k]));
    const returned = invoker(target, ...wired);
    if (usesStack) runDestructors(destructors);
    else inputs.forEach((type, k) => type.destructorFunction?.call(undefined, wired[k]));
    return result.name === "void" ? undefined : result.fromWireType(returned);
  });
}`;

/** Lets C++ call a JavaScript function, or with `kind` 1 a constructor. */
const CALL_OUT_OF_WASM = `var __emval_get_method_caller = (count, pointer, kind) => {
  const [result, ...inputs] = emval_lookupTypes(count, pointer);
  return emval_addMethodCaller((object, method, destructors, address) => {
    const values = new Array(inputs.length);
    for (let k = 0; k < inputs.length; k++) {
      values[k] = inputs[k].readValueFromPointer(address);
      address += inputs[k].argPackAdvance;
    }
    const returned = kind === 1 ? new method(...values) : method.apply(object, values);
    return result.isVoid ? undefined : emval_returnValue(result, destructors, returned);
  });
};`;

/** SCS is never asked to open a file, and what it prints is dropped. 52 is ENOSYS. */
const NO_FILES = `function _fd_write(_, pieces, count, written) {
  let length = 0;
  for (let k = 0; k < count; k++) length += HEAPU32[(pieces >> 2) + 2 * k + 1];
  HEAPU32[written >> 2] = length;
  return 0;
}
var _fd_close = () => 52, _fd_read = _fd_close, _fd_seek = _fd_close;
var ___syscall_openat = () => -52, ___syscall_fcntl64 = ___syscall_openat, ___syscall_ioctl = ___syscall_openat;`;

export type Edit = readonly [pattern: RegExp, replacement: string];

const EDITS: readonly Edit[] = [
  [/var ENVIRONMENT_IS_\w+=[^;]+;/g, ""],
  [/ENVIRONMENT_IS_\w+/g, "false"],
  [/var _scriptName = .*\n.*__filename;/, "var _scriptName;"],
  [/var emval_get_global=.*?\("return this"\)\(\)\};/, "var emval_get_global = () => globalThis;"],
  [/function newFunc\(.*?(?=var __embind_register_class_constructor)/, CALL_INTO_WASM],
  [/var __emval_get_method_caller=.*?(?=var __emval_get_module_property)/, CALL_OUT_OF_WASM],
  // Half of the glue is a file system in memory.
  [/if\(!Module\["noFSInit"\].*?TTY\.init\(\);/, ""],
  [/var syscallGetVarargI=.*?(?=var UTF8Decoder)/, ""],
  [/function intArrayFromString\(.*?(?=var alignMemory)/s, ""],
  [/var mmapAlloc=.*?(?=var UTF8ToString)/s, ""],
  [/var SYSCALLS=.*?(?=var __abort_js)/, ""],
  [/function _fd_close\(.*?(?=embind_init_charCodes\(\);)/, NO_FILES],
  [/if \(typeof exports === 'object'.*/s, "export default createSCS;"],
];

export function edit(text: string, [pattern, replacement]: Edit): string {
  if (text.search(pattern) < 0) throw new Error(`A solver has changed: its glue no longer matches ${pattern}`);
  return text.replace(pattern, () => replacement);
}

export function portableGlue(glue: string): string {
  return EDITS.reduce(edit, glue);
}

export const portableScs: Plugin = {
  name: "portable-scs",
  setup(build) {
    const path = createRequire(import.meta.url).resolve("scs-solver/dist/scs.js");
    build.onResolve({ filter: /^scs-solver$/ }, () => ({ path, sideEffects: false }));
    build.onLoad({ filter: /scs-solver[\\/]dist[\\/]scs\.js$/ }, () => ({
      contents: portableGlue(readFileSync(path, "utf8")),
    }));
  },
};
