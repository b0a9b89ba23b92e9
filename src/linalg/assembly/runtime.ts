// What `new` calls. Objects are borrowed from the host like arrays, so there is nothing to collect.
import { borrow } from "./memory";

/** Ends with the number of the class, by which the methods of an interface are chosen, and the size. */
const HEADER: usize = 16;

export function allocate(size: usize): usize {
  return borrow(<f64>size);
}

export function create(size: usize, id: u32): usize {
  const address = allocate(HEADER + size) + HEADER;
  store<u32>(address - 8, id);
  return address;
}

/** Called whenever one object comes to refer to another. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- the compiler fixes the signature
export function link(_parent: usize, _child: usize, _many: bool): void {}
