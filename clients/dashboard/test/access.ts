import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, get } from "node:http";
import type { AddressInfo } from "node:net";
import { test } from "node:test";
import type { Rig } from "./browser.test.js";
import { button, eventually, shownBlock, startServer, untilBlockPasses, untilState } from "./harness.js";

export function accessTests(rig: Rig): void {
  test("after the server restarts, the page reconnects by itself, and says that its edits are lost", async (t) => {
    const words = ["serve", "--speed", "0.01"];
    let server = await startServer(words);
    t.after(() => server.stop());
    const page = await rig.open(t, server.httpUrl);
    await untilBlockPasses(page, 3);
    await button(page, "Add user").click();
    await page.getByRole("group", { name: "u4" }).waitFor();
    await server.stop();
    await untilState(page, "Reconnecting");
    assert.ok(await button(page, "Pause").isDisabled());

    server = await startServer([...words, "--paused"], {}, new URL(server.httpUrl).port);
    await untilState(page, "Paused");
    await button(page, "Step").click();
    await eventually(async () => assert.equal(await shownBlock(page), 0));
    const notice = page.getByText("your changes to this twin are lost");
    await notice.waitFor();
    assert.equal(await button(page, "u4").count(), 0);
    await button(page, "Add user").click();
    await notice.waitFor({ state: "detached" });
  });

  test("a token is asked for; the reader's only watches, and the controller's steers", async (t) => {
    const tokens = {
      TWIN_READER_TOKEN: "reader-0123456789abcdef",
      TWIN_CONTROLLER_TOKEN: "controller-0123456789abcdef",
    };
    const server = await startServer(["serve", "../../scenarios/slices.yaml", "--speed", "0.01"], tokens);
    t.after(server.stop);
    const page = await rig.open(t, server.httpUrl);
    const enter = async (token: string) => {
      await page.getByLabel("Token", { exact: true }).fill(token);
      await button(page, "Connect").click();
    };
    await untilState(page, "Token needed");
    await enter("wrong");
    await page.getByText("That token was refused").waitFor();
    await enter(tokens.TWIN_READER_TOKEN);
    await untilBlockPasses(page, 0);
    assert.ok(await button(page, "Pause").isDisabled());
    assert.ok(await page.getByLabel("Power budget").isDisabled());
    assert.ok(await page.getByLabel("Share of video").isDisabled());

    await button(page, "Read-only").click();
    await enter(tokens.TWIN_CONTROLLER_TOKEN);
    await page.reload();
    await button(page, "Pause").click();
    await untilState(page, "Paused");
  });

  test("a page of another origin can neither steer the twin nor frame the dashboard", async (t) => {
    const { page: own, twinId } = await rig.show(t, {}, { paused: true });
    const site = createServer((_, response) => response.setHeader("content-type", "text/html").end("<p>Elsewhere"));
    await once(site.listen(0, "127.0.0.1"), "listening");
    t.after(() => site.close().closeAllConnections());
    const other = await own.context().browser()?.newPage();
    assert.ok(other);
    t.after(() => other.close());
    await other.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}`);

    // A gRPC-Web Reset, once with a preflight and once in a form that needs none.
    const call = {
      url: `${rig.server.httpUrl}/simtwin.v1.TwinService/Reset`,
      bytes: [0, 0, 0, 0, twinId.length + 2, 10, twinId.length, ...Buffer.from(twinId)],
    };
    const sendResets = async ({ url, bytes }: typeof call) => {
      const request = {
        method: "POST",
        body: Uint8Array.from(bytes),
        headers: { "content-type": "application/grpc-web" },
      };
      for (const mode of ["cors", "no-cors"] as const) {
        await fetch(url, { ...request, mode }).then((reply) => reply.text(), String);
      }
    };
    const epoch = async () => (await rig.server.client.getTwin({ twinId })).twin?.epoch ?? 0n;
    const answer = other.waitForResponse((reply) => reply.request().method() === "POST");
    await other.evaluate(sendResets, call);
    assert.equal((await answer).status(), 403);
    assert.equal(await epoch(), 1n);
    await own.evaluate(sendResets, call);
    assert.ok((await epoch()) > 1n);

    const refusal = other.waitForEvent("console", (message) => message.text().includes("frame-ancestors"));
    await other.evaluate(
      (src) => document.body.append(Object.assign(document.createElement("iframe"), { src })),
      rig.server.httpUrl,
    );
    await refusal;
  });

  test("the page comes with its policy, is revalidated, and is refused under another site's name", async () => {
    const page = await fetch(rig.server.httpUrl);
    assert.match(page.headers.get("content-security-policy") ?? "", /default-src 'none'; script-src 'self';/);
    const statusWith = async (headers: Record<string, string>) => {
      const [response] = await once(get(rig.server.httpUrl, { headers, agent: false }), "response");
      return response.resume().statusCode;
    };
    assert.equal(await statusWith({ "if-none-match": page.headers.get("etag") ?? "" }), 304);
    assert.equal(await statusWith({ host: "elsewhere.example" }), 403);
  });
}
