// Prints the sum rate of ten blocks. Usage: node follow.js http://127.0.0.1:50051
import { TwinClient } from "simtwin";

const client = new TwinClient(process.argv[2] ?? "http://127.0.0.1:50051", { token: process.env.TWIN_TOKEN });
let count = 0;
for await (const frame of client.frames()) {
  console.log(`block ${frame.block}: ${frame.sumRateBpsHz.toFixed(2)} bit/s/Hz`);
  if (++count === 10) break;
}
client.close();
