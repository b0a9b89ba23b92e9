import { failUsage } from "../faults.js";

export interface Address {
  /** The host and the port, which is all of the URL that is ever printed. */
  readonly shown: string;
  readonly options: {
    readonly host: string;
    readonly port: number;
    readonly db: number;
    readonly username?: string;
    readonly password?: string;
    readonly tls?: object;
  };
}

function read(text: string): Address | undefined {
  const { protocol, host, hostname, port, pathname, username, password, search, hash } = new URL(text);
  // A password with a bare / ? or # would be read as a port and a path.
  if (!/^rediss?:$/.test(protocol) || !hostname || !Number(port) || !/^\/?\d*$/.test(pathname + search + hash))
    return undefined;
  return {
    shown: host,
    options: {
      host: hostname.replace(/^\[(.*)\]$/, "$1"),
      port: Number(port),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
      ...(protocol === "rediss:" && { tls: {} }),
    },
  };
}

export function addressOf(url: string): Address {
  try {
    const address = read(url);
    if (address) return address;
  } catch {
    // The fault of a URL quotes it.
  }
  return failUsage(
    "--queue takes a URL of the form redis://HOST:PORT, with the port",
    "it may have a user, a password and a database too; in a password, write / ? # % as %2F %3F %23 %25",
  );
}
