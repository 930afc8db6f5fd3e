import { after, before, describe, type TestContext } from "node:test";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import type { TwinClient } from "simtwin";
import { accessTests } from "./access.js";
import { filesTests } from "./files.js";
import { launchBrowser, openPage, type Server, startServer } from "./harness.js";
import { networkTests } from "./network.js";
import { pictureTests } from "./pictures.js";
import { steeringTests } from "./steering.js";
import { trafficTests } from "./traffic.js";

type Creation = NonNullable<Parameters<TwinClient["createTwin"]>[0]>;
type Scenario = Extract<Creation["source"], { case: "scenario" }>["value"];

/** What the suites share, since starting a browser, a page or a server takes longer than most tests. */
export interface Rig {
  server: Server;
  open(t: TestContext, url: string, options?: BrowserContextOptions): Promise<Page>;
  /** Creates a small twin with slow blocks and two standing users, and opens its dashboard. */
  show(
    t: TestContext,
    scenario?: Scenario,
    clock?: Creation["clock"],
    options?: BrowserContextOptions,
  ): Promise<{ page: Page; twinId: string }>;
}

const small: Scenario = {
  radio: { antennas: 2 },
  metasurface: { layers: 2, atomsX: 4, atomsY: 3 },
  clock: { blockMs: 100 },
  users: [
    { id: "ann", position: { xM: -10, yM: 10 } },
    { id: "bob", position: { xM: 10, yM: -10 } },
  ],
};

let browser: Browser;
let shared: Awaited<ReturnType<typeof openPage>>;
const rig = {
  async open(t, url, options) {
    if (!options) {
      t.after(shared.leave);
      await shared.page.goto(url);
      return shared.page;
    }
    const { page, close } = await openPage(browser, url, options);
    t.after(close);
    return page;
  },
  async show(t, scenario, clock, options) {
    const value = { ...small, ...scenario } as Scenario;
    const twinId = (await rig.server.client.createTwin({ source: { case: "scenario", value }, clock })).twin?.id ?? "";
    t.after(() => rig.server.client.deleteTwin({ twinId }).catch(() => "the test has deleted it"));
    return { page: await rig.open(t, `${rig.server.httpUrl}/#twin=${twinId}`, options), twinId };
  },
} as Rig;

before(async () => {
  [browser, rig.server] = await Promise.all([launchBrowser(), startServer(["serve", "--empty"])]);
  shared = await openPage(browser, "about:blank");
});
after(() => Promise.all([browser?.close(), rig.server?.stop()]));

describe("steering", () => steeringTests(rig));
describe("pictures", () => pictureTests(rig));
describe("network", () => networkTests(rig));
describe("traffic", () => trafficTests(rig));
describe("files", () => filesTests(rig));
describe("access", () => accessTests(rig));
