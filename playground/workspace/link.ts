import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { deserialize, isSmall, MOST_BYTES, serialize, type Workspace } from "./workspace.js";

/** Links that people have kept must go on working, so another form gets another number, and this one stays readable. */
const PREFIX = "#v1=";
/** Browsers refuse addresses of a few times this length. */
const LONGEST_FRAGMENT = 500_000;

/** The serialized workspace in UTF-8, deflated, in base64url. Undefined if that is too long for a link. */
export function toFragment(workspace: Workspace): string | undefined {
  if (!isSmall(workspace)) return undefined;
  const bytes = strToU8(serialize(workspace));
  if (bytes.length > MOST_BYTES) return undefined;
  const code = btoa(strFromU8(deflateSync(bytes), true))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  return code.length > LONGEST_FRAGMENT ? undefined : PREFIX + code;
}

/** The workspace in a fragment, or why it cannot be read, or undefined if the fragment is not one of ours. */
export function fromFragment(fragment: string): Workspace | string | undefined {
  if (!/^#v\d+=/.test(fragment)) return undefined;
  if (!fragment.startsWith(PREFIX)) return "This link was made by a newer playground.";
  if (fragment.length > PREFIX.length + LONGEST_FRAGMENT)
    return "This link is longer than any that the playground makes.";
  try {
    const packed = strToU8(atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")), true);
    return deserialize(strFromU8(inflateSync(packed, { out: new Uint8Array(MOST_BYTES) })));
  } catch {
    return "This link is damaged; perhaps its end was cut off.";
  }
}
