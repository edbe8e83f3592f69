// Submits a file to a flowd daemon, and prints its progress and its result.
//
//   npm install @nats-io/transport-node
//   node solve.mjs nats://127.0.0.1:4222 ../shipping.csv
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { connect, headers } from '@nats-io/transport-node';

const [server, path] = process.argv.slice(2);
const conn = await connect({ servers: server });

// Choosing the id lets us subscribe before the job can finish.
const id = randomUUID();
const events = conn.subscribe(`flow.job.${id}.*`);
const options = headers();
options.set('Nats-Msg-Id', id);
options.set('Flow-Time-Limit', '1m');

/** @type {{error?: {message: string}}} */
const reply = (await conn.request('flow.submit', await readFile(path), { headers: options, timeout: 60_000 })).json();
if (reply.error) throw new Error(reply.error.message);

for await (const message of events) {
  /** @type {{phase?: string, status?: string, objective?: number}} */
  const event = message.json();
  console.log(event.phase ?? event.status, event.objective ?? '');
  if (message.subject.endsWith('.result')) break;
}
await conn.close();
