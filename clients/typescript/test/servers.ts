// The real server, as a process, and a link to it that can be made to fail.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";
import { ClockMode, type NodeClientOptions, TwinClient } from "simtwin";

const program = process.env.TWIN ?? "../../artifacts/bin/Twin.Cli/release/twin";

const heartbeatOf5s = Buffer.from("490000000000001440", "hex");

export const small = { radio: { antennas: 2 }, metasurface: { layers: 2, atomsX: 4, atomsY: 3 } };

export async function startServer(words: string[], environment: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("TWIN_"));
  const child = spawn(program, ["serve", "--port", "0", "--http-port", "0", ...words], {
    env: { ...Object.fromEntries(inherited), ...environment },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const urls = new Map<string, string>();
  for await (const line of createInterface(child.stdout)) {
    urls.set(...(line.split(": ") as [string, string]));
    const [url, httpUrl] = [urls.get("gRPC"), urls.get("HTTP")];
    if (url && httpUrl) return { url, httpUrl, kill: () => child.kill("SIGKILL") };
  }
  throw new Error(`${program} did not start`);
}

export function openClient(t: TestContext, addresses: string | string[], options?: NodeClientOptions): TwinClient {
  const client = new TwinClient(addresses, options);
  t.after(() => client.close());
  return client;
}

export async function lockstepTwin(client: TwinClient): Promise<string> {
  const clock = { mode: ClockMode.LOCKSTEP };
  return (await client.createTwin({ source: { case: "scenario", value: small }, clock })).twin?.id as string;
}

export async function tempFolder(t: TestContext): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "twin-test-"));
  t.after(() => rm(folder, { recursive: true }));
  return folder;
}

/** Forwards a loopback port to the server's. */
export async function openLink(t: TestContext, target: string, bytesPerConnection = () => Number.POSITIVE_INFINITY) {
  const sockets: Socket[] = [];
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ port: Number(new URL(target).port), host: "127.0.0.1", noDelay: true });
    let bytesLeft = bytesPerConnection();
    sockets.push(client, server);
    client.on("data", (data) => server.write(data));
    server.on("data", (data) => {
      if (link.loseNextReplyWith && data.includes(link.loseNextReplyWith)) {
        link.loseNextReplyWith = "";
        bytesLeft = 0;
      }
      if (link.halveNextReply) [link.halveNextReply, bytesLeft] = [false, data.length >> 1];
      const heartbeatAt = data.indexOf(heartbeatOf5s);
      if (heartbeatAt >= 0) data.writeDoubleLE(link.heartbeatS, heartbeatAt + 1);
      client.write(data.subarray(0, bytesLeft));
      bytesLeft -= data.length;
      if (bytesLeft <= 0) server.destroy();
    });
    server.on("error", () => {}).on("close", () => client.end());
    client.on("error", () => {}).on("close", () => server.destroy());
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  const link = {
    url: `http://127.0.0.1:${(listener.address() as AddressInfo).port}`,
    loseNextReplyWith: "",
    halveNextReply: false,
    /** What the server's limits are made to say, so that a test need not sit through three real heartbeats. */
    heartbeatS: 5,
    /** The connections so far stay open, and carry nothing more. */
    freeze() {
      for (const socket of sockets) socket.pause();
    },
  };
  t.after(() => {
    listener.close();
    for (const socket of sockets) socket.destroy();
  });
  return link;
}
