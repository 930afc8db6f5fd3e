import { type Client, Code, ConnectError, createClient, type Transport } from "@connectrpc/connect";
import { TwinService } from "./gen/simtwin/v1/service_pb.js";

/** One way to one address. */
export interface Link {
  transport: Transport;
  close(): void;
}

export interface Connection {
  address: string;
  rpc: Client<typeof TwinService>;
  close(): void;
}

/** The connection in use, which gives way to one to the next address when it fails. */
export class Connections {
  readonly #addresses: string[];
  readonly #open: (address: string) => Link;
  readonly #closing = new AbortController();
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

  /** Aborts when the caller's signal does, or when the client is closed. */
  until(signal: AbortSignal | undefined): AbortSignal {
    return signal ? AbortSignal.any([signal, this.#closing.signal]) : this.#closing.signal;
  }

  get current(): Connection {
    if (this.#closing.signal.aborted) throw new ConnectError("the client is closed", Code.Canceled);
    if (!this.#current) {
      const address = this.#addresses[this.#turn % this.count] as string;
      const link = this.#open(address);
      this.#current = { address, rpc: createClient(TwinService, link.transport), close: link.close };
    }
    return this.#current;
  }

  /** A frozen connection looks open, so it must be closed for the next attempt to get a new one. */
  abandon(failed: Connection): void {
    if (this.#current !== failed) return;
    this.#current = undefined;
    this.#turn++;
    failed.close();
  }

  close(): void {
    this.#closing.abort();
    this.#current?.close();
    this.#current = undefined;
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
