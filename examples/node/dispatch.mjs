// Keeps a plan solved on a flowd daemon while its prices change, and watches the versions go by.
//
//   npm install @nats-io/transport-node
//   node dispatch.mjs nats://127.0.0.1:4222
import { randomUUID } from 'node:crypto';
import { connect } from '@nats-io/transport-node';

/** @typedef {{from: string, to: string, flow: number}} Change */
/** @typedef {{id: string, version: number, objective: number, changes: Change[], error?: {message: string}}} Reply */

const lanes = `from,to,cost,capacity,supply
mill,,,,4
town,,,,-4
mill,town,5,,
mill,port,1,3,
port,town,1,,
`;
const conn = await connect({ servers: process.argv[2] });

/** @type {(subject: string, body?: string) => Promise<Reply>} */
async function ask(subject, body = '') {
  /** @type {Reply} */
  const reply = (await conn.request(subject, body, { timeout: 60_000 })).json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

// A job is solved once. The subscription comes first, since the result may come before the reply.
const results = conn.subscribe('flow.job.*.result');
const { id } = await ask('flow.submit', lanes);
for await (const message of results) {
  /** @type {Reply} */
  const result = message.json();
  if (result.id !== id) continue;
  console.log('the job costs', result.objective);
  break;
}

// A model stays solved. An edit picks an arc by its ends, or sets all costs at once, in binary.
const model = `flow.model.${randomUUID()}`;
const versions = conn.subscribe(`${model}.changes`, { max: 3 });
const costs = { float64: Buffer.from(Float64Array.of(9, 0.5, 0.25).buffer).toString('base64') };
await ask(`${model}.open`, lanes);
await ask(`${model}.edit`, JSON.stringify({ edits: [{ from: 'mill', to: 'town', cost: 1.5 }] }));
await ask(`${model}.edit`, JSON.stringify({ edits: [{ costs }] }));
for await (const message of versions) {
  /** @type {Reply} */
  const { version, objective, changes } = message.json();
  console.log(`version ${version} costs ${objective}:`, changes.map((c) => `${c.from} to ${c.to} ${c.flow}`).join(', '));
}
await ask(`${model}.close`);
await conn.close();
