import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { type CallOptions, Code, ConnectError, type Interceptor } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { type Connection, Connections, type Link } from "./connection.js";
import type { Problem } from "./gen/simtwin/v1/common_pb.js";
import type { Frame } from "./gen/simtwin/v1/frame_pb.js";
import type { Preset, Scenario } from "./gen/simtwin/v1/scenario_pb.js";
import { CreateTwinResponseSchema, DeleteTwinResponseSchema, type TwinService } from "./gen/simtwin/v1/service_pb.js";
import { SubscribeRequestSchema, type SubscribeResponse } from "./gen/simtwin/v1/subscription_pb.js";
import { Backoff, isTransient, randomId } from "./retry.js";
import { requireNamed, ScenarioError } from "./scenario-files.js";
import { follow, type SubscribeOptions } from "./subscription.js";

type Methods = typeof TwinService.method;
type Request<Name extends keyof Methods> = MessageInitShape<Methods[Name]["input"]>;

export interface ClientOptions {
  /** The reader's or the controller's bearer token. */
  token?: string;
  /** How long a call goes on trying after its first failure. Default 10,000. */
  retryForMs?: number;
  /** How long one attempt waits for its reply. Default 30,000. `calibrate` waits without limit. */
  timeoutMs?: number;
}

export interface LoadOptions {
  /** Replaces the file's `preset`. */
  preset?: Preset;
  signal?: AbortSignal;
}

export interface LoadedScenario {
  /** Ready for `createTwin`. */
  scenario: Scenario;
  warnings: Problem[];
}

/**
 * A server, or the nodes of a cluster. Each method is the call of that name in service.proto, and throws a
 * ConnectError. A call whose connection fails is sent again, to the next address, and is carried out once.
 */
export class TwinClient {
  readonly #connections: Connections;
  readonly #retryForMs: number;
  readonly #timeoutMs: number;

  /** @param addresses URLs of the server's HTTP port, which speaks gRPC-Web: a list, or separated by commas. */
  constructor(addresses: string | readonly string[], options: ClientOptions = {}) {
    const interceptors = options.token ? [bearer(options.token)] : [];
    this.#connections = new Connections(addresses, (address) => this.openLink(address, interceptors));
    this.#retryForMs = options.retryForMs ?? 10_000;
    this.#timeoutMs = options.timeoutMs ?? 30_000;
  }

  /**
   * The twin's descriptions, frames, windows and discontinuities, and the stream's end. It reconnects by itself, and
   * resumes so that each block comes once. Heartbeats and kinds that this version does not know are left out.
   */
  subscribe(
    request: Request<"subscribe"> = {},
    options: SubscribeOptions = {},
  ): AsyncGenerator<SubscribeResponse, void> {
    return follow(this.#connections, create(SubscribeRequestSchema, request), this.#retryForMs, options);
  }

  /** The frames of `subscribe`. A discontinuity shows as a new `epoch`. */
  async *frames(request: Request<"subscribe"> = {}, options: SubscribeOptions = {}): AsyncGenerator<Frame, void> {
    for await (const { kind } of this.subscribe(request, options)) {
      if (kind.case === "frame") yield kind.value;
    }
  }

  /**
   * Turns the bytes of a scenario or a trace into a Scenario with its files inline, or throws a ScenarioError.
   * @param readFile Gives a file that the scenario names, or undefined if there is none.
   */
  async readScenario(
    fileName: string,
    content: Uint8Array,
    readFile: (path: string) => Promise<Uint8Array | undefined> = async () => undefined,
    options: LoadOptions | AbortSignal = {},
  ): Promise<LoadedScenario> {
    const { preset, signal }: LoadOptions = "aborted" in options ? { signal: options } : options;
    const attachments = new Map<string, Uint8Array>();
    for (;;) {
      const request = { fileName, content, preset, attachments: Object.fromEntries(attachments) };
      const { scenario, problems, missingFiles } = await this.checkScenario(request, signal);
      if (scenario) return { scenario, warnings: problems };
      const before = attachments.size;
      for (const path of missingFiles) {
        requireNamed(content, path);
        const bytes = await readFile(path);
        if (bytes) attachments.set(path, bytes);
      }
      if (attachments.size === before) throw new ScenarioError(problems);
    }
  }

  getServer(request: Request<"getServer"> = {}, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.getServer(request, options), signal);
  }

