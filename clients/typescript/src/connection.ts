import { type Client, Code, ConnectError, createClient, type Transport } from "@connectrpc/connect";
import { TwinService } from "./gen/simtwin/v1/service_pb.js";

/** One way to one address. */
export interface Link {
  transport: Transport;
  close(): void;
}

/** A link that closes when the last of its holders has released it. */
export class Connection {
  readonly address: string;
  readonly rpc: Client<typeof TwinService>;
  readonly #link: Link;
  #holders = 1;

  constructor(address: string, link: Link) {
    this.address = address;
    this.rpc = createClient(TwinService, link.transport);
    this.#link = link;
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0) this.#link.close();
  }
}

/** Aborts with the caller's signal, when the client closes, or when it is ended. */
export interface Scope {
  signal: AbortSignal;
  end(): void;
}

/** The connection in use, which gives way to a new one, to the next address, when it fails. */
export class Connections {
  readonly #addresses: string[];
  readonly #open: (address: string) => Link;
  readonly #scopes = new Set<Scope>();
  #isClosed = false;
  #turn = 0;
  #current: Connection | undefined;

  constructor(addresses: string | readonly string[], open: (address: string) => Link) {
    this.#addresses = (typeof addresses === "string" ? addresses.split(",") : addresses).map(toUrl);
    if (this.#addresses.length === 0) throw new TypeError("give at least one address");
    this.#open = open;
  }

  get count(): number {
    return this.#addresses.length;
  }

  /** Not `AbortSignal.any`: in Node 20 a long-lived signal keeps a record of every one made from it. */
  scope(caller: AbortSignal | undefined): Scope {
    const abort = new AbortController();
    const end = () => {
      this.#scopes.delete(scope);
      caller?.removeEventListener("abort", end);
      abort.abort();
    };
    const scope = { signal: abort.signal, end };
    this.#scopes.add(scope);
    caller?.addEventListener("abort", end);
    if (caller?.aborted) end();
    return scope;
  }

  /** The caller releases it. */
  take(): Connection {
    if (this.#isClosed) throw new ConnectError("the client is closed", Code.Canceled);
    const address = this.#addresses[this.#turn % this.count] as string;
    this.#current ??= new Connection(address, this.#open(address));
    return this.#current.hold();
  }

  /** A frozen connection looks open, so it gets no further call. Those that it has are left to run. */
  abandon(failed: Connection): void {
    if (this.#current !== failed) return;
    this.#current = undefined;
    this.#turn++;
    failed.release();
  }

  close(): void {
    this.#isClosed = true;
    for (const scope of this.#scopes) scope.end();
    if (this.#current) this.abandon(this.#current);
  }
}

function toUrl(address: string): string {
  const text = address.trim();
  const url = text.includes("://") ? text : `http://${text}`;
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new TypeError(`${JSON.stringify(address)} is no address: write http://HOST:PORT or https://HOST:PORT`);
  }
  return url.replace(/\/$/, "");
}