  checkScenario(request: Request<"checkScenario">, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.checkScenario(request, options), signal);
  }

  /** With an id of your own, ALREADY_EXISTS may mean that an attempt whose reply was lost made the twin. */
  createTwin(request: Request<"createTwin"> = {}, signal?: AbortSignal) {
    const twinId = request.twinId || `twin-${randomId(6)}`;
    return this.#call(async (rpc, options, isRetry) => {
      try {
        return await rpc.createTwin({ ...request, twinId }, options);
      } catch (error) {
        if (!isRetry || request.twinId || ConnectError.from(error).code !== Code.AlreadyExists) throw error;
        return create(CreateTwinResponseSchema, { twin: (await rpc.getTwin({ twinId }, options)).twin });
      }
    }, signal);
  }

  getTwin(request: Request<"getTwin"> = {}, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.getTwin(request, options), signal);
  }

  listTwins(request: Request<"listTwins"> = {}, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.listTwins(request, options), signal);
  }

  deleteTwin(request: Request<"deleteTwin">, signal?: AbortSignal) {
    return this.#call(async (rpc, options, isRetry) => {
      try {
        return await rpc.deleteTwin(request, options);
      } catch (error) {
        if (!isRetry || ConnectError.from(error).code !== Code.NotFound) throw error;
        return create(DeleteTwinResponseSchema);
      }
    }, signal);
  }

  setClock(request: Request<"setClock">, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.setClock(request, options), signal);
  }

  reset(request: Request<"reset"> = {}, signal?: AbortSignal) {
    const once = withRequestId(request);
    return this.#call((rpc, options) => rpc.reset(once, options), signal);
  }

  seek(request: Request<"seek">, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.seek(request, options), signal);
  }

  apply(request: Request<"apply">, signal?: AbortSignal) {
    const once = withRequestId(request);
    return this.#call((rpc, options) => rpc.apply(once, options), signal);
  }

  step(request: Request<"step"> = {}, signal?: AbortSignal) {
    const once = withRequestId(request);
    return this.#call((rpc, options) => rpc.step(once, options), signal);
  }

  evaluate(request: Request<"evaluate"> = {}, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.evaluate(request, options), signal);
  }

  getCoverage(request: Request<"getCoverage"> = {}, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.getCoverage(request, options), signal);
  }

  measureStack(request: Request<"measureStack"> = {}, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.measureStack(request, options), signal);
  }

  calibrate(request: Request<"calibrate">, signal?: AbortSignal) {
    return this.#call((rpc, options) => rpc.calibrate(request, { signal: options.signal }), signal);
  }

  /** The Control stream as it is: it does not reconnect, and gRPC-Web cannot carry it. */
  async *control(requests: AsyncIterable<Request<"control">>, signal?: AbortSignal) {
    const connection = this.#connections.take();
    const scope = this.#connections.scope(signal);
    try {
      yield* connection.rpc.control(requests, { signal: scope.signal });
    } finally {
      scope.end();
      connection.release();
    }
  }

  /** Ends subscriptions, cancels calls and closes the connection. */
  close(): void {
    this.#connections.close();
  }

  /** @internal */
  protected openLink(baseUrl: string, interceptors: Interceptor[]): Link {
    return { transport: createGrpcWebTransport({ baseUrl, interceptors }), close() {} };
  }

  async #call<Reply>(
    send: (rpc: Connection["rpc"], options: CallOptions, isRetry: boolean) => Promise<Reply>,
    callerSignal: AbortSignal | undefined,
  ): Promise<Reply> {
    const { signal, end } = this.#connections.scope(callerSignal);
    const backoff = new Backoff(this.#connections.count, this.#retryForMs);
    try {
      for (let isRetry = false; ; isRetry = true) {
        const connection = this.#connections.take();
        try {
          return await send(connection.rpc, { signal, timeoutMs: this.#timeoutMs }, isRetry);
        } catch (thrown) {
          const error = ConnectError.from(thrown);
          if (signal.aborted || !isTransient(error)) throw error;
          this.#connections.abandon(connection);
          await backoff.pause(connection.address, error, signal);
        } finally {
          connection.release();
        }
      }
    } finally {
      end();
    }
  }
}

function withRequestId<T extends { requestId?: string }>(request: T): T {
  return { ...request, requestId: request.requestId || randomId(16) };
}

function bearer(token: string): Interceptor {
  if (!/^[\x20-\x7e]+$/.test(token)) throw new TypeError("a token is one line of printable ASCII");
  return (next) => (request) => {
    request.header.set("authorization", `Bearer ${token}`);
    return next(request);
  };
}
